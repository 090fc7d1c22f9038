"""What a bill says on its first page: how its balance is settled, and the new instalment."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from billing.account.invoices import settled_by
from billing.account.models import ADVANCES, Entry, OpenItem
from billing.content import NextInstalment, Payment
from billing.instalments.on_bills import Bill, next_instalments
from billing.instalments.queries import rules_by_supplier
from core import german
from core.money import ZERO
from customers.mandates.queries import DebitDetails, Payer, debit_details


@dataclass(frozen=True, slots=True)
class Settlement:
    payment: Payment
    next_instalment: NextInstalment | None
    notes: tuple[str, ...]


@dataclass(slots=True)
class _Account:
    """The rest of the account, apart from the instalments that the bill settles."""

    arrears: Decimal = ZERO
    credit: Decimal = ZERO
    closed: Decimal = ZERO


def settle(bills: Sequence[Bill], *, today: date) -> list[Settlement]:
    rules = rules_by_supplier()
    debits = debit_details(
        {Payer(b.facts.number, b.facts.customer_id, b.facts.supplier_id) for b in bills}, on=today
    )
    settlements = []
    instalments = next_instalments(bills, today=today)
    for bill, account, instalment in zip(bills, _accounts(bills, today), instalments, strict=True):
        can_offset = account.arrears > 0 or bool(
            rules[bill.facts.supplier_id].offset_credits
            and instalment
            and instalment.gross >= -bill.balance
        )
        payment = _payment(bill, debits.get(bill.facts.number), can_offset, today)
        settlements.append(Settlement(payment, instalment, _notes(account, bill)))
    return settlements


def _accounts(bills: Sequence[Bill], today: date) -> list[_Account]:
    items = defaultdict(list)
    for contract_id, *item in OpenItem.objects.filter(
        contract_id__in={bill.facts.id for bill in bills}, to_refund=False
    ).values_list("contract_id", "kind", "amount", "due_date", "entry__service_day"):
        items[contract_id].append(item)
    accounts = []
    for bill in bills:
        account = _Account()
        settled = bill.period and settled_by(bill.facts, bill.period)
        for kind, amount, due, service_day in items[bill.facts.id]:
            if amount < 0:
                account.credit -= amount
            elif kind in ADVANCES and settled and service_day in settled:
                account.closed += amount
            elif due < today or kind == Entry.Kind.REFUND:
                account.arrears += amount
        accounts.append(account)
    return accounts


def _payment(bill: Bill, debit: DebitDetails | None, can_offset: bool, today: date) -> Payment:
    if bill.balance > 0 and debit:
        return Payment("debit", debit.first_day(today, bill.due_date), debit.iban, debit.reference)
    if bill.balance > 0:
        return Payment("transfer", bill.due_date)
    if bill.balance == 0:
        return Payment("none")
    if can_offset:
        return Payment("offset")
    days = bill.facts.terms_on(today).credit_days
    due = today + timedelta(days=days) if days else bill.due_date
    return Payment("refund", due, debit.iban if debit else "")


def _notes(account: _Account, bill: Bill) -> tuple[str, ...]:
    notes = []
    if account.closed:
        notes.append(
            f"Nicht gezahlte Abschläge von {german.euro(account.closed)} gehen in dieser Rechnung "
            "auf. Bitte zahlen Sie sie nicht mehr gesondert."
        )
    if account.credit and bill.balance > 0:
        notes.append(
            f"Ihr Konto weist außerdem ein Guthaben von {german.euro(account.credit)} aus. Wir "
            "verrechnen es mit dieser Rechnung; der zu zahlende Betrag sinkt entsprechend."
        )
    if account.arrears:
        notes.append(
            f"Außerhalb dieser Rechnung sind {german.euro(account.arrears)} überfällig."
            + (" Ihr Guthaben verrechnen wir zuerst damit." if bill.balance < 0 else "")
        )
    return tuple(notes)
