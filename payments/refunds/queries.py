from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Max, Sum

from billing.account.dues import load_dues
from billing.account.models import OpenItem
from core.chunks import chunks
from customers.mandates.models import Mandate
from customers.mandates.queries import Payer, mandates_for
from networks.models import Supplier
from payments.refunds.models import RefundAccount, RefundItem


@dataclass(frozen=True, slots=True)
class Candidate:
    """A contract whose credit waits to be paid out."""

    contract_id: int
    contract_number: str
    customer_id: int
    amount: Decimal
    due_date: date
    account: RefundAccount | Mandate | None
    obstacle: str


def candidates(supplier: Supplier, today: date) -> Iterator[Candidate]:
    rows = (
        OpenItem.objects.refundable()
        .filter(supplier=supplier)
        .values_list("contract_id", "contract__number", "contract__customer_id")
        .annotate(Sum("amount"), Max("due_date"))
        .order_by("contract_id")
    )
    for chunk in chunks(rows):
        ids = [row[0] for row in chunk]
        mandates = mandates_for(Payer(row[1], row[2], supplier.pk) for row in chunk)
        accounts = {a.contract_id: a for a in RefundAccount.objects.filter(contract_id__in=ids)}
        dues = load_dues(ids, today)
        returned = RefundItem.objects.filter(contract_id__in=ids, state=RefundItem.State.RETURNED)
        failed = set(returned.values_list("contract_id", "iban"))
        for pk, number, customer_id, amount, due_date in chunk:
            account = accounts.get(pk) or mandates.get(number)
            if dues[pk].arrears(today):
                obstacle = "Es gibt überfällige Forderungen: bitte zuerst verrechnen"
            elif any(bill.paid_out or bill.unpaid > 0 for bill in dues[pk].cancelled):
                obstacle = "Eine stornierte Rechnung ist noch nicht ersetzt"
            elif account is None:
                obstacle = "Es ist kein Konto bekannt"
            elif isinstance(account, Mandate) and (pk, account.iban) in failed:
                obstacle = "Eine Überweisung auf dieses Konto kam zurück"
            elif isinstance(account, Mandate) and account.state != Mandate.State.ACTIVE:
                obstacle = f"Das Konto des Mandats ist fraglich: {account.state_reason}"
            else:
                obstacle = ""
            yield Candidate(pk, number, customer_id, -amount, due_date, account, obstacle)
