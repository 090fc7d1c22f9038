"""Suggestions for a bank line that the rules have left open."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal

from django.db.models import Count, Q

from billing.account.models import OpenItem
from billing.account.queries import balances
from contracts.models import Contract
from core.access import visible
from core.chunks import chunks
from core.models import Actor
from core.search import matching
from networks.models import Supplier
from payments.debits.models import DebitBatch, DebitItem
from payments.refunds.models import RefundBatch, RefundItem
from payments.statements.directory import contracts_of
from payments.statements.models import Assignment, BankLine
from payments.statements.names import Names, words_of
from payments.statements.own_orders import MAX_FEE, OwnBatch, OwnItem

_MOST = 8
_FEW = 3
_NEAR = timedelta(days=21)


@dataclass(frozen=True, slots=True)
class Suggestion:
    contract: Contract
    reasons: list[str]
    balance: Decimal


def owners_of(line: BankLine, actor: Actor) -> list[int]:
    """Suppliers can share a bank account."""
    sharing = Supplier.objects.filter(Q(pk=line.supplier_id) | Q(iban=line.statement.account))
    return list(visible(sharing, actor).values_list("pk", flat=True))


def waiting_credits(
    contract_ids: Collection[int] | None = None, *, supplier_id: int | None = None
) -> dict[int, Decimal]:
    """By contract id, the sum of the open incoming lines that suggest the contract.

    A line that suggests several contracts counts in full for each. Others have no key.
    """
    waiting = BankLine.objects.filter(state=BankLine.State.OPEN, amount__gt=0, currency="EUR")
    lines = list(waiting.order_by())
    if not lines:
        return {}
    owners = list(Supplier.objects.values_list("pk", flat=True))
    names = Names(
        contracts_of(owners).values_list("pk", "customer__name"),
        words_of(line.as_entry() for line in lines),
    )
    owing = _few_owing(lines, owners)
    sums: dict[int, Decimal] = defaultdict(Decimal)
    for line in lines:
        suggested = {pk for pk, _ in line.hints}
        if len(named := names.in_full(f"{line.name} {line.purpose}")) <= _MOST:
            suggested |= named
        if not suggested and len(named := names.by_surname(line.name)) <= _FEW:
            suggested |= named
        for pk in suggested or owing.get(line.amount, ()):
            sums[pk] += line.amount
    wanted = sums.keys() if contract_ids is None else sums.keys() & set(contract_ids)
    contracts = contracts_of(owners if supplier_id is None else [supplier_id])
    return {
        pk: sums[pk]
        for chunk in chunks(wanted)
        for pk in contracts.filter(pk__in=chunk).values_list("pk", flat=True)
    }


def _few_owing(lines: Sequence[BankLine], owners: Collection[int]) -> dict[Decimal, set[int]]:
    """Who owes each line's amount. An amount that many owe says nothing, and is left out."""
    owing = defaultdict(set)
    for chunk in chunks({line.amount for line in lines}):
        items = OpenItem.objects.filter(supplier_id__in=owners, amount__in=chunk)
        counted = items.values("amount").annotate(debtors=Count("contract", distinct=True))
        rare = list(counted.filter(debtors__lte=_FEW).values_list("amount", flat=True))
        for amount, pk in items.filter(amount__in=rare).values_list("amount", "contract_id"):
            owing[amount].add(pk)
    return owing


def suggested_contracts(line: BankLine, owners: list[int]) -> list[Suggestion]:
    contracts = contracts_of(owners)
    reasons: dict[int, list[str]] = {pk: [rule] for pk, rule in line.hints}
    names = [word for word in line.name.replace(",", " ").split() if len(word) > 2]
    for name in dict.fromkeys([" ".join(names), *names[-1:], *names[:1]]):
        found = matching(contracts, ["customer__name"], name) if name else contracts.none()
        if 0 < len(pks := found.values_list("pk", flat=True)[: _MOST + 1]) <= _MOST:
            for pk in pks:
                reasons.setdefault(pk, []).append("Name")
            break
    same_amount = OpenItem.objects.filter(supplier_id__in=owners, amount=line.amount)
    owing = same_amount.values_list("contract_id", flat=True).distinct()
    # An amount that many owe says something only about those who are suggested anyway.
    few = list(owing[:4])
    for pk in few if len(few) < 4 else list(owing.filter(contract_id__in=reasons)):
        reasons.setdefault(pk, []).append("Betrag")
    best = sorted(reasons, key=lambda pk: -len(reasons[pk]))[:_MOST]
    loaded = contracts.select_related("customer", "supply_point").in_bulk(best)
    owed = balances(best)
    return [Suggestion(loaded[pk], reasons[pk], owed[pk]) for pk in best if pk in loaded]


def suggested_batches(line: BankLine, owners: list[int]) -> list[OwnBatch]:
    if line.is_return:
        return []
    model = DebitBatch if line.amount > 0 else RefundBatch
    amount = abs(line.amount)
    batches = model.objects.filter(
        supplier_id__in=owners, day__range=(line.booked_on - _NEAR, line.booked_on + _NEAR)
    )
    fitting = Q(total=amount)
    if not line.name:
        fitting |= Q(total__gt=amount, state=model.State.OPEN)
    return list(batches.filter(fitting)[:_MOST])


def suggested_returns(line: BankLine, owners: list[int], contract_ids: list[int]) -> list[OwnItem]:
    """Among these contracts' orders; without any, among all that fit the amount."""
    wanted = Q(batch__supplier_id__in=owners, batch__created_on__lte=line.booked_on)
    wanted &= ~Q(state=DebitItem.State.CANCELLED)
    if contract_ids:
        wanted &= Q(contract_id__in=contract_ids)
    elif not line.is_return:
        return []
    if line.amount > 0:
        refunds = RefundItem.objects.filter(wanted, amount=line.amount, returned_on__isnull=True)
        return list(refunds.select_related("batch", "contract").order_by("-pk")[:_MOST])
    debits = DebitItem.objects.filter(wanted, amount__range=(-line.amount - MAX_FEE, -line.amount))
    debits = debits.exclude(assignments__role=Assignment.Role.RETURN)
    return list(debits.select_related("batch", "contract").order_by("-pk")[:_MOST])
