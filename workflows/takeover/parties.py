"""The customers and supply points that the rows name."""

import re
from collections.abc import Callable
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from simple_history.utils import bulk_create_with_history, bulk_update_with_history

from core import validators
from core.errors import Refused
from core.imports.importer import Run
from core.imports.lookups import by_number
from customers.models import Customer
from customers.operations import check_customer
from networks.models import SupplyPoint
from workflows.takeover.items import Item, check_same, passing

_CONTACT = ("email", "phone", "vat_id", "leitweg_id")
_CHECKS: dict[str, Callable[[str], None]] = {
    "email": validate_email,
    "vat_id": validators.validate_vat_id,
    "leitweg_id": validators.validate_leitweg_id,
}
_OWN_ADDRESS = " Eine abweichende Anschrift der Abnahmestelle gehört in die Spalte „Lieferstraße“."


def foreign_numbers(run: Run, stored: dict[str, Any]) -> set[str]:
    """Those of the numbers whose records belong to a supplier that the user does not work for."""
    if not stored or run.actor is None or run.actor.sees_all_suppliers:
        return set()
    records = list(stored.values())
    found = type(records[0]).objects.filter(pk__in=[record.pk for record in records])
    own = set(run.visible(found).values_list("pk", flat=True))
    return {number for number, record in stored.items() if record.pk not in own}


def number_in(run: Run, item: Item, key: str, foreign: set[str]) -> str:
    if item[key] is None and run.table.has(key):
        raise Refused("Die Angabe fehlt.", field=key)
    number: str = item[key] or item["contract"]
    if number in foreign:
        raise Refused(f"Die Nummer „{number}“ ist bei einem anderen Versorger vergeben.", field=key)
    return number


def _customer_values(item: Item) -> dict[str, Any]:
    """By the name of the model's field, which is also the column's key; empty cells left out."""
    postcode = item["postcode"]
    if item["country"] in (None, "DE") and (found := re.fullmatch(r"(?:D-)?(\d{4,5})", postcode)):
        postcode = found[1].zfill(5)
    values = {
        "name": " ".join(filter(None, (item["first_name"], item["name"]))),
        "street": " ".join(filter(None, (item["street"], item["house_number"]))),
        "postcode": postcode,
        **{key: item[key] for key in ("city", "country", "kind", *_CONTACT)},
        "vat_id": validators.compact(item["vat_id"] or ""),
    }
    values = {key: value for key, value in values.items() if value}
    for key, value in values.items():
        limit = getattr(Customer._meta.get_field(key), "max_length", 0)
        if len(value) > limit:
            raise Refused(f"„{value}“ ist länger als {limit} Zeichen.", field=key)
        try:
            if key in _CHECKS:
                _CHECKS[key](value)
        except ValidationError as error:
            cause = f"„{value}“ ist keine E-Mail-Adresse." if key == "email" else error.messages[0]
            raise Refused(cause, field=key) from None
    return values


def take_customers(run: Run, items: list[Item]) -> None:
    customers = by_number(Customer.objects.all(), (i["customer"] or i["contract"] for i in items))
    foreign = foreign_numbers(run, customers)
    completed: dict[int, Customer] = {}

    def take(item: Item) -> None:
        number = number_in(run, item, "customer", foreign)
        values = _customer_values(item)
        if (customer := customers.get(number)) is None:
            customer = Customer(number=number, **values)
            check_customer(customer)
            customers[number] = customer
        else:
            stored = {key: getattr(customer, key) for key in values if getattr(customer, key)}
            moved = values["name"] == customer.name and values["street"] != customer.street
            hint = _OWN_ADDRESS if moved and not item["supply_street"] else ""
            check_same(f"Kunde {customer.number}", values, stored, hint)
            for key in values.keys() - stored.keys():
                setattr(customer, key, values[key])
                item.is_completed = True
                if customer.pk:
                    completed[customer.pk] = customer
        item.customer = customer

    passing(items, take)
    new = [customer for customer in customers.values() if not customer.pk]
    bulk_create_with_history(new, Customer, default_user=run.actor)
    if completed:
        changed = list(completed.values())
        bulk_update_with_history(changed, Customer, list(_CONTACT), default_user=run.actor)


def take_supply_points(run: Run, items: list[Item]) -> None:
    numbers = (item["supply_point"] or item["contract"] for item in items)
    points = by_number(SupplyPoint.objects.all(), numbers)
    foreign = foreign_numbers(run, points)

    def take(item: Item) -> None:
        number = number_in(run, item, "supply_point", foreign)
        if (point := points.get(number)) is None:
            point = points[number] = _new_supply_point(number, item)
        else:
            # Not the customer's address: a successor may well live elsewhere.
            stored = {
                "supply_street": point.street,
                "supply_postcode": point.postcode,
                "supply_city": point.city,
            }
            check_same(f"Abnahmestelle {point.number}", item.row.values, stored)
        item.supply_point = point

    passing(items, take)
    new = [point for point in points.values() if not point.pk]
    bulk_create_with_history(new, SupplyPoint, default_user=run.actor)


def _new_supply_point(number: str, item: Item) -> SupplyPoint:
    customer = item.customer
    postcode, city = item["supply_postcode"], item["supply_city"]
    elsewhere = postcode not in (None, customer.postcode) or city not in (None, customer.city)
    if elsewhere or customer.country != "DE":
        for key in ("supply_street", "supply_postcode", "supply_city"):
            if not item[key]:
                raise Refused(
                    "Liegt die Abnahmestelle an einem anderen Ort als der Kunde, "
                    "braucht sie Lieferstraße, Liefer-PLZ und Lieferort.",
                    field=key,
                )
    return SupplyPoint(
        number=number,
        network_id=item.tariff.network_id,
        street=item["supply_street"] or customer.street,
        postcode=postcode or customer.postcode,
        city=city or customer.city,
        building_type=item["building_type"] or "",
        dwellings=None if item["dwellings"] is None else int(item["dwellings"]),
        heated_area=item["heated_area"],
    )
