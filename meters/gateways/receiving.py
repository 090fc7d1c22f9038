"""From telegrams to readings: one register a meter and day, however often it sends."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date, datetime

from django.db import transaction
from django.db.models import QuerySet

from core.access import visible
from core.errors import Refused
from core.models import Actor
from meters import units
from meters.faults.noting import DUE_VALUE, note_errors
from meters.models import Meter, UnknownMeter
from meters.outcomes import Taken
from meters.readings.intake import Entry, take_readings
from meters.readings.numbers import NoSuchMeter, find_meters
from meters.registers import REMOTE
from meters.telegrams.values import ErrorReport, Measured, Passed, Telegram, closed_day
from networks.models import Supplier

_BATCH = 3000
_MOST_LISTED = 10_000


@dataclass
class Receipt:
    created: int = 0
    unchanged: int = 0
    in_review: int = 0
    """Part of `created`."""
    due_values: int = 0
    faulty: set[str] = field(default_factory=set)
    """The own meters that report an error."""
    superseded: int = 0
    """Telegrams that a later one of the same day made needless."""
    unknown: set[str] = field(default_factory=set)
    skipped: list[Passed] = field(default_factory=list)
    errors: list[Passed] = field(default_factory=list)

    def add(self, passed: Passed) -> None:
        listed = self.errors if passed.damaged else self.skipped
        if len(listed) < _MOST_LISTED:
            listed.append(passed)


@transaction.atomic
def receive(
    items: Iterable[Telegram | Passed],
    *,
    source: str,
    actor: Actor,
    today: date,
    supplier: Supplier | None = None,
    now: datetime | None = None,
) -> Receipt:
    """`now` dates telegrams that carry no time. Give it only where they are known to be fresh."""
    receiver = _Receiver(source, actor, today, supplier)
    latest: dict[tuple[str, date | None], Telegram] = {}
    for item in items:
        if isinstance(item, Passed):
            receiver.receipt.add(item)
            if item.report:
                receiver.hear(replace(item.report, at=item.report.at or now))
            continue
        if item.register.at is None and now:
            item = replace(item, register=replace(item.register, at=now))
        key = (item.number, closed_day(item.register.at) if item.register.at else None)
        heard = ErrorReport(item.number, item.register.at, item.status)
        if key in latest:
            receiver.receipt.superseded += 1
            item = _merged(latest[key], item)
        elif len(latest) >= _BATCH:
            receiver.store(latest.values())
            latest.clear()
        latest[key] = item
        receiver.hear(heard)
    receiver.store(latest.values())
    return receiver.receipt


def _merged(first: Telegram, second: Telegram) -> Telegram:
    earlier, later = first, second
    if first.register.at and second.register.at and first.register.at > second.register.at:
        earlier, later = second, first
    conditions = later.conditions.after(earlier.conditions)
    return replace(later, conditions=conditions, dues=later.dues or earlier.dues)


class _Receiver:
    def __init__(self, source: str, actor: Actor, today: date, supplier: Supplier | None) -> None:
        self.source, self.actor, self.today, self.supplier = source, actor, today, supplier
        self.meters: QuerySet[Meter] = visible(
            supplier.meters.all() if supplier else Meter.objects.all(), actor
        )
        self.receipt = Receipt()
        self.errors: set[tuple[str, date, str]] = set()

    def hear(self, report: ErrorReport) -> None:
        """Keeps an error for the next `store`, also if a later telegram of its day is well."""
        if report.status and report.at and (day := closed_day(report.at)) <= self.today:
            self.errors.add((report.number, day, report.status))

    def store(self, telegrams: Iterable[Telegram]) -> None:
        telegrams = list(telegrams)
        found = find_meters(
            {*(one.number for one in telegrams), *(n for n, *_ in self.errors)}, self.meters
        )
        strangers: dict[str, Telegram] = {}
        entries: list[tuple[Telegram, Entry]] = []
        for telegram in telegrams:
            if not isinstance(found[telegram.number], NoSuchMeter):
                entries += [(telegram, entry) for entry in self._entries(telegram)]
            elif telegram.register.unit == units.WATER:
                self._skip(
                    telegram, "Kein Wärmezählerstand, sondern der eines fremden Wasserzählers."
                )
            else:
                strangers[telegram.number] = telegram
                self._skip(
                    telegram, f"Zähler {telegram.number} ist unbekannt und wurde vorgemerkt."
                )
        outcomes = take_readings(
            [entry for _, entry in entries], actor=self.actor, today=self.today, meters=self.meters
        )
        for (telegram, entry), outcome in zip(entries, outcomes, strict=True):
            self._count(telegram, entry, outcome)
        known = {number: pk for number, pk in found.items() if isinstance(pk, int)}
        self._remember(strangers, known)
        own = [error for error in self.errors if error[0] in known]
        note_errors([(known[number], day, text) for number, day, text in own])
        self.receipt.faulty |= {number for number, *_ in own}
        self.errors.clear()

    def _entries(self, telegram: Telegram) -> Iterable[Entry]:
        now = telegram.register
        for due in telegram.dues:
            if due.at and _precedes(due, now):
                yield _entry(telegram.number, due, due.at, DUE_VALUE, only_if_sound=True)
        if now.at is None:
            self._skip(
                telegram,
                f"Das Telegramm des Zählers {telegram.number} nennt keinen gültigen Zeitpunkt.",
            )
        else:
            note = f"Meldung des Geräts: {telegram.status}" if telegram.status else ""
            yield replace(
                _entry(telegram.number, now, now.at, note), conditions=telegram.conditions
            )

    def _count(self, telegram: Telegram, entry: Entry, outcome: Taken | Refused) -> None:
        receipt = self.receipt
        if entry.only_if_sound:
            receipt.due_values += outcome in (Taken.CREATED, Taken.REPLACED)
        elif isinstance(outcome, Refused):
            self._skip(telegram, outcome.message)
        elif outcome is Taken.UNCHANGED:
            receipt.unchanged += 1
        else:
            receipt.created += 1
            receipt.in_review += outcome is Taken.DOUBTFUL

    def _skip(self, telegram: Telegram, reason: str) -> None:
        self.receipt.add(Passed(telegram.line, reason))

    def _remember(self, strangers: dict[str, Telegram], known: dict[str, int]) -> None:
        visible(UnknownMeter.objects.filter(number__in=known), self.actor).filter(
            **({"supplier": self.supplier} if self.supplier else {})
        ).delete()
        if not strangers:
            return
        self.receipt.unknown |= set(strangers)
        owner = self.supplier.pk if self.supplier else self._likely_owner(known)
        listed = UnknownMeter.objects.filter(supplier=owner, number__in=strangers)
        rows = {row.number: row for row in listed}
        for number, telegram in strangers.items():
            row = rows.setdefault(number, UnknownMeter(supplier_id=owner, number=number))
            register = telegram.register
            row.source, row.seen_on, row.measured_at = self.source[:255], self.today, register.at
            row.kwh = int(units.amount(register.value, register.unit))
        changed = ["source", "seen_on", "measured_at", "kwh"]
        UnknownMeter.objects.bulk_update(
            [r for r in rows.values() if r.pk], changed, batch_size=200
        )
        UnknownMeter.objects.bulk_create(
            [r for r in rows.values() if not r.pk], ignore_conflicts=True
        )

    def _likely_owner(self, known: dict[str, int]) -> int | None:
        """Of an uploaded file. Without one, its strangers show to staff of all suppliers only."""
        owners = Counter(
            Meter.objects.filter(pk__in=known.values()).values_list("supplier", flat=True)
        )
        if owners:
            return int(owners.most_common(1)[0][0])
        own = list(visible(Supplier.objects.all(), self.actor).values_list("pk", flat=True)[:2])
        is_limited = self.actor is not None and not self.actor.sees_all_suppliers
        return own[0] if own and (is_limited or len(own) == 1) else None


def _precedes(due: Measured, now: Measured) -> bool:
    in_time = now.at is None or (due.at is not None and due.at < now.at)
    return in_time and units.amount(due.value, due.unit) <= units.amount(now.value, now.unit)


def _entry(
    number: str, sent: Measured, at: datetime, note: str, *, only_if_sound: bool = False
) -> Entry:
    return Entry(
        number,
        closed_day(at),
        sent.value,
        REMOTE,
        sent.unit,
        note=note,
        sent=sent,
        only_if_sound=only_if_sound,
    )
