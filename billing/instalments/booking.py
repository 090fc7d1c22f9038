"""Puts instalments on the account: what the plans call for, minus what is there."""

from collections.abc import Callable, Collection, Sequence
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta
from django.db import transaction

from billing.account import receipts
from billing.account.ledger import Ledger, lock
from billing.account.models import Entry
from billing.instalments import schedule
from billing.instalments.models import Plan
from billing.instalments.queries import plan_history, rules_by_supplier
from contracts.models import Contract
from core import german
from core.chunks import chunks
from core.models import Actor
from core.periods import DAY, Period
from tariffs.reference.queries import heat_vat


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
        booked += _book_chunk(chunk, today, actor)
        done += len(chunk)
        if progress:
            progress(done, len(ids))
    return booked


@transaction.atomic
def _book_chunk(contract_ids: Sequence[int], today: date, actor: Actor) -> int:
    suppliers = lock(contract_ids)
    rules, history, vat = rules_by_supplier(), plan_history(contract_ids), heat_vat()
    settled = receipts.settled_days(contract_ids)
    contracts = Contract.objects.filter(pk__in=history, fixed_prices_from__isnull=False)
    wanted = {}
    for pk, number, first, end, taken_over_until in contracts.values_list(
        "pk", "number", "fixed_prices_from", "supply_end", "takeover__billed_until"
    ):
        horizon = today + timedelta(days=rules[suppliers[pk]].lead_days)
        first = max(first or date.min, taken_over_until + DAY if taken_over_until else date.min)
        last = min(horizon + relativedelta(months=1, days=3), end or date.max)
        if first > last:
            continue
        for instalment in schedule.instalments(history[pk], Period(first, last)):
            day = instalment.service_day
            if instalment.due_date <= horizon and not any(day in days for days in settled[pk]):
                wanted[f"instalment:{pk}:{day:%Y-%m}"] = (pk, number, instalment)
    if not wanted:
        return 0
    earliest = min(instalment.service_day for _, _, instalment in wanted.values())
    present = Entry.objects.filter(
        contract_id__in=contract_ids, service_day__gte=earliest.replace(day=1)
    )
    booked = set(present.values_list("key", flat=True))
    entries = [
        Entry(
            contract_id=pk,
            kind=Entry.Kind.INSTALMENT,
            amount=instalment.plan.amount,
            date=min(today, instalment.due_date),
            due_date=instalment.due_date,
            text=f"Abschlag {german.month(instalment.service_day)}",
            reference=f"{number}/{instalment.service_day:%Y-%m}",
            vat_rate=vat.on(instalment.service_day),
            service_day=instalment.service_day,
            announced_on=instalment.plan.announced_on,
            key=key,
        )
        for key, (pk, number, instalment) in wanted.items()
        if key not in booked
    ]
    if entries:
        ledger = Ledger((entry.contract_id for entry in entries), actor)
        ledger.post(entries)
        ledger.settle()
    return len(entries)
