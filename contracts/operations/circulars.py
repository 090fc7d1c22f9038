"""One step for every contract of a tariff or network. Repeating it does nothing twice."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial

from django.db.models import QuerySet

from contracts.documents import letters
from contracts.models import Conditions, Contract, Event, PriceAnnouncement
from contracts.operations.guards import RUNNING
from contracts.operations.occurrences import record_occurrence
from contracts.queries import price_rounds
from contracts.queries.prices import PriceChange, price_changes
from contracts.queries.term import chunks_of
from core import audit, german
from core.errors import Refused
from core.models import Actor, Message
from networks.models import Network
from tariffs.engine.sheet import in_force
from tariffs.models import Tariff
from tariffs.queries import load_book
from tariffs.reference.queries import vat_rates

Report = Callable[[int, int], None]
Writer = Callable[[Sequence[Contract]], Callable[[Contract, PriceChange], object]]
"""Gets ready for some contracts, and returns what writes the price letter of one."""


@dataclass(frozen=True, slots=True)
class Tally:
    done: int
    skipped: int

    @property
    def about_price_letters(self) -> str:
        written = german.counted(self.done, "Schreiben liegt", "Schreiben liegen")
        message = f"{written} im Postausgang."
        if self.skipped:
            message += (
                f" Für {german.counted(self.skipped, 'Vertrag', 'Verträge')} ändert sich kein "
                "Preis, oder es fehlt eine Angabe wie Leistung oder Zähler."
            )
        return message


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
    tariff: Tariff,
    day: date,
    *,
    today: date,
    actor: Actor,
    report: Report,
    writer: Writer | None = None,
) -> Tally:
    """Each customer reads only the prices that they pay, and gets no letter if none changed."""
    check_prices_released(tariff, day)
    book, vat = load_book(tariff.pk), vat_rates()
    contracts, price_ids = (
        price_rounds.contracts_in_round(tariff, day),
        price_rounds.price_ids(tariff, day),
    )
    plain = partial(letters.announce_prices, day=day, vat=vat, today=today)
    total, done, seen = contracts.count(), 0, 0
    for chunk in chunks_of(_loaded(contracts)):
        changes = price_changes(chunk, book, day)
        write = writer(chunk) if writer else plain
        for contract in chunk:
            if change := changes.get(contract.pk):
                write(contract, change)
                done += 1
            report(seen := seen + 1, total)
    audit.record(
        actor, tariff, f"Preisänderung zum {german.day(day)}: {german.number(done)} Schreiben"
    )
    _note_done(tariff, day, price_ids, today, "")
    return Tally(done, seen - done)


def close_round(tariff: Tariff, day: date, reason: str, *, today: date, actor: Actor) -> None:
    """Takes a price round off the work list without letters."""
    if not (price_ids := price_rounds.price_ids(tariff, day)):
        raise Refused(f"Zum {german.day(day)} ist in diesem Tarif kein Preis freigegeben.")
    _note_done(tariff, day, price_ids, today, reason)
    audit.record(actor, tariff, f"Preise ab {german.day(day)} ohne Schreiben: {reason}")


def _note_done(tariff: Tariff, day: date, price_ids: list[int], today: date, reason: str) -> None:
    values = {"price_ids": price_ids, "done_on": today, "reason": reason}
    PriceAnnouncement.objects.update_or_create(tariff=tariff, day=day, defaults=values)


def reopen_rounds(withdrawn: Iterable[Message]) -> None:
    """Puts the rounds of any price letters among these back on the work list."""
    for message in withdrawn:
        if message.key.startswith(price_rounds.LETTER_KEY):
            _, contract_id, day, *_ = message.key.split(":")
            tariffs = Conditions.objects.filter(contract=int(contract_id), valid_from__lte=day)
            tariff = tariffs.order_by("-valid_from").values("tariff")[:1]
            PriceAnnouncement.objects.filter(tariff__in=tariff, day=day).delete()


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
