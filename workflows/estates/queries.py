"""What is left to do about a death, an insolvency or an unknown address."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Exists, OuterRef, Q, QuerySet

from billing.account.dues import load_dues
from billing.account.models import OpenItem
from billing.calculation import schedule
from billing.invoices.models import Invoice
from billing.invoices.queries import due_final_bills
from contracts.models import Contract
from contracts.operations.guards import RUNNING, UNSIGNED
from contracts.queries import load_facts
from core.access import visible
from core.models import Message, User
from core.money import ZERO
from core.periods import DAY, Period
from customers.models import Customer, Estate
from customers.queries import unreachable, without_address, without_heirs
from payments.dunning.models import Hold


@dataclass(frozen=True, slots=True)
class OlderClaim:
    """What is open of a claim from before an insolvency was opened."""

    id: int
    contract_id: int
    contract: str
    text: str
    due_date: date
    amount: Decimal


def concluded_contracts(customer: Customer) -> QuerySet[Contract]:
    return customer.contracts.exclude(state__in=UNSIGNED)


def holds_of(insolvency: Estate) -> QuerySet[Hold]:
    assert insolvency.day
    return Hold.objects.filter(
        contract__customer=insolvency.customer_id,
        kind=Hold.Kind.INSOLVENCY,
        start=insolvency.day,
        lifted_on=None,
    )


def claims_to_file(insolvency: Estate, today: date, user: User | None = None) -> list[OlderClaim]:
    holds = visible(holds_of(insolvency), user)
    numbers = dict(holds.values_list("contract_id", "contract__number"))
    return [
        OlderClaim(claim.id, pk, numbers[pk], claim.text, claim.due_date, claim.amount)
        for pk, dues in sorted(load_dues(numbers, today).items())
        for hold in dues.holds
        if hold.before == insolvency.day and (held := hold.parts(dues.claims))
        for claim in dues.claims
        if claim.id in held
    ]


def sum_of(claims: Iterable[OlderClaim]) -> Decimal:
    return sum((claim.amount for claim in claims), ZERO)


def unbilled_before(insolvency: Estate) -> QuerySet[Contract]:
    """The contracts with days before the opening that no issued bill covers."""
    assert insolvency.day
    contracts = Contract.objects.filter(customer=insolvency.customer_id)
    live = Invoice.objects.live().for_supply().filter(contract__in=contracts)
    billed = list(live.values_list("contract_id", "first_day", "last_day"))
    lacking = []
    for pk, facts in load_facts(contracts.values_list("pk", flat=True)).items():
        last_day = min(insolvency.day - DAY, facts.supply_end or date.max)
        own = [Period(first, last) for of, first, last in billed if of == pk and first and last]
        if schedule.gaps_before(facts, last_day + DAY, own):
            lacking.append(pk)
    return contracts.filter(pk__in=lacking)


def unfiled() -> QuerySet[Estate]:
    """The running insolvencies for which nothing has been filed."""
    return Estate.objects.filter(kind=Estate.Kind.INSOLVENCY, ended_on=None, filed_on=None)


def held_post(customer: Customer) -> QuerySet[Message]:
    return Message.objects.filter(customer_id=customer.pk, state=Message.State.HELD)


def heirs_to_find(today: date) -> QuerySet[Customer]:
    return without_heirs().filter(_post_waits() | _unfinished(today))


def addresses_to_ask_for(today: date) -> QuerySet[Customer]:
    """Of one who gets e-mail, only once a letter waits. After a death, the heirs come first."""
    by_post = Q(pk__in=unreachable().values("pk")) & _unfinished(today)
    return without_address().exclude(pk__in=without_heirs()).filter(_post_waits() | by_post)


def _post_waits() -> Q:
    held = Message.objects.filter(customer_id=OuterRef("pk"), state=Message.State.HELD)
    return Q(Exists(held.exclude(document=None)))


def _unfinished(today: date) -> Q:
    own = Q(customer=OuterRef("pk"))
    return (
        Q(Exists(Contract.objects.filter(own, state__in=RUNNING)))
        | Q(Exists(OpenItem.objects.filter(contract__customer=OuterRef("pk"))))
        | Q(Exists(due_final_bills(today).filter(own)))
    )
