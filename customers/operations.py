from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from core import numbering
from core.errors import Refused
from core.models import Actor
from core.validators import validate_postcode
from customers.addresses import Address
from customers.models import Customer
from customers.names import Name, split_name
from customers.post import review_post

_SET_ELSEWHERE = ("estate", "left_place", "no_dunning_until")
_LONGEST_NAME = 200


@transaction.atomic
def save_customer(customer: Customer) -> Customer:
    """Letters that wait in the outbox follow a new address."""
    settle_name(customer)
    check_customer(customer)
    customer.number = customer.number or numbering.free_number(Customer, "K")
    is_stored = not customer._state.adding
    if is_stored:
        lock_customer(customer, fields=_SET_ELSEWHERE)
    customer.save()
    if is_stored:
        review_post(customer, today=timezone.localdate())
    return customer


def settle_name(customer: Customer) -> None:
    """Makes a missing name from its parts, or the parts from the name. Saves nothing.

    Parts that belong to an earlier name go, and the salutation with them.
    """
    parts = customer.name_parts
    if not customer.name:
        if not parts.last:
            raise Refused("Bitte nennen Sie den Nachnamen oder den ganzen Namen.", field="name")
        if len(parts.whole) > _LONGEST_NAME:
            raise Refused("Vor- und Nachname sind zusammen zu lang.", field="last_name")
        customer.name = parts.whole
    elif not parts.fits(customer.name):
        is_person = customer.is_consumer and customer.form == Customer.Form.SINGLE
        found = split_name(customer.name) if is_person else Name()
        customer.salutation = found.salutation or ("" if parts.last else parts.salutation)
        customer.first_name, customer.last_name = found.first, found.last


def lock_customer(customer: Customer, fields: tuple[str, ...] | None = None) -> None:
    """Locks the row and reads it afresh. Take the locks of contracts first."""
    locking = Customer.objects.select_for_update(no_key=True)
    customer.refresh_from_db(fields=fields, from_queryset=locking)


def save_with_history(customer: Customer, actor: Actor) -> None:
    customer._history_user = actor  # type: ignore[attr-defined]
    customer.save()


def check_address(address: Address, *, prefix: str = "") -> None:
    """`prefix` begins the names of the form's fields."""
    for name, most in (("street", 140), ("postcode", 10), ("city", 100)):
        if not (text := getattr(address, name).strip()):
            raise Refused("Zur Anschrift gehören Straße, PLZ und Ort.", field=f"{prefix}{name}")
        if len(text) > most:
            raise Refused(f"Hier passen höchstens {most} Zeichen.", field=f"{prefix}{name}")
    _check_postcode(address.postcode, address.country, field=f"{prefix}postcode")


def _check_postcode(postcode: str, country: str, *, field: str) -> None:
    if postcode and country == "DE":
        try:
            validate_postcode(postcode)
        except ValidationError as error:
            raise Refused(error.messages[0], field=field) from None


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
        field = f"{prefix}postcode"
        _check_postcode(
            getattr(customer, field), getattr(customer, f"{prefix}country"), field=field
        )
    if customer.delivery == Customer.Delivery.EMAIL:
        if not customer.email:
            raise Refused("Für die Zustellung per E-Mail fehlt die Adresse.", field="email")
        if customer.is_consumer and not customer.email_consent_on:
            raise Refused(
                "Ein Privatkunde bekommt Rechnungen nur mit seiner Einwilligung per E-Mail. "
                "Bitte tragen Sie deren Datum ein.",
                field="email_consent_on",
            )
