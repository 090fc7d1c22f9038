"""Which letter each contract is due, and what it charges. Reads only."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Q, QuerySet

from billing.account.dues import load_dues
from billing.account.ledger import booked_under
from billing.account.models import Entry, OpenItem
from billing.account.replacements import successors
from billing.instalments.queries import is_not_owed
from contracts.models import Contract
from core.money import ZERO
from customers.mandates.models import Mandate
from customers.queries import not_to_be_dunned
from payments.debits.models import DebitItem, DebitNotice
from payments.debits.notices import TIME_TO_PAY
from payments.debits.queries import reopened_by
from payments.dunning import rules
from payments.dunning.accruals import Accrual, Accruals, bearing_interest
from payments.dunning.models import DunningRules, Hold, Level
from payments.dunning.queries import CHARGES, last_letters
from tariffs.engine.rates import MissingRate

_TIME_TO_COLLECT = timedelta(days=60)

_CENT = Decimal("0.01")


@dataclass(slots=True)
class Case:
    contract: Contract
    level: int
    items: list[OpenItem]
    """Not stored: each has the amount that is asked for."""
    credit: Decimal = ZERO
    fees: list[Entry] = field(default_factory=list)
    accruals: list[Accrual] = field(default_factory=list)
    remark: str = ""

    @property
    def arrears(self) -> Decimal:
        return sum((item.amount for item in self.items), ZERO) - self.credit

    @property
    def fee_total(self) -> Decimal:
        return sum((fee.amount for fee in self.fees), ZERO)

    @property
    def interest_total(self) -> Decimal:
        return sum((accrual.amount for accrual in self.accruals), ZERO)

    @property
    def total(self) -> Decimal:
        return self.arrears + self.fee_total + self.interest_total

    @property
    def charges(self) -> list[Entry]:
        return [item.entry for item in self.items if item.kind in CHARGES]

    @property
    def by_post(self) -> bool:
        return self.level == rules.WARNING or not self.contract.customer.gets_email


def assess(contract_ids: Collection[int], settings: DunningRules, today: date) -> list[Case]:
    """For contracts of one supplier, in a constant number of queries."""
    late = today - timedelta(days=settings.grace_days)
    dues = load_dues(contract_ids, today)
    asked = {c.id: c.payable for own in dues.values() for c in own.claims if not c.maybe_paid}
    due = OpenItem.objects.claims().filter(contract_id__in=contract_ids, due_date__lte=today)
    due = due.filter(Q(due_date__lt=late) | ~Q(kind__in=CHARGES)).exclude(is_not_owed())
    # The letter about a returned debit has set a deadline of its own. Older returns store none.
    has_time = Q(pay_by__gte=today) | Q(pay_by=None, returned_on__gte=today - TIME_TO_PAY)
    returned = DebitItem.objects.filter(has_time, contract_id__in=contract_ids)
    due = due.exclude(reopened_by(returned))
    # Where collection has stopped, that letter is also the first to ask for the other claims.
    stopped = returned.exclude(mandate__state=Mandate.State.ACTIVE)
    due = due.exclude(contract_id__in=stopped.values("contract_id"))
    due = due.exclude(pk__in=_announced_for_debit(contract_ids, today))
    by_contract = defaultdict(list)
    for item in due.select_related("entry").order_by("due_date", "pk"):
        item.amount = asked.get(item.pk, ZERO)
        if item.amount:
            by_contract[item.contract_id].append(item)
    letters = last_letters([item.pk for own in by_contract.values() for item in own])

    cases = []
    contracts = Contract.objects.filter(pk__in=by_contract).select_related("customer__estate")
    for contract in contracts.exclude(customer__in=not_to_be_dunned(today)):
        own, credit = by_contract[contract.pk], dues[contract.pk].credit
        level = rules.next_level(
            [
                rules.Arrear(item.amount, item.kind in CHARGES, *letters.get(item.pk, (0, None)))
                for item in own
            ],
            today=today,
            minimum=max(settings.minimum, _CENT) + credit,
            suspension_minimum=settings.suspension_minimum + credit,
            in_supply=in_supply(contract, today),
        )
        if level and own[0].due_date < late:
            cases.append(Case(contract, level, own, credit))
    charging = [case for case in cases if case.level >= settings.charges_from and case.charges]
    _add_fees(charging, settings, today)
    if settings.interest:
        _add_interest(charging, today)
    return cases


def _announced_for_debit(
    contract_ids: Collection[int], today: date
) -> "QuerySet[DebitNotice, int]":
    """The claims for which a notice has said that nothing needs to be transferred."""
    failed = DebitItem.objects.filter(state=DebitItem.State.RETURNED, retry=False)
    notices = DebitNotice.objects.filter(
        contract_id__in=contract_ids,
        mandate__state=Mandate.State.ACTIVE,
        announced_on__gte=today - _TIME_TO_COLLECT,
    )
    return notices.exclude(claim__in=failed.values("claim_id")).values_list("claim_id", flat=True)


def in_supply(contract: Contract, today: date) -> bool:
    return (contract.supply_start or date.max) <= today <= (contract.supply_end or date.max)


def _add_fees(cases: Sequence[Case], settings: DunningRules, today: date) -> None:
    """The flat fee counts against dunning costs (BGB § 288 (5)), so it is one or the other."""
    charged = booked_under(f"flat-fee:{claim.pk}" for case in cases for claim in case.charges)
    replaced = Entry.objects.standing().filter(
        contract__in=[case.contract for case in cases],
        kind=Entry.Kind.FEE,
        key__startswith="flat-fee:",
        parent__kind=Entry.Kind.INVOICE,
    )
    # A corrected invoice is the same claim.
    earlier = successors(set(replaced.values_list("parent_id", flat=True)))
    charged |= {f"flat-fee:{bill.pk}": bill for bill in earlier.values()}
    for case in cases:
        consumer = case.contract.customer.is_consumer
        if settings.flat_fee and not consumer:
            case.fees = [
                _fee(claim, rules.FLAT_FEE, f"Verzugspauschale für {claim.text}", today, key)
                for claim in case.charges
                if (key := f"flat-fee:{claim.pk}") not in charged
            ]
            continue
        postage = settings.consumer_fee if case.by_post else ZERO
        if amount := postage if consumer else settings.business_fee:
            text = f"Kosten der {Level(case.level).label}"
            case.fees = [_fee(case.charges[0], amount, text, today, None)]


def _fee(claim: Entry, amount: Decimal, text: str, today: date, key: str | None) -> Entry:
    return Entry(
        contract_id=claim.contract_id,
        kind=Entry.Kind.FEE,
        amount=amount,
        date=today,
        text=text,
        reference=claim.reference,
        parent=claim,
        key=key,
    )


def _add_interest(cases: Sequence[Case], today: date) -> None:
    """Also the rest of the interest on claims that bore some before and have been paid since."""
    earlier = Entry.objects.filter(
        contract__in=[case.contract for case in cases], kind=Entry.Kind.INTEREST
    )
    paid = bearing_interest(today).filter(pk__in=earlier.values("parent"), open_item__isnull=True)
    claims = {case.contract.pk: case.charges for case in cases}
    for claim in paid.exclude(holds__in=Hold.objects.in_force(today)):
        claims[claim.contract_id].append(claim)
    accruals = Accruals([claim for own in claims.values() for claim in own])
    for case in cases:
        consumer = case.contract.customer.is_consumer
        try:
            found = [
                accruals.of(c, through=today, consumer=consumer) for c in claims[case.contract.pk]
            ]
        except MissingRate as missing:
            case.remark = f"Ohne Zinsen. {missing.message}"
        else:
            case.accruals = [accrual for accrual in found if accrual.amount]
