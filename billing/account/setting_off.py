"""Books what a new invoice's first page says about the account."""

from decimal import Decimal

from billing.account import replacements, write_offs
from billing.account.absorption import Absorbed
from billing.account.ledger import Item, Ledger
from billing.account.models import Entry
from billing.content import InvoiceContent
from core.money import ZERO


def set_off(ledger: Ledger, content: InvoiceContent, claim: Item, absorbed: Absorbed) -> Decimal:
    """Returns what stays to pay. `claim` is the invoice's entry, just posted."""
    entry, account = claim.entry, content.account
    funds = _funds(ledger, claim, account.credit)
    carried = _carry_over(ledger, entry, funds, absorbed.paid_out) if absorbed.paid_out else []
    funds.pay([*carried, claim])
    to_write_off = account.written_off
    for item in (claim, *carried):
        if (amount := min(to_write_off, item.amount)) > 0:
            text = f"Ausbuchung: {item.entry.text} (von der ersetzten Rechnung übernommen)"
            write_offs.write_off(ledger, item.entry, amount, text=text, day=entry.date)
            to_write_off -= amount
    still_open = sum((item.amount for item in (*carried, claim) if item.amount > 0), ZERO)
    against_arrears = account.against_arrears
    for credit, left in funds.left():
        before, at_most = credit.amount, min(left, against_arrears)
        if absorbed.insolvency:
            claims = ledger.claims(entry.contract_id)
            older = absorbed.insolvency.parts(claims)
            ledger.pay(credit, [one for one in claims if one.id in older], at_most=at_most)
        else:
            ledger.pay_arrears(credit, entry.date, at_most=at_most)
        against_arrears -= credit.amount - before
    for credit, left in funds.left():
        if content.payment.method != "refund" and not absorbed.insolvency:
            ledger.pay_undeferred(credit, at_most=left)
        ledger.set_to_refund(credit, content.payment.method == "refund")
    return min(still_open, max(content.due, ZERO))


class _Funds:
    """Credits, each with the part of it that the invoice may spend."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._spared: list[tuple[Item, Decimal]] = []

    def add(self, credit: Item, amount: Decimal) -> None:
        self._spared.append((credit, -credit.amount - amount))

    def left(self) -> list[tuple[Item, Decimal]]:
        rests = ((credit, -credit.amount - spared) for credit, spared in self._spared)
        return [(credit, rest) for credit, rest in rests if rest > 0]

    def pay(self, claims: list[Item], sparing: dict[int, Decimal] | None = None) -> None:
        for credit, rest in self.left():
            self._ledger.pay(credit, claims, at_most=rest, sparing=sparing)


def _funds(ledger: Ledger, claim: Item, amount: Decimal) -> _Funds:
    """The invoice's own credit, and `amount` of the others, oldest first."""
    funds, contract_id = _Funds(ledger), claim.entry.contract_id
    if claim.amount < 0:
        funds.add(claim, -claim.amount)
    kept = replacements.kept_for(ledger.cancelled(contract_id))
    for credit in ledger.credits(contract_id) if amount else ():
        if credit is not claim and (part := min(amount, -credit.amount - kept[credit.id])) > 0:
            funds.add(credit, part)
            amount -= part
    return funds


def _carry_over(
    ledger: Ledger, bill: Entry, funds: _Funds, paid_out: dict[int, Decimal]
) -> list[Item]:
    """Pays again what the replaced invoice's credit had paid.

    What the funds do not cover becomes a part of the new invoice, and is due with it.
    """
    claims = [claim for claim in ledger.claims(bill.contract_id) if claim.id in paid_out]
    sparing = {claim.id: claim.amount - paid_out[claim.id] for claim in claims}
    funds.pay(claims, sparing)
    if not (rest := sum((claim.amount - sparing[claim.id] for claim in claims), ZERO)):
        return []
    common = {
        "contract_id": bill.contract_id,
        "kind": Entry.Kind.CARRY_OVER,
        "date": bill.date,
        "reference": bill.reference,
        "invoice_id": bill.invoice_id,
    }
    credit, claim = ledger.post(
        [
            Entry(amount=-rest, text=f"Übertrag auf {bill.text}", **common),
            Entry(
                amount=rest,
                text=f"{bill.text}: zu viel gutgeschrieben",
                due_date=bill.due_date,
                announced_on=bill.announced_on,
                parent=bill,
                **common,
            ),
        ]
    )
    ledger.pay(credit, claims, sparing=sparing)
    return [claim]
