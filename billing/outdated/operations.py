"""Finding outdated invoices, and what staff decide about them."""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from datetime import date, datetime

from django.db import transaction
from django.db.models import Min, QuerySet
from django.utils import timezone

from billing.invoices import corrections, locks
from billing.invoices import operations as drafts
from billing.invoices.models import Invoice
from billing.outdated import checking, queries
from billing.outdated.models import InputChange, OutdatedInvoice
from billing.runs.models import BillingRun
from billing.runs.operations import bill_contract
from contracts.models import Conditions, Contract
from core import audit
from core.chunks import chunks
from core.errors import Refused
from core.models import Actor

CHUNK_SIZE = 100
"""Supply points that are checked in one transaction, and at most while somebody waits."""
_MOST_NOTES = 5000


def check_next() -> int:
    """Checks the supply points of the oldest changes. Returns how many; 0 if none is left."""
    while wide := InputChange.objects.filter(supply_point_key=None).first():
        _spread(wide)
    points = _oldest_points()[:CHUNK_SIZE]
    _check(points)
    return len(points)


def catch_up(supply_point_ids: Collection[int] | None = None) -> bool:
    """Checks at once what was changed, at these supply points or anywhere, if that is little.

    Returns whether their findings are up to date. If not, the job has the rest to do.
    """
    if not InputChange.objects.exists():
        return True
    wide = list(InputChange.objects.filter(supply_point_key=None))
    if supply_point_ids is not None:
        _check(supply_point_ids, wide)
        return True
    for change in wide:
        if len(_billed_points(change)[: CHUNK_SIZE + 1]) > CHUNK_SIZE:
            return False
        _spread(change)
    if len(points := _oldest_points()) > CHUNK_SIZE:
        return False
    _check(points)
    return not InputChange.objects.exists()


def note_issued_since(moment: datetime) -> None:
    """Has recent invoices checked once. A change made while one was being issued left no note."""
    recent = Invoice.objects.live().for_supply().filter(issued_at__gte=moment).order_by()
    _note(recent.values_list("contract__supply_point").annotate(Min("last_day")))


def _note(changes: Iterable[tuple[int, date]]) -> None:
    rows = (InputChange(supply_point_key=point, since=since) for point, since in changes)
    for some in chunks(rows, _MOST_NOTES):
        InputChange.objects.bulk_create(some)


def _oldest_points() -> list[int]:
    notes = InputChange.objects.exclude(supply_point_key=None).order_by("pk")
    points = notes.values_list("supply_point_key", flat=True)[:_MOST_NOTES]
    return [point for point in dict.fromkeys(points) if point]


def _billed_points(change: InputChange) -> QuerySet[Invoice, int]:
    invoices = Invoice.objects.for_supply().filter(last_day__gte=change.since)
    if change.tariff_key:
        on_tariff = Conditions.objects.filter(tariff=change.tariff_key)
        invoices = invoices.filter(contract__in=on_tariff.values("contract"))
    return invoices.order_by().values_list("contract__supply_point", flat=True).distinct()


@transaction.atomic
def _spread(change: InputChange) -> None:
    """Turns a note on a tariff, or on all, into one for each supply point. It stands for the
    others on the same tariff that begin no earlier, as a file of prices leaves many."""
    alike = InputChange.objects.filter(
        supply_point_key=None, tariff_key=change.tariff_key, since__gte=change.since
    )
    deleted, _ = InputChange.objects.filter(
        pk__in=list(alike.values_list("pk", flat=True))
    ).delete()
    if deleted:
        _note((point, change.since) for point in _billed_points(change))


def _check(points: Collection[int], wide: Sequence[InputChange] = ()) -> None:
    """Only the notes that were read go, so one that is written meanwhile is checked later."""
    notes = InputChange.objects.filter(supply_point_key__in=points)
    if not points or not (wide or notes.exists()):
        return
    with transaction.atomic():
        contracts = Contract.objects.filter(supply_point__in=points)
        locks.lock_with_neighbours(contracts.values_list("pk", flat=True))
        found = list(notes.values_list("pk", "supply_point_key", "since"))
        at_points = OutdatedInvoice.objects.filter(invoice__contract__in=contracts)
        standing = queries.of_live_invoices() & at_points
        days = [
            *((point, since) for _, point, since in found),
            *((point, change.since) for point in points for change in wide),
            *standing.values_list("invoice__contract__supply_point", "invoice__first_day"),
        ]
        # The earliest day of each comes last, and stays.
        since = {point: day for point, day in sorted(days, reverse=True) if point and day}
        if since:
            _store(since, {row.invoice_id: row for row in standing})
        for keys in chunks((pk for pk, *_ in found), _MOST_NOTES):
            InputChange.objects.filter(pk__in=keys).delete()


