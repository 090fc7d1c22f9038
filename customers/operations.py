from django.core.exceptions import ValidationError
from django.db import transaction

from core import numbering
from core.errors import Refused
from core.validators import validate_postcode
from customers.models import Customer


@transaction.atomic
def save_customer(customer: Customer) -> Customer:
    check_customer(customer)
    customer.number = customer.number or numbering.free_number(Customer, "K")
    customer.save()
    return customer


def require_unerased(customer: Customer) -> None:
    if customer.erased_on:
        raise Refused(f"Der Kunde {customer.number} ist gelöscht. Bitte legen Sie einen neuen an.")


def check_customer(customer: Customer) -> None:
    """The rules that span fields. Asks the database nothing."""
    require_unerased(customer)
    invoice_address = ("invoice_street", "invoice_postcode", "invoice_city")
    missing = [name for name in invoice_address if not getattr(customer, name)]
    if 0 < len(missing) < len(invoice_address):
        raise Refused("Zur Rechnungsanschrift gehören Straße, PLZ und Ort.", field=missing[0])
    for prefix in ("", "invoice_"):
        postcode = getattr(customer, f"{prefix}postcode")
        if postcode and getattr(customer, f"{prefix}country") == "DE":
            try:
                validate_postcode(postcode)
            except ValidationError as error:
                raise Refused(error.messages[0], field=f"{prefix}postcode") from None
    if customer.delivery == Customer.Delivery.EMAIL:
        if not customer.email:
            raise Refused("Für die Zustellung per E-Mail fehlt die Adresse.", field="email")
        if not customer.gets_email:
            raise Refused(
                "Ein Privatkunde bekommt Rechnungen nur mit seiner Einwilligung per E-Mail. "
                "Bitte tragen Sie deren Datum ein.",
                field="email_consent_on",
            )
