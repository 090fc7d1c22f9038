"""The forms, filled or blank, and the offer as PDFs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from typing import Any

from commissioning.engine import checks, tab
from commissioning.engine.questions import Answers, Question
from commissioning.engine.sheets import CIRCUITS, Questionnaire
from commissioning.engine.steps import STOPPING, Kind, Step
from commissioning.models import Appointment, Case, Cost, Protocol, Sheet
from commissioning.models.rulebooks import lines
from commissioning.queries.readiness import protocol_warnings
from commissioning.queries.standing import Standing, documents_for, rulebook_of
from commissioning.report import Report
from contracts.queries import terms_of
from contracts.queries.finding import conditions_on
from core import pdf
from core.letters import render_document, render_letter
from core.money import ZERO, vat_on
from meters import units
from networks.models import Network
from tariffs.reference.queries import standard_vat

_PROTOCOL = "Inbetriebnahmeprotokoll"
_MAIN_COLUMNS = 6
"""A circuit's further answers go into a table of their own."""
_CIRCUIT_FIELDS = frozenset(f"use_{n}" for n in CIRCUITS)


@dataclass(frozen=True)
class Row:
    question: Question
    text: str

    @property
    def shown(self) -> str:
        if self.question.sort == "tick":
            return "ja" if self.text else ""
        return self.question.choices.get(self.text, self.text)


@dataclass(frozen=True)
class Block:
    """Either questions one below the other, or the circuits with a line each."""

    title: str
    rows: list[Row]
    circuits: list[list[Row]]


def blocks_of(form: Questionnaire, texts: Mapping[str, str], *, blank: bool = False) -> list[Block]:
    blocks: list[Block] = []
    for group in form.groups:
        rows = [Row(question, texts.get(question.name, "")) for question in group.questions]
        if group.folded and not blank and not any(row.text for row in rows):
            continue
        if rows[0].question.name not in _CIRCUIT_FIELDS:
            blocks.append(Block(group.title, rows, []))
        elif blocks[-1].circuits:
            blocks[-1].circuits.append(rows)
        else:
            blocks.append(Block("Heiz-, Warmwasser- und Lüftungskreise", [], [rows]))
    return [part for block in blocks for part in _narrowed(block, blank=blank)]


def _narrowed(block: Block, *, blank: bool) -> list[Block]:
    if not block.circuits:
        return [block]
    main = Block(block.title, [], [rows[:_MAIN_COLUMNS] for rows in block.circuits])
    further = [[rows[0], *rows[_MAIN_COLUMNS:]] for rows in block.circuits]
    if blank or any(row.text for rows in further for row in rows[1:]):
        return [main, Block("Absicherung und Pumpen der Kreise", [], further)]
    return [main]


def sheet_pdf(network: Network, form: Questionnaire, sheet: Sheet | None = None) -> bytes:
    """Blank without a sheet."""
    return render_document(
        "commissioning/pdf/sheet.html",
        sheet_context(network, form, sheet),
        letterhead=network.supplier.letterhead(),
        title=form.title,
        reference=sheet.case.number if sheet else "",
        draft=sheet is not None and sheet.received_on is None,
    )


def sheet_context(network: Network, form: Questionnaire, sheet: Sheet | None) -> dict[str, Any]:
    rules, texts = rulebook_of(network), sheet.answers if sheet else {}
    case = sheet.case if sheet else Case()
    there = set(case.attachments.values_list("label", flat=True)) if sheet else set()
    wanted = documents_for(rules, form.step, case.kind, is_owner=texts.get("is_owner") != "no")
    handed_in = sheet is not None and sheet.received_on is not None
    assessed = handed_in and form.step == Step.DESIGN
    return {
        "network": network,
        "case": case,
        "form": form,
        "filled": sheet,
        "blocks": blocks_of(form, texts, blank=sheet is None),
        "documents": [(label, required, label in there) for label, required in wanted.items()],
        "assessment": tab.assess(Answers(texts), rules.conditions()) if assessed else None,
        "lead": rules.lead(f"{form.step}_lead") if form.step != Step.DESIGN else None,
    }


def blank_protocol_pdf(network: Network) -> bytes:
    rules = rulebook_of(network)
    checklist = checks.checklist(lines(rules.safety_checklist), lines(rules.protocol_checklist))
    context = {
        "points": [(check, "") for check in checklist],
        "signatures": [(role, "", "") for role in checks.SIGNERS.values()],
    }
    return _protocol(network, context, "")


def protocol_pdf(
    appointment: Appointment,
    checklist: Sequence[checks.Check],
    report: Report,
    photos: Sequence[bytes],
) -> bytes:
    case, meter, signed = appointment.case, report.meter, report.signatures

    def register(value: Any) -> str:
        return units.shown(value, meter.unit) if meter and value is not None else ""

    context = {
        "case": case,
        "appointment": appointment,
        "report": report,
        "value": register(report.value),
        "warnings": list(protocol_warnings(Standing(case), report)),
        "points": [(check, report.results.get(check.label, "")) for check in checklist],
        "signatures": [
            (label, signed[role].name, pdf.image_url(signed[role].png))
            if role in signed
            else (label, "nicht unterschrieben", "")
            for role, label in checks.SIGNERS.items()
        ],
        "photos": [pdf.image_url(photo) for photo in photos],
    }
    return _protocol(case.network, context, case.number)


def _protocol(network: Network, context: Mapping[str, Any], reference: str) -> bytes:
    return render_document(
        "commissioning/pdf/protocol.html",
        {"network": network, "results": checks.RESULTS, "outcomes": Protocol.Outcome.choices}
        | dict(context),
        letterhead=network.supplier.letterhead(),
        title=_PROTOCOL,
        reference=reference,
    )


def offer_pdf(case: Case, today: date) -> bytes:
    assert case.customer and case.contract
    costs = list(case.costs.all())
    net, rate = sum((cost.net for cost in costs), ZERO), standard_vat().on(today)
    standing = Standing(case)
    context = {
        "case": case,
        "is_new": case.kind == Kind.NEW,
        "is_removal": case.kind in STOPPING,
        "tariff": conditions_on(case.contract, date.max).tariff,
        "terms": terms_of(case.contract),
        "sizing": standing.assessment.sizing if standing.assessment else None,
        "supply_lead": standing.rules.lead("supply_lead"),
        "application_lead": standing.rules.lead("application_lead"),
        "groups": [
            (Cost.Kind(kind).label, list(rows)) for kind, rows in groupby(costs, lambda c: c.kind)
        ],
        "is_indexed": any(cost.indexed_base is not None for cost in costs),
        "net": net,
        "rate": rate,
        "vat": vat_on(net, rate),
        "gross": net + vat_on(net, rate),
    }
    return render_letter(
        "commissioning/pdf/offer.html",
        context,
        letterhead=case.supplier.letterhead(),
        recipient=case.customer.recipient(),
        subject=f"Angebot: {case.get_kind_display()}",
        day=today,
        info=[("Vorgang", case.number), ("Kundennummer", case.customer.number)],
    )
