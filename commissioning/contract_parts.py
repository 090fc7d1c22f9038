"""What a contract prints from its connection case and from the network's rules."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.template.loader import render_to_string
from django.utils import timezone

from commissioning import printing
from commissioning.engine import room, sizing, tab
from commissioning.engine.questions import Answers, as_text
from commissioning.engine.sheets import CIRCUIT_USES, SHEETS
from commissioning.engine.steps import Kind, Step
from commissioning.models import Case, Cost
from commissioning.models.rulebooks import lines
from commissioning.queries.standing import Standing, rulebook_of
from contracts.documents.providers import ConnectionCosts, CostLine, Design, Fee
from contracts.models import Contract, TemplateAnnex
from contracts.queries.finding import conditions_on
from core import german
from core.money import vat_on
from networks.models import Network
from tariffs.reference.queries import standard_vat

_FORMS = {TemplateAnnex.Kind.DESIGN: Step.DESIGN, TemplateAnnex.Kind.START_UP: Step.APPLICATION}


def _case_of(contract: Contract) -> Case | None:
    cases = contract.connection_cases.filter(kind=Kind.NEW).exclude(state=Case.State.CLOSED)
    return cases.first()


def connection_costs(contract: Contract) -> ConnectionCosts | None:
    if (case := _case_of(contract)) is None or case.offer_valid_until is None:
        return None
    rate = standard_vat().on(contract.signed_on or timezone.localdate())
    return ConnectionCosts(case.number, tuple(map(_cost_line, case.costs.all())), rate)


def _cost_line(cost: Cost) -> CostLine:
    working = f"{german.number(cost.quantity)} {cost.unit} × {german.euro(cost.price)}"
    return CostLine(
        label=cost.label,
        basis=cost.get_kind_display(),
        working="" if cost.quantity == 1 else working,
        net=cost.net,
        component=cost.component,
        base_symbol="" if cost.indexed_base is None else f"{cost.component}0",
    )


def design(contract: Contract) -> Design:
    """The flows of the handed-in design, unless another capacity was agreed; then that one's."""
    conditions = conditions_on(contract, date.min)
    case = _case_of(contract)
    texts = dict(Standing(case).answers(Step.DESIGN).texts) if case else {}
    heating = conditions.capacity_kw or Decimal(0)
    agreed = (heating, heating + (conditions.hot_water_kw or 0))
    if Answers(texts).number("capacity_kw") not in agreed:
        texts = {"use_1": "heating", "kw_1": as_text(conditions.capacity_kw)}
        texts |= {"use_2": "hot_water", "kw_2": as_text(conditions.hot_water_kw)}
    answers = Answers(texts | {"capacity_kw": as_text(conditions.capacity_kw)})
    rules = rulebook_of(contract.supply_point.network).conditions()
    sized = tab.assess(answers, rules).sizing
    return Design(sized.flow if sized else None, tuple(_figures(answers, sized)))


def _figures(answers: Answers, sized: sizing.Sizing | None) -> Iterator[tuple[str, str]]:
    loads = sized.loads if sized else ()
    for use, label in CIRCUIT_USES.items():
        if own := [load for load in loads if load.use == use]:
            kw = german.number(sum((load.kw for load in own), Decimal(0)))
            yield label, f"{kw} kW, höchstens {german.number(sizing.size(own).flow)} m³/h"
    if nl_figure := answers["nl_figure"]:
        yield "Leistungskennzahl NL", nl_figure


def annex(contract: Contract, kind: str) -> str | None:
    network = contract.supply_point.network
    if kind == TemplateAnnex.Kind.ROOM:
        rules = rulebook_of(network)
        measures = room.requirements(rules.conditions())
        context = {"measures": list(measures), "points": lines(rules.room_checklist)}
        return render_to_string("commissioning/pdf/room.html", context)
    if (step := _FORMS.get(TemplateAnnex.Kind(kind))) is None:
        return None
    sheet = Standing(case).sheets.get(step) if (case := _case_of(contract)) else None
    handed_in = sheet if sheet and sheet.received_on else None
    return render_to_string(
        "commissioning/pdf/sheet_body.html",
        printing.sheet_context(network, SHEETS[step], handed_in) | {"assessment": None},
    )


def fees(network: Network) -> Iterator[Fee]:
    if fee := rulebook_of(network).fee:
        gross = fee + vat_on(fee, standard_vat().on(timezone.localdate()))
        yield Fee("Inbetriebsetzung", gross, "mit Umsatzsteuer")
