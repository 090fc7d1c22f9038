"""What has happened to a customer, their contracts and their supply points, newest first.

Each source makes one query, however long the history is.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from functools import cached_property

from django.contrib.contenttypes.models import ContentType
from django.db.models import F, Model, Q
from django.utils import timezone

from billing.account.models import Entry
from billing.instalments.models import Plan
from billing.invoices.models import Invoice
from contracts.models import Contract, Event
from core import german
from core.access import visible, without_foreign_authors
from core.models import Message, Note, User
from core.outbox.views import TONES
from customers.mandates.models import Mandate
from customers.models import Customer
from meters.models import Installation, Reading
from networks.models import SupplyPoint
from workflows.interruptions.models import Interruption
from workflows.interruptions.queries import announced_at
from workflows.requests.models import CustomerRequest

# These repeat a plan or an invoice, which has a line of its own.
_ROUTINE = (Entry.Kind.INVOICE, Entry.Kind.INSTALMENT, Entry.Kind.CLOSING, Entry.Kind.CARRY_OVER)
_PLACE = "installation__supply_point__contracts"


@dataclass(frozen=True, slots=True)
class Line:
    when: date | datetime
    title: str
    text: str = ""
    url: str = ""
    contract_id: int | None = None
    state: str = ""
    tone: str = "neutral"

    @property
    def moment(self) -> datetime:
        if isinstance(self.when, datetime):
            return self.when
        return timezone.make_aware(datetime.combine(self.when, time.min))

    @property
    def day(self) -> date:
        return timezone.localdate(self.moment)


class Timeline:
    def __init__(
        self, customer: Customer, contracts: Sequence[Contract], user: User, length: int
    ) -> None:
        """`contracts` are those of the customer's that are to show, and that the user may see."""
        self.customer, self.contracts, self.user, self.length = customer, contracts, user, length
        self._ids = [contract.pk for contract in contracts]
        self._points = {contract.supply_point_id for contract in contracts}
        self._most = length + 1

    @cached_property
    def _found(self) -> list[Line]:
        sources = (
            *(self._notes, self._requests, self._messages, self._events, self._invoices),
            *(self._entries, self._plans, self._mandates, self._readings, self._meters),
            self._interruptions,
        )
        lines = [line for source in sources for line in source()]
        return sorted(lines, key=lambda line: line.moment, reverse=True)

    @property
    def rows(self) -> list[tuple[Line, str]]:
        """Each line with its contract's number, where there is more than one."""
        numbers = {c.pk: c.number for c in self.contracts} if len(self.contracts) > 1 else {}
        shown = self._found[: self.length]
        return [(line, numbers.get(line.contract_id or 0, "")) for line in shown]

    @property
    def has_more(self) -> bool:
        return len(self._found) > self.length

    def _notes(self) -> Iterator[Line]:
        def on(model: type[Model], keys: object) -> Q:
            return Q(owner_type=ContentType.objects.get_for_model(model), owner_id__in=keys)

        own = Note.objects.filter(on(Customer, [self.customer.pk]))
        own = without_foreign_authors(own, self.customer, self.user, "created_by")
        about = Q(pk__in=own.values("pk")) | on(Contract, self._ids) | on(SupplyPoint, self._points)
        notes = Note.objects.filter(about).select_related("created_by", "owner_type")
        for note in notes[: self._most]:
            model = note.owner_type.model_class()
            title = "Notiz zur Abnahmestelle" if model is SupplyPoint else "Notiz"
            title += f" von {note.created_by}" if note.created_by else ""
            contract_id = note.owner_id if model is Contract else None
            yield Line(note.created_at, title, note.text, contract_id=contract_id)

    def _requests(self) -> Iterator[Line]:
        about = Q(contract=None) | Q(contract__in=self._ids)
        rows = visible(CustomerRequest.objects.filter(about, customer=self.customer), self.user)
        for request in rows[: self._most]:
            state = request.get_state_display()
            if request.is_open and request.due_on:
                state = f"fällig am {german.day(request.due_on)}"
            url, text = request.get_absolute_url(), request.text
            yield Line(
                request.received_at,
                str(request),
                text,
                url,
                request.contract_id,
                state,
                request.tone,
            )

    def _messages(self) -> Iterator[Line]:
        """Not an invoice's, unless it is stuck, nor those about another contract."""
        types = ContentType.objects.get_for_models(Contract, Invoice)
        stuck = Q(state__in=(Message.State.HELD, Message.State.FAILED))
        rows = (
            Message.objects.filter(customer_id=self.customer.pk)
            .exclude(Q(document__owner_type=types[Invoice]) & ~stuck)
            .exclude(Q(document__owner_type=types[Contract]) & ~Q(document__owner_id__in=self._ids))
        )
        for message in visible(rows, self.user).defer("body").order_by("-pk")[: self._most]:
            yield Line(
                message.created_at,
                f"{'E-Mail' if message.channel == Message.Channel.EMAIL else 'Brief'}: "
                f"{message.subject}",
                url=message.get_absolute_url(),
                state=message.get_state_display(),
                tone=TONES.get(message.state, "neutral"),
            )

    def _events(self) -> Iterator[Line]:
        events = Event.objects.filter(contract__in=self._ids).select_related("contract")
        for event in events.order_by("-day", "-pk")[: self._most]:
            yield Line(
                event.day,
                event.get_kind_display(),
                event.explanation,
                f"{event.contract.get_absolute_url()}#zeitleiste",
                event.contract_id,
                "zurückgenommen" if event.revoked_on else "",
            )

    def _invoices(self) -> Iterator[Line]:
        invoices = Invoice.objects.issued().filter(contract__in=self._ids).for_lists()
        for invoice in invoices.order_by("-date", "-pk")[: self._most]:
            days = f" für {invoice.period}" if invoice.period else ""
            yield Line(
                _at(invoice.date, invoice.issued_at),
                str(invoice),
                f"{german.euro(invoice.gross)}{days}",
                invoice.get_absolute_url(),
                invoice.contract_id,
                "storniert" if invoice.state == Invoice.State.CANCELLED else "",
            )

    def _entries(self) -> Iterator[Line]:
        entries = Entry.objects.filter(contract__in=self._ids).exclude(kind__in=_ROUTINE)
        for entry in entries.order_by("-date", "-pk")[: self._most]:
            kind = entry.get_kind_display()
            yield Line(
                _at(entry.date, entry.booked_at),
                f"{kind} über {german.euro(abs(entry.amount))}"
                + (" zurückgebucht" if entry.reverses_id else ""),
                "" if entry.text == kind else entry.text,
                entry.get_absolute_url(),
                entry.contract_id,
            )

    def _plans(self) -> Iterator[Line]:
        plans = Plan.objects.filter(contract__in=self._ids, withdrawn=False)
        for plan in plans.order_by("-announced_on", "-pk")[: self._most]:
            yield Line(
                plan.announced_on,
                f"Abschlag {german.euro(plan.amount)} ab {german.day(plan.first_due)}",
                plan.get_origin_display(),
                plan.get_absolute_url(),
                plan.contract_id,
            )

    def _mandates(self) -> Iterator[Line]:
        for mandate in visible(Mandate.objects.filter(customer=self.customer), self.user):
            url = mandate.get_absolute_url()
            yield Line(mandate.signed_on, "Lastschriftmandat erteilt", mandate.reference, url)
            if mandate.revoked_on:
                yield Line(mandate.revoked_on, "Mandat beendet", mandate.state_reason, url)

    def _readings(self) -> Iterator[Line]:
        """Those of the days of supply. Remote ones would crowd out everything else."""
        during = Q(**{f"{_PLACE}__in": self._ids, f"{_PLACE}__supply_start__lte": F("day")}) & (
            Q(**{f"{_PLACE}__supply_end": None}) | Q(**{f"{_PLACE}__supply_end__gte": F("day")})
        )
        readings = Reading.objects.filter(during).exclude(kind=Reading.Kind.REMOTE)
        for reading in readings.select_related("installation__meter").order_by("-day")[
            : self._most
        ]:
            yield Line(
                reading.day,
                f"Zählerstand {reading.shown}",
                f"{reading.get_kind_display()}, Zähler {reading.installation.meter}",
                reading.get_absolute_url(),
                state=""
                if reading.state == Reading.State.ACCEPTED
                else reading.get_state_display(),
                tone="warning",
            )

    def _meters(self) -> Iterator[Line]:
        fitted = Installation.objects.filter(supply_point__in=self._points).select_related("meter")
        for row in fitted:
            for day, verb in ((row.installed_on, "eingebaut"), (row.removed_on, "ausgebaut")):
                if day and self._is_supplied(row.supply_point_id, day):
                    title = f"{row.meter.noun} {row.meter} {verb}"
                    yield Line(day, title, url=row.meter.get_absolute_url())

    def _is_supplied(self, supply_point_id: int, day: date) -> bool:
        return any(
            (contract.supply_start or date.max) <= day <= (contract.supply_end or date.max)
            for contract in self.contracts
            if contract.supply_point_id == supply_point_id
        )

    def _interruptions(self) -> Iterator[Line]:
        since = min((c.supply_start for c in self.contracts if c.supply_start), default=date.max)
        past = announced_at(self._points).filter(
            state=Interruption.State.ANNOUNCED, starts_at__lte=timezone.now()
        )
        for stop in past.order_by("-starts_at")[: self._most]:
            if timezone.localdate(stop.starts_at) >= since:
                yield Line(stop.starts_at, str(stop), stop.reason, stop.get_absolute_url())


def _at(day: date, recorded: datetime | None) -> date | datetime:
    """The time orders the lines of one day, if it was recorded on that day."""
    return recorded if recorded and timezone.localdate(recorded) == day else day
