"""Replaces an invalid price clause for all of a tariff's customers (BGH VIII ZR 175/19)."""

from dataclasses import dataclass, field
from datetime import date

from django.db import transaction
from django.db.models import Q, QuerySet

from contracts.dates.rules import Ruling
from contracts.documents import letters
from contracts.documents.price_sheet import price_sheet
from contracts.models import Contract, Event
from contracts.operations import guards
from contracts.operations.circulars import Report
from contracts.operations.conditions import apply_conditions
from contracts.operations.recording import record_event
from contracts.queries.finding import conditions_in_force
from contracts.queries.price_clause import index_sources
from contracts.queries.term import chunks_of
from core import audit, german
from core.errors import Refused
from core.models import Actor
from tariffs.engine.check import clause_warnings
from tariffs.models import TariffVersion
from tariffs.queries import load_book
from tariffs.reference.queries import vat_rates


@dataclass(frozen=True, slots=True)
class Replacement:
    version: TariffVersion
    published_on: date
    reason: str


@dataclass(slots=True)
class Replaced:
    count: int = 0
    refused: list[str] = field(default_factory=list)
    """The numbers of contracts that are billed beyond the new version's first day."""


def on_an_earlier_clause(version: TariffVersion) -> QuerySet[Contract]:
    """The running contracts that would still pay by an older clause on its first day."""
    book, day = load_book(version.tariff_id), version.valid_from
    behind = [one.id for one in book.versions if book.version_for(one.id, day).id != version.pk]
    rows = conditions_in_force(day).filter(tariff_version__in=behind)
    return Contract.objects.filter(
        Q(supply_end=None) | Q(supply_end__gte=day),
        state__in=guards.RUNNING,
        pk__in=rows.values("contract"),
    )


def check_replacement(replacement: Replacement, today: date) -> None:
    """It works only for the future, once published, and with a clause that is valid itself."""
    version = replacement.version
    if not replacement.reason.strip():
        raise Refused("Bitte nennen Sie, warum die alte Klausel unwirksam ist.", field="reason")
    guards.require_past(replacement.published_on, today, field="published_on")
    if version.valid_from <= replacement.published_on:
        raise Refused(
            f"Die Version gilt ab dem {german.day(version.valid_from)}. Eine Klausel lässt sich "
            "aber nur für die Zeit nach ihrer öffentlichen Bekanntgabe ersetzen (§ 4 Abs. 2 "
            "AVBFernwärmeV).",
            field="published_on",
        )
    terms = version.terms
    doubts = [f"{c.label}: {warning}" for c in terms.components for warning in clause_warnings(c)]
    doubts = [doubt for doubt in doubts if "§ 24" in doubt]
    sources = index_sources(terms, version.tariff.network.supplier)
    doubts += [f"Für {source.code} fehlt die Quelle." for source in sources if not source.text]
    if doubts:
        raise Refused(
            f"Die neue Klausel muss selbst wirksam sein. {' '.join(doubts)}", field="version"
        )


def replace_clause(
    replacement: Replacement, *, today: date, actor: Actor, report: Report
) -> Replaced:
    """Moves each contract to the version and writes to its customer. A second run skips those."""
    check_replacement(replacement, today)
    version, day = replacement.version, replacement.version.valid_from
    sources = index_sources(version.terms, version.tariff.network.supplier)
    sheet = price_sheet(
        load_book(version.tariff_id),
        version.pk,
        day,
        vat=vat_rates(),
        vat_day=day,
        series_names={source.code: source.name for source in sources},
    )
    ruling = Ruling(
        day,
        f"Die Preisänderungsklausel wird ab dem {german.day(day)} ersetzt, weil sie unwirksam ist. "
        f"Die neue wurde am {german.day(replacement.published_on)} öffentlich bekannt gegeben (§ 4 "
        "Abs. 2, § 24 Abs. 4 AVBFernwärmeV; BGH VIII ZR 175/19).",
    )
    contracts, result = on_an_earlier_clause(version), Replaced()
    total = contracts.count()
    for chunk in chunks_of(contracts):
        for contract in chunk:
            try:
                with transaction.atomic():
                    if event := _move(contract, replacement, ruling, actor):
                        letters.announce_clause(event, sheet, sources, today)
                        result.count += 1
            except Refused:
                result.refused.append(contract.number)
            report(result.count + len(result.refused), total)
    audit.record(
        actor,
        version.tariff,
        f"Klausel zum {german.day(day)} für {german.counted(result.count, 'Vertrag', 'Verträge')} "
        f"ersetzt: {replacement.reason}",
    )
    return result


def _move(
    contract: Contract, replacement: Replacement, ruling: Ruling, actor: Actor
) -> Event | None:
    guards.lock(contract, *guards.RUNNING)
    previous = apply_conditions(contract, ruling.day, {"tariff_version_id": replacement.version.pk})
    if not previous:
        return None
    return record_event(
        contract,
        Event.Kind.CLAUSE_REPLACED,
        replacement.published_on,
        ruling,
        actor=actor,
        note=replacement.reason,
        previous=previous,
    )
