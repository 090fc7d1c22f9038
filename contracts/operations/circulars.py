"""One step for every contract of a tariff or network. Repeating it does nothing twice."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from django.db.models import QuerySet

from contracts.documents import letters
from contracts.models import Contract, Event
from contracts.operations.guards import RUNNING
from contracts.operations.occurrences import record_occurrence
from contracts.queries import on_tariff
from contracts.queries.prices import price_changes
from contracts.queries.term import chunks_of
from core import audit, german
from core.errors import Refused
from core.models import Actor
from networks.models import Network
from tariffs.engine.sheet import in_force
from tariffs.models import Tariff
from tariffs.queries import load_book
from tariffs.reference.queries import vat_rates

Report = Callable[[int, int], None]


@dataclass(frozen=True, slots=True)
class Tally:
    done: int
    skipped: int


def check_prices_released(tariff: Tariff, day: date, *, field: str = "day") -> None:
    """Customers hear of all that changes on a day at once, so each price due must be released."""
    book = load_book(tariff.pk)
    if not any(p.valid_from == day for history in book.histories() for p in history.prices):
        raise Refused(
            f"Zum {german.day(day)} ist in diesem Tarif kein Preis freigegeben.", field=field
        )
    waiting = [
        history.component.title
        for history in in_force(book, day)
        if history.component.last_adjustment(day) == day and history.on(day) is None
    ]
    if waiting:
        raise Refused(
            f"Zum {german.day(day)} fehlt noch die Freigabe für {german.listed(waiting)}.",
            field=field,
        )


def send_price_letters(
    tariff: Tariff, day: date, *, today: date, actor: Actor, report: Report
) -> Tally:
    """Each customer reads only the prices that they pay, and gets no letter if none changed."""
    check_prices_released(tariff, day)
    book, vat = load_book(tariff.pk), vat_rates()
    contracts = on_tariff(tariff, day).filter(fixed_prices_from__lt=day)
    total, done, seen = contracts.count(), 0, 0
    for chunk in chunks_of(_loaded(contracts)):
        changes = price_changes(chunk, book, day)
        for contract in chunk:
            if change := changes.get(contract.pk):
                letters.announce_prices(contract, change, day=day, vat=vat, today=today)
                done += 1
            report(seen := seen + 1, total)
    audit.record(
        actor, tariff, f"Preisänderung zum {german.day(day)}: {german.number(done)} Schreiben"
    )
    return Tally(done, seen - done)


def record_for_network(
    network: Network,
    kind: Event.Kind,
    *,
    day: date,
    note: str,
    today: date,
    actor: Actor,
    report: Report,
) -> Tally:
    """A contract that the event does not fit, or that has it already, is skipped."""
    contracts = Contract.objects.filter(supply_point__network=network, state__in=RUNNING)
    total, done, skipped = contracts.count(), 0, 0
    for chunk in chunks_of(contracts):
        for contract in chunk:
            try:
                record_occurrence(contract, kind, day=day, note=note, today=today, actor=actor)
                done += 1
            except Refused:
                skipped += 1
            report(done + skipped, total)
    return Tally(done, skipped)


def _loaded(contracts: QuerySet[Contract]) -> QuerySet[Contract]:
    return contracts.select_related("customer", "supply_point__network__supplier")
