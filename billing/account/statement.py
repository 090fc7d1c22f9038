from datetime import date

from billing.account import queries
from billing.account.deposits import deposit_of
from billing.account.models import OpenItem
from contracts.models import Contract
from core.letters import render_document
from core.periods import Period


def statement_pdf(contract: Contract, period: Period, *, today: date) -> bytes:
    """The entries of the period, and what is open today."""
    items = OpenItem.objects.filter(contract=contract).select_related("entry")
    context = {
        "contract": contract,
        "statement": queries.statement(contract, period),
        "items": items.order_by("due_date", "pk"),
        "balance": queries.balance(contract),
        "deposit": deposit_of(contract).held,
        "today": today,
    }
    return render_document(
        "billing/account/statement.html",
        context,
        letterhead=contract.supply_point.network.supplier.letterhead(),
        title="Kontoauszug",
        reference=contract.number,
    )
