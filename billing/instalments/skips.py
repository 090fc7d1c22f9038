"""Skipping one month's instalment, for one contract or for many, and taking that back."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet

from billing.account import receipts
from billing.account.ledger import lock
from billing.account.models import Entry
from billing.instalments import letters, providers, queries, schedule
from billing.instalments.booking import Resumed, follow_plans
from billing.instalments.models import Skip
from core import audit, german
from core.chunks import chunks
from core.errors import Refused
from core.models import Actor
from core.money import ZERO
from core.periods import months_later

_MONTHS_AHEAD = 24


@dataclass(frozen=True, slots=True)
class Affected:
    """The instalment that a skip takes from one contract."""

    contract_id: int
    amount: Decimal
    due_date: date
    is_booked: bool = False
    paid: Decimal = ZERO


def contract_ids(skip: Skip) -> list[int]:
    return list(queries.contracts_under(skip).order_by("pk").values_list("pk", flat=True))


def preview(skip: Skip) -> list[Affected]:
    """What the skip would take away if it were ordered now."""
    return [one for chunk in chunks(contract_ids(skip)) for one in _affected(skip, chunk)]


def _affected(skip: Skip, ids: Sequence[int]) -> list[Affected]:
    """As if this skip did not exist: the booked instalment, else the planned one."""
    skipped = queries.skipped_months(ids, without=skip)
    history, settled = queries.plan_history(ids, skipped), receipts.settled_days(ids)
    booked = queries.booked_instalments(ids, skip.days)
    found = []
    contracts = queries.contracts_under(skip).filter(pk__in=ids).order_by("pk")
    for pk, first, end, taken_over_until in contracts.values_list(
        "pk", "fixed_prices_from", "supply_end", "takeover__billed_until"
    ):
        if skip.month in skipped.get(pk, ()):
            continue
        for one in queries.as_booked(schedule.instalments(history[pk], skip.days), booked[pk]):
            day = one.service_day
            is_billed = day <= (taken_over_until or date.min) or any(day in d for d in settled[pk])
            if (first or date.max) <= day <= (end or date.max) and not is_billed:
                entry = booked[pk].get(skip.month)
                paid = entry.amount - entry.still_open if entry else ZERO
                found.append(Affected(pk, one.plan.amount, one.due_date, bool(entry), paid))
    return found


def check(skip: Skip, today: date) -> None:
    if skip.month > months_later(today, _MONTHS_AHEAD):
        raise Refused("Aussetzen lässt sich höchstens zwei Jahre im Voraus.", field="month")
    if not any(_affected(skip, chunk) for chunk in chunks(contract_ids(skip))):
        raise Refused(
            f"Für {german.month(skip.month)} steht hier kein Abschlag an: Es ist keiner geplant, "
            "oder er ist schon ausgesetzt, storniert oder abgerechnet.",
            field="month",
        )


@transaction.atomic
def order(skip: Skip, *, today: date, actor: Actor) -> Skip:
    """Stores the unsaved skip. It holds at once for one contract; many need `tasks.apply_skip`."""
    skip.month = skip.month.replace(day=1)
    if skip.contract_id:
        lock([skip.contract_id])
    check(skip, today)
    skip.ordered_on, skip.ordered_by = today, actor
    skip.save()
    audit.record(actor, skip.contract or skip, f"{skip}. {skip.reason}".strip())
    if skip.contract_id:
        apply(skip, [skip.contract_id], today=today, actor=actor)
    return skip


@transaction.atomic
def revoke(skip: Skip, *, today: date, actor: Actor) -> None:
    """As with `order`, many contracts need `tasks.apply_skip` afterwards."""
    if not Skip.objects.filter(pk=skip.pk, revoked_on=None).update(revoked_on=today):
        raise Refused("Diese Aussetzung ist schon zurückgenommen.")
    skip.revoked_on = today
    audit.record(actor, skip.contract or skip, f"Zurückgenommen: {skip}")
    if skip.contract_id:
        apply(skip, [skip.contract_id], today=today, actor=actor)


@transaction.atomic
def stop_debits(skip: Skip, *, today: date, actor: Actor) -> None:
    """For all contracts at once, so that a large batch's file is written only once more."""
    for prepare in providers.dropping:
        prepare(_booked(skip), today, actor)


def _booked(skip: Skip) -> QuerySet[Entry]:
    instalments = queries.unbilled_advances().filter(kind=Entry.Kind.INSTALMENT)
    return queries.for_month(instalments, skip.month).filter(
        contract__in=queries.contracts_under(skip)
    )


def apply(skip: Skip, ids: Sequence[int], *, today: date, actor: Actor) -> None:
    """Brings accounts and letters into line with the skip as it stands. It can be repeated."""
    skip.refresh_from_db(fields=["revoked_on"])
    if skip.revoked_on:
        _resume(skip, ids, today, actor)
        return
    affected = _affected(skip, ids) if skip.with_letter else []
    with transaction.atomic():
        follow_plans(ids, today=today, actor=actor)
        letters.rewrite(ids, skip.days, f"Der Abschlag {german.month(skip.month)} ist ausgesetzt.")
    for one in affected:
        letters.announce_skip(skip, one.contract_id, one.amount, one.due_date, one.paid, today)


def _resume(skip: Skip, ids: Sequence[int], today: date, actor: Actor) -> None:
    with transaction.atomic():
        told = letters.withdraw_skip(skip, ids)
        resumed = {pk: Resumed(skip.days, told=pk in told) for pk in ids}
        follow_plans(ids, today=today, actor=actor, resumed=resumed)
        letters.rewrite(ids, skip.days, f"Der Abschlag {german.month(skip.month)} ist doch fällig.")
    # What is booked now has been demanded anew; a later month needs a letter of its own.
    for one in _affected(skip, sorted(told)):
        if not one.is_booked:
            letters.announce_end_of_skip(skip, one.contract_id, one.amount, one.due_date, today)
