"""What a contract owes on a day, and why. Every paper that asks for money takes its figure here."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from billing.account import providers, replacements
from billing.account.allocation import Place, Rank
from billing.account.deferrals import Deferral, deferred_parts
from billing.account.models import RANKS, OpenItem
from billing.account.replacements import Cancelled
from billing.content import DeferralReason
from core.money import ZERO

_WHY: dict[DeferralReason, str] = {
    "dispute": "Bestritten",
    "payment_plan": "Ratenplan",
    "insolvency": "Insolvenzforderung",
    "rebill": "Wartet auf die neue Rechnung",
}


@dataclass(slots=True)
class Claim:
    id: int
    kind: str
    text: str
    amount: Decimal
    """What is open on the account."""
    due_date: date
    service_day: date | None
    parent_id: int | None
    announced_on: date | None
    place: Place
    at_bank: Decimal = ZERO
    """What debits that are ordered already will pay of it."""
    deferred: Decimal = ZERO
    deferred_for: DeferralReason | None = None
    maybe_paid: bool = False
    """A bank line that waits for a clerk may be its payment."""

    @property
    def is_principal(self) -> bool:
        return self.place.rank == Rank.PRINCIPAL

    @property
    def payable(self) -> Decimal:
        """What the customer may be asked for."""
        return max(self.amount - self.at_bank - self.deferred, ZERO)

    @property
    def remark(self) -> str:
        """Why less is asked for than is open, in German."""
        if self.deferred_for:
            return _WHY[self.deferred_for]
        return "Wird eingezogen" if self.at_bank else ""


@dataclass(frozen=True, slots=True)
class Credit:
    id: int
    kind: str
    amount: Decimal
    """Positive."""
    date: date
    is_untouched: bool
    to_refund: bool


@dataclass(frozen=True, slots=True)
class Debit:
    """A direct debit that is ordered, and not booked yet."""

    claim_id: int
    amount: Decimal
    successor_id: int | None
    """The bill in which its claim lives on."""
    is_promised: bool = False
    """That bill has promised to refund what is left of it."""


@dataclass(slots=True)
class Dues:
    claims: list[Claim] = field(default_factory=list)
    """In the order in which they are paid."""
    credits: list[Credit] = field(default_factory=list)
    debits: list[Debit] = field(default_factory=list)
    holds: list[Deferral] = field(default_factory=list)
    cancelled: list[Cancelled] = field(default_factory=list)
    unassigned: Decimal = ZERO
    """Money at the bank that may be this contract's and waits for a clerk."""
    surplus_at_bank: Decimal = ZERO
    """What the debits will bring beyond all claims."""
    surplus_set_off: Decimal = ZERO
    """What invoices that are not booked yet take of that."""

    def arrears(self, today: date) -> Decimal:
        return sum((claim.payable for claim in self.claims if claim.due_date < today), ZERO)

    def free_credits(self) -> list[Credit]:
        """Without what is kept for the replacement of a cancelled bill."""
        kept = replacements.kept_for(self.cancelled)
        rests = (replace(one, amount=one.amount - kept[one.id]) for one in self.credits)
        return [credit for credit in rests if credit.amount > 0]

    @property
    def credit(self) -> Decimal:
        return sum((credit.amount for credit in self.free_credits()), ZERO)

    def assess(self) -> None:
        """Works out, for each claim, why it is not asked for in full."""
        for claim in self.claims:
            claim.at_bank, claim.deferred, claim.deferred_for = ZERO, ZERO, None
        if self.holds or self.cancelled:
            waiting = [deferral for bill in self.cancelled for deferral in bill.deferrals()]
            parts = deferred_parts(self.claims, [*self.holds, *waiting])
            for claim in self.claims:
                claim.deferred, claim.deferred_for = parts.get(claim.id, (ZERO, None))
        self._expect_debits()
        self._doubt()

    def _expect_debits(self) -> None:
        """As the ledger will book them: their own claim, its successor, then any other."""
        surplus, waiting = ZERO, {bill.claim_id for bill in self.cancelled}
        for debit in self.debits:
            left = debit.amount
            own = [claim for claim in self.claims if claim.id == debit.claim_id]
            own += [claim for claim in self.claims if claim.place.debt_id == debit.successor_id]
            for claim in own:
                part = min(left, claim.amount - claim.at_bank)
                claim.at_bank, left = claim.at_bank + part, left - part
            if debit.successor_id not in waiting and not debit.is_promised:
                surplus += left
        surplus = max(surplus - self.surplus_set_off, ZERO)
        for claim in self.claims if surplus else ():
            part = min(surplus, claim.payable)
            claim.at_bank, surplus = claim.at_bank + part, surplus - part
        self.surplus_at_bank = surplus

    def _doubt(self) -> None:
        """The claim of just that amount, or else the oldest as far as the money goes."""
        left = self.unassigned
        for claim in sorted(self.claims, key=lambda claim: claim.payable != left) if left else ():
            claim.maybe_paid = left > 0 and claim.payable > 0
            left -= claim.payable


def dues_of(contract_id: int, today: date) -> Dues:
    return load_dues([contract_id], today)[contract_id]


def load_dues(contract_ids: Collection[int], today: date) -> dict[int, Dues]:
    """By contract id, in a fixed number of queries."""
    dues = {pk: Dues() for pk in contract_ids}
    _add_items(dues)
    _add_debits(dues)
    for pk, holds in providers.deferrals_on(contract_ids, today).items():
        dues[pk].holds = holds
    for pk, cancelled in replacements.cancelled_bills(contract_ids).items():
        dues[pk].cancelled = cancelled
    for provide in providers.unassigned_credits:
        for pk, amount in provide(contract_ids).items():
            dues[pk].unassigned += amount
    for own in dues.values():
        own.assess()
    return dues


def _add_items(dues: dict[int, Dues]) -> None:
    rows = OpenItem.objects.filter(contract_id__in=dues).values_list(
        *("contract_id", "pk", "kind", "amount", "due_date", "to_refund"),
        *("entry__text", "entry__amount", "entry__date", "entry__service_day"),
        *("entry__announced_on", "entry__parent_id", "entry__parent__due_date"),
    )
    for contract_id, pk, kind, amount, due, to_refund, text, whole, day, *rest in rows:
        service_day, announced_on, parent_id, parent_due = rest
        if amount < 0:
            credit = Credit(pk, kind, -amount, day, amount == whole, to_refund)
            dues[contract_id].credits.append(credit)
            continue
        place = Place(parent_due or due, parent_id or pk, RANKS.get(kind, Rank.PRINCIPAL), pk)
        dues[contract_id].claims.append(
            Claim(pk, kind, text, amount, due, service_day, parent_id, announced_on, place)
        )
    for own in dues.values():
        own.claims.sort(key=lambda claim: claim.place)
        own.credits.sort(key=lambda credit: (credit.date, credit.id))


def _add_debits(dues: dict[int, Dues]) -> None:
    debits = [debit for provide in providers.debits_at_bank for debit in provide(dues.keys())]
    open_amounts = {claim.id: claim.amount for own in dues.values() for claim in own.claims}
    bills = replacements.successors(
        {claim_id for _, claim_id, amount in debits if open_amounts.get(claim_id, ZERO) < amount}
    )
    for contract_id, claim_id, amount in debits:
        bill = bills.get(claim_id)
        is_promised = bool(bill and replacements.promises_refund(bill))
        dues[contract_id].debits.append(
            Debit(claim_id, amount, bill.pk if bill else None, is_promised)
        )
