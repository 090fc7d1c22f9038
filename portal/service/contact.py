from collections.abc import Mapping
from datetime import date
from typing import Any

from django.db import transaction

from core import audit
from core.models import User
from core.outbox.operations import queue_mail
from customers.models import Customer
from customers.operations import save_customer
from portal.accounts.mail import text_of
from portal.scope import supplier_of_login

CONTACT = ("street", "postcode", "city", "country", "phone", "email")
INVOICE_ADDRESS = (
    "invoice_name",
    "invoice_street",
    "invoice_postcode",
    "invoice_city",
    "invoice_country",
)
CHANGEABLE = (*CONTACT, "delivery", *INVOICE_ADDRESS)
"""Not the name: another name is another party to the contract."""


@transaction.atomic
def change_contact(
    customer: Customer, values: Mapping[str, Any], *, today: date, actor: User
) -> None:
    """Choosing e-mail is the consent of UStG § 14 (1); choosing post takes it back."""
    customer = Customer.objects.select_for_update().get(pk=customer.pk)
    old_email = customer.email
    for name in CHANGEABLE:
        setattr(customer, name, values[name])
    by_email = customer.delivery == Customer.Delivery.EMAIL
    customer.email_consent_on = (customer.email_consent_on or today) if by_email else None
    customer._history_user = actor  # type: ignore[attr-defined]
    save_customer(customer)
    audit.record(actor, customer, "Anschrift und Zustellung im Kundenportal gespeichert")
    if old_email and old_email.lower() != customer.email.lower():
        supplier = supplier_of_login(actor, customer)
        queue_mail(
            to=old_email,
            subject="Ihre E-Mail-Adresse wurde geändert",
            body=text_of(
                f"im Kundenportal wurde die E-Mail-Adresse zur Kundennummer {customer.number} "
                "geändert. An diese Adresse senden wir keine Post mehr. Waren Sie das nicht, "
                "melden Sie sich bitte gleich bei uns.",
                supplier=supplier,
            ),
            supplier=supplier,
        )
