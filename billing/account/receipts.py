"""What has been received for each instalment, with the VAT that it carried."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import F, Q, QuerySet

from billing.account.models import WAIVERS, Allocation, Entry, Receipt
from core import bulk
from core.money import ZERO, vat_within
from core.periods import Period


@dataclass(frozen=True, slots=True)
class Movement:
    instalment: Entry
    amount: Decimal
    day: date


def settled_days(contract_ids: Collection[int]) -> defaultdict[int, list[Period]]:
    """Per contract, the service days whose instalments a live bill has settled."""
    bills = Entry.objects.standing().filter(
        contract_id__in=contract_ids, settles_from__isnull=False
    )
    days = defaultdict(list)
    for contract_id, first, last in bills.values_list(
        "contract_id", "settles_from", "settles_until"
    ):
        days[contract_id].append(Period.open_ended(first, last))
    return days


def finally_billed(contract_ids: Collection[int]) -> set[int]:
    """Those of the contracts whose last day is billed."""
    is_last = Q(settles_until=date.max) | Q(settles_until__gte=F("contract__supply_end"))
    bills = Entry.objects.standing().filter(is_last, contract_id__in=contract_ids)
    return set(bills.values_list("contract_id", flat=True))


def is_within(instalment: Entry, periods: Iterable[Period]) -> bool:
    day = instalment.service_day
    return day is not None and any(day in period for period in periods)


def is_billed(instalment: Entry) -> bool:
    return is_within(instalment, settled_days([instalment.contract_id])[instalment.contract_id])


def record(movements: Sequence[Movement]) -> None:
    """Stores the movements of unbilled instalments.

    Each row's VAT is the step in the VAT of the running total, so that part payments add up to
    exactly the VAT that the plan announced.
    """
    if not movements:
        return
    settled = settled_days({movement.instalment.contract_id for movement in movements})
    totals = _recorded([movement.instalment for movement in movements])
    rows = []
    for movement in movements:
        instalment = movement.instalment
        if is_within(instalment, settled[instalment.contract_id]):
            continue
        rate, day = instalment.vat_rate, instalment.service_day
        assert rate is not None and day is not None  # a constraint holds this
        before = totals[instalment.pk]
        totals[instalment.pk] = after = before + movement.amount
        rows.append(
            Receipt(
                contract_id=instalment.contract_id,
                instalment_id=instalment.pk,
                service_day=day,
                date=movement.day,
                vat_rate=rate,
                gross=movement.amount,
                vat=vat_within(after, rate) - vat_within(before, rate),
            )
        )
    bulk.insert(rows)


def catch_up(instalments: Sequence[Entry], day: date) -> None:
    """Records what was returned or paid while a bill, now cancelled, covered the instalments."""
    received: defaultdict[int, Decimal] = defaultdict(lambda: ZERO)
    for claim_id, amount in money_for(instalments).values_list("claim_id", "amount"):
        received[claim_id] += amount
    recorded = _recorded(instalments)
    record(
        [
            Movement(instalment, received[instalment.pk] - recorded[instalment.pk], day)
            for instalment in instalments
            if received[instalment.pk] != recorded[instalment.pk]
        ]
    )


def money_for(claims: Sequence[Entry] | QuerySet[Entry]) -> QuerySet[Allocation]:
    """The allocations that paid the claims, as opposed to those that waived or reversed them."""
    allocations = Allocation.objects.filter(claim__in=claims, credit__reverses__isnull=True)
    return allocations.exclude(credit__kind__in=WAIVERS)


def _recorded(instalments: Sequence[Entry]) -> defaultdict[int, Decimal]:
    totals: defaultdict[int, Decimal] = defaultdict(lambda: ZERO)
    rows = Receipt.objects.filter(instalment_id__in={entry.pk for entry in instalments})
    for instalment_id, gross in rows.values_list("instalment_id", "gross"):
        totals[instalment_id] += gross
    return totals