def _store(since: dict[int, date], known: dict[int, OutdatedInvoice]) -> None:
    dismissed = {pk: row.fingerprint for pk, row in known.items() if row.dismissed_at}
    obsolete, new = [], []
    for pk, fresh in checking.check(since, dismissed).items():
        old = known.get(pk)
        if old and fresh and _is_the_same(old, fresh):
            continue
        obsolete += [old.pk] if old else []
        new += [fresh] if fresh else []
    OutdatedInvoice.objects.filter(pk__in=obsolete).delete()
    OutdatedInvoice.objects.bulk_create(new)


def _is_the_same(old: OutdatedInvoice, fresh: OutdatedInvoice) -> bool:
    shows_the_same = (old.gross, old.explanation) == (fresh.gross, fresh.explanation)
    return old.fingerprint == fresh.fingerprint and bool(old.dismissed_at or shows_the_same)


@transaction.atomic
def dismiss(findings: Sequence[OutdatedInvoice], *, reason: str, today: date, actor: Actor) -> int:
    """Lets the invoices stand until something else changes. Returns how many were undecided.

    The next bills go on from their registers, so drafts that were held for those are freed.
    """
    if not (reason := reason.strip()):
        raise Refused("Bitte nennen Sie den Grund.", field="reason")
    chosen = queries.undecided().filter(pk__in=[finding.pk for finding in findings])
    locks.lock_with_neighbours(chosen.values_list("invoice__contract", flat=True))
    rows = list(chosen.select_related("invoice__contract").defer("invoice__stored"))
    OutdatedInvoice.objects.filter(pk__in=[row.pk for row in rows]).update(
        dismissed_at=timezone.now(), dismissed_by=actor, reason=reason
    )
    audit.record_many(
        actor, [(row.invoice, f"Belassen. {row.explanation} Grund: {reason}") for row in rows]
    )
    points = {row.invoice.contract.supply_point_id for row in rows}
    _note((point, date.max) for point in points)
    _check(points)
    held = Invoice.objects.drafts().for_supply().exclude(hold_reason="")
    for draft in held.filter(contract__supply_point__in=points).order_by("first_day"):
        with suppress(Refused):
            drafts.recalculate(draft, today=today, actor=actor)
    return len(rows)


@transaction.atomic
def cancel(findings: Sequence[OutdatedInvoice], *, reason: str, today: date, actor: Actor) -> int:
    """Cancels the invoices, with the other undecided ones of their supply points. Those of a
    supply point stay if one of them could not be made again. Returns how many were cancelled."""
    chosen = queries.undecided().filter(pk__in=[finding.pk for finding in findings])
    locks.lock_with_neighbours(chosen.values_list("invoice__contract", flat=True))
    points = set(chosen.values_list("invoice__contract__supply_point", flat=True))
    _check(points)
    at_points = queries.undecided().filter(invoice__contract__supply_point__in=points)
    stuck = set(
        at_points.filter(gross=None).values_list("invoice__contract__supply_point", flat=True)
    )
    ready = at_points.exclude(invoice__contract__supply_point__in=stuck)
    invoices = list(Invoice.objects.filter(pk__in=ready.values("invoice")).defer("stored"))
    return len(corrections.cancel_all(invoices, reason=reason, today=today, actor=actor))


@transaction.atomic
def redo(invoice: Invoice, *, reason: str, today: date, actor: Actor) -> list[BillingRun]:
    """Cancels it with the other undecided ones of its supply point, and drafts their days anew.

    Drafts that were waiting there are calculated anew too. Returns a run for each contract.
    """
    point = invoice.contract.supply_point_id
    locks.lock_with_neighbours([invoice.contract_id])
    catch_up([point])
    invoices = list(queries.redone_with(invoice))
    corrections.cancel_all(invoices, reason=reason, today=today, actor=actor)
    waiting = Invoice.objects.drafts().for_supply().filter(contract__supply_point=point)
    keys = {*(one.contract_id for one in invoices), *waiting.values_list("contract", flat=True)}
    contracts = Contract.objects.filter(pk__in=keys).order_by("fixed_prices_from")
    return [bill_contract(contract, today=today, actor=actor) for contract in contracts]
