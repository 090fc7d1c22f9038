"""Brings the account into line with the plans: books what they call for, drops what has lapsed."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta
from django.db import transaction

from billing.account import receipts
from billing.account.ledger import Ledger, booked_under, lock
from billing.account.models import Entry
from billing.instalments import letters, providers, schedule
from billing.instalments.dropping import drop_lapsed
from billing.instalments.models import Plan
from billing.instalments.queries import (
    DROPPED,
    WITHDRAWN,
    plan_history,
    rules_by_supplier,
    skipped_months,
)
from contracts.models import Contract
from contracts.queries import load_facts
from contracts.queries.vat import SupplyVat
from core import german
from core.chunks import chunks
from core.models import Actor
from core.periods import DAY, Period


@dataclass(frozen=True, slots=True)
class Resumed:
    """Service days whose instalments were not owed for a while, and are again."""

    days: Period
    told: bool = True
    """Whether the customer had heard that they need not pay."""


@dataclass(frozen=True, slots=True)
class _Wanted:
    contract_id: int
    contract_number: str
    instalment: schedule.Instalment


def book_due(
    *,
    today: date,
    contract_ids: Collection[int] | None = None,
    actor: Actor = None,
    progress: Callable[[int, int], None] | None = None,
) -> int:
    """Books every instalment that is due within the supplier's lead time. Returns how many."""
    if contract_ids is None:
        contract_ids = set(Plan.objects.values_list("contract_id", flat=True))
    ids = sorted(contract_ids)
    booked = done = 0
    for chunk in chunks(ids):
        booked += len(follow_plans(chunk, today=today, actor=actor))
        done += len(chunk)
        if progress:
            progress(done, len(ids))
    return booked


@transaction.atomic
def follow_plans(
    contract_ids: Sequence[int],
    *,
    today: date,
    actor: Actor,
    resumed: Mapping[int, Resumed] | None = None,
) -> list[Entry]:
    """Returns the instalments that it has booked.

    One that comes back after a break is demanded anew, in a letter and with the full notice, if
    its day has passed or the customer had been told that it was off.
    """
    suppliers, resumed = lock(contract_ids), resumed or {}
    skipped = skipped_months(contract_ids)
    drop_lapsed(contract_ids, skipped, today, actor)
    notice = _earliest_due(resumed, today)
    rules = rules_by_supplier()
    horizons = {pk: today + timedelta(days=rules[s].lead_days) for pk, s in suppliers.items()}
    wanted = [
        one
        for one in _called_for(horizons, notice, skipped)
        if one.instalment.due_date <= horizons[one.contract_id]
        or _needs_notice(one, resumed, today)
    ]
    entries, replaced, late = [], {}, []
    vat, booked = SupplyVat(contract_ids), _keys_since(wanted, contract_ids)
    for one in wanted:
        day = one.instalment.service_day
        key, dropped_key = _next_key(one.contract_id, day, booked)
        if key in booked:
            continue
        entry = Entry(
            contract_id=one.contract_id,
            kind=Entry.Kind.INSTALMENT,
            amount=one.instalment.plan.amount,
            date=min(today, one.instalment.due_date),
            due_date=one.instalment.due_date,
            text=f"Abschlag {german.month(day)}",
            reference=f"{one.contract_number}/{day:%Y-%m}",
            vat_rate=vat.on(one.contract_id, day),
            service_day=day,
            announced_on=one.instalment.plan.announced_on,
            key=key,
        )
        entries.append(entry)
        if dropped_key:
            replaced[dropped_key] = entry
        if _needs_notice(one, resumed, today) or (dropped_key and entry.due_date <= today):
            late.append(entry)
    notice |= _earliest_due({entry.contract_id for entry in late} - notice.keys(), today)
    for entry in late:
        entry.date = entry.announced_on = today
        entry.due_date = max(entry.due_date, notice[entry.contract_id])
    _post(entries, replaced, actor)
    letters.demand_again(late)
    return entries


def _earliest_due(contract_ids: Collection[int], today: date) -> dict[int, date]:
    facts = load_facts(contract_ids) if contract_ids else {}
    return {pk: contract.terms_on(today).earliest_due(today) for pk, contract in facts.items()}


def _needs_notice(wanted: _Wanted, resumed: Mapping[int, Resumed], today: date) -> bool:
    pause, instalment = resumed.get(wanted.contract_id), wanted.instalment
    if pause is None or instalment.service_day not in pause.days:
        return False
    return pause.told or instalment.due_date <= today


def _called_for(
    horizons: Mapping[int, date], notice: Mapping[int, date], skipped: Mapping[int, frozenset[date]]
) -> list[_Wanted]:
    """The unbilled instalments that are due by each contract's horizon, or within its notice."""
    history, settled = plan_history(horizons, skipped), receipts.settled_days(horizons)
    contracts = Contract.objects.filter(pk__in=history, fixed_prices_from__isnull=False)
    wanted = []
    for pk, number, first, end, taken_over_until in contracts.values_list(
        "pk", "number", "fixed_prices_from", "supply_end", "takeover__billed_until"
    ):
        due_by = max(horizons[pk], notice.get(pk, date.min))
        first = max(first or date.min, taken_over_until + DAY if taken_over_until else date.min)
        last = min(due_by + relativedelta(months=1, days=3), end or date.max)
        if first > last:
            continue
        for instalment in schedule.instalments(history[pk], Period(first, last)):
            day = instalment.service_day
            if instalment.due_date <= due_by and not any(day in days for days in settled[pk]):
                wanted.append(_Wanted(pk, number, instalment))
    return wanted


def _keys_since(wanted: Sequence[_Wanted], contract_ids: Collection[int]) -> set[str | None]:
    if not wanted:
        return set()
    earliest = min(one.instalment.service_day for one in wanted).replace(day=1)
    present = Entry.objects.filter(contract_id__in=contract_ids, service_day__gte=earliest)
    rows = present.values_list("pk", "key", "text", "reverses_id")
    keys = {pk: key for pk, key, _, _ in rows}
    withdrawn = (keys.get(pk) for _, _, text, pk in rows if pk and text.startswith(WITHDRAWN))
    return {*keys.values(), *(f"{DROPPED}{key}" for key in withdrawn)}


def _next_key(contract_id: int, day: date, booked: Collection[str | None]) -> tuple[str, str]:
    """The month's first key that has not been dropped, and the dropped one before it, if any."""
    key = first = f"instalment:{contract_id}:{day:%Y-%m}"
    dropped, attempt = "", 1
    while f"{DROPPED}{key}" in booked:
        attempt += 1
        dropped, key = key, f"{first}:{attempt}"
    return key, dropped


def _post(entries: Sequence[Entry], replaced: Mapping[str, Entry], actor: Actor) -> None:
    if not entries:
        return
    ledger = Ledger((entry.contract_id for entry in entries), actor)
    ledger.post(entries)
    ledger.settle()
    if replaced:
        dropped = booked_under(replaced)
        for follow in providers.rebooked:
            follow({dropped[key].pk: entry.pk for key, entry in replaced.items()})
