from typing import Any

from core.errors import Refused
from core.letters import render_document
from customers.mandates.models import Mandate
from customers.mandates.rules import STANDARD_NOTICE_DAYS
from customers.models import Customer


def mandate_form(customer: Customer, supplier: Any, mandate: Mandate | None = None) -> bytes:
    """The form to sign: blank, or filled in with a mandate that was given in another way."""
    if not supplier.creditor_id:
        raise Refused(
            f"Für {supplier.name} fehlt die Gläubiger-ID. Bitte tragen Sie sie beim Versorger ein."
        )
    named = mandate.coverage.all() if mandate and not mandate.covers_all else ()
    return render_document(
        "customers/pdf/mandate.html",
        {
            "customer": customer,
            "supplier": supplier,
            "mandate": mandate,
            "contract_numbers": [row.contract_number for row in named],
            "notice_days": mandate.notice_days if mandate else STANDARD_NOTICE_DAYS,
        },
        letterhead=supplier.letterhead(),
        title="SEPA-Lastschriftmandat",
        reference=customer.number,
    )
