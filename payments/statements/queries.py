"""Suggestions for a bank line that the rules have left open."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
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
from payments.statements import cancellations, suggestions
from payments.statements.accounts import owners_by_account
from payments.statements.directory import contracts_of
from payments.statements.evidence import Rule
from payments.statements.matching import FEW, Share
from payments.statements.models import Assignment, BankLine
from payments.statements.own_orders import MAX_FEE, OwnBatch, OwnItem

_MOST = 8
_NEAR = timedelta(days=21)


@dataclass(frozen=True, slots=True)
class Suggestion:
    contract: Contract
    reasons: list[str]
    balance: Decimal
    share: Decimal | None = None
    """Its part of the line, if a split is suggested."""


def owners_of(line: BankLine, actor: Actor) -> list[int]:
    """Suppliers can share a bank account."""
    sharing = {line.supplier_id, *owners_by_account()[line.statement.account]}
    return list(
        visible(Supplier.objects.filter(pk__in=sharing), actor).values_list("pk", flat=True)
    )


def waiting_credits(
    contract_ids: Collection[int] | None = None, *, supplier_id: int | None = None
) -> dict[int, Decimal]:
    """By contract id, the sum of the open incoming lines that suggest the contract.

    A line that suggests several contracts counts in full for each. Others have no key.
    """
    waiting = BankLine.objects.filter(state=BankLine.State.OPEN, amount__gt=0, currency="EUR")
    lines = list(waiting.select_related("statement").order_by())
    sums: dict[int, Decimal] = defaultdict(Decimal)
    for line, reasons in zip(lines, _reasons(lines, contract_ids), strict=True):
        for pk in reasons:
            sums[pk] += line.amount
    wanted = sums.keys() if contract_ids is None else sums.keys() & set(contract_ids)
    contracts = Contract.objects.all() if supplier_id is None else contracts_of([supplier_id])
    return {
        pk: sums[pk]
        for chunk in chunks(wanted)
        for pk in contracts.filter(pk__in=chunk).values_list("pk", flat=True)
    }


def _reasons(
    lines: Sequence[BankLine], only: Collection[int] | None = None
) -> Iterator[dict[int, list[str]]]:
    """For each line, what points to which contract; with `only`, complete just for those.

    The amount alone counts if nothing else does, and few owe it.
    """
    suggestions.work_out([line for line in lines if not line.has_all_hints], only)
    blank = [line for line in lines if not line.hints and line.amount > 0]
    owners: dict[str, list[int]] = owners_by_account() if blank else {}
    owing = _few_owing({line.amount for line in blank}, only)
    for line in lines:
        reasons = defaultdict(list)
        for pk, rule in line.hints:
            reasons[pk].append(rule)
        if not reasons:
            for owner in {line.supplier_id, *owners.get(line.statement.account, ())}:
                reasons.update({pk: [str(Rule.AMOUNT)] for pk in owing[owner, line.amount]})
        yield reasons


def _few_owing(
    amounts: Collection[Decimal], only: Collection[int] | None
) -> defaultdict[tuple[int, Decimal], set[int]]:
    """By supplier id and amount, the contracts with such a claim, unless they are many."""
    if amounts and only is not None:
        theirs = (OpenItem.objects.filter(contract_id__in=chunk) for chunk in chunks(only))
        amounts = {
            a for rows in theirs for a in rows.values_list("amount", flat=True) if a in amounts
        }
    owing = defaultdict(set)
    for chunk in chunks(amounts):
        counted = OpenItem.objects.filter(amount__in=chunk).values_list("supplier", "amount")
        counted = counted.annotate(debtors=Count("contract", distinct=True))
        rare = {row[:2] for row in counted.filter(debtors__lte=FEW)}
        items = OpenItem.objects.filter(amount__in={amount for _, amount in rare})
        for supplier_id, amount, pk in items.values_list("supplier", "amount", "contract"):
            if (supplier_id, amount) in rare:
                owing[supplier_id, amount].add(pk)
    return owing


def suggested_contracts(line: BankLine, owners: list[int]) -> list[Suggestion]:
    """The likeliest first."""
    [reasons] = _reasons([line])
    loaded = contracts_of(owners).select_related("customer", "supply_point").in_bulk(reasons)
    owed, shares = balances(loaded), {pk: Decimal(share) for pk, share in line.split}
    return [
        Suggestion(loaded[pk], reasons[pk], owed[pk], shares.get(pk))
        for pk in reasons
        if pk in loaded
    ]


def suggested_split(line: BankLine) -> list[Share]:
    suggestions.work_out([] if line.has_all_hints else [line])
    return [Share(pk, Decimal(share)) for pk, share in line.split]


def suggested_credits(line: BankLine, asked: str = "") -> list[tuple[BankLine, list[str]]]:
    """The credits that a line may cancel, with what speaks for each. `asked` searches them all."""
    if asked:
        credits = cancellations.cancellable(line.statement.account)
        credits = credits.filter(amount=-line.amount, booked_on__lte=line.booked_on)
        fields = ["name", "purpose", "assignments__contract__number"]
        found = list(matching(credits, fields, asked).distinct()[:_MOST])
    else:
        found = cancellations.candidates([line])[line] if line.amount < 0 else []
    ranked = [(credit, cancellations.reasons_for(line, credit)) for credit in found]
    if not (asked or cancellations.says_cancellation(line)):
        ranked = [(credit, reasons) for credit, reasons in ranked if reasons]
    return sorted(ranked, key=lambda pair: -len(pair[1]))[:_MOST]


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
