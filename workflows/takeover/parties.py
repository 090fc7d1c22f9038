"""The customers and supply points that the rows name."""

from collections.abc import Callable
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from simple_history.utils import bulk_create_with_history, bulk_update_with_history

from billing.invoices.models import Invoice
from core import validators
from core.errors import Refused
from core.imports.importer import Run
from core.imports.lookups import by_number
from core.tables.questions import Unanswered
from customers.models import Customer
from customers.names import salutation_of
from customers.operations import check_customer, save_customer, settle_name
from networks.models import SupplyPoint
from workflows.takeover import addresses
from workflows.takeover.items import Differs, Item, differences, passing

_PRINTED = ("name", "street", "postcode", "city", "country")
_HOUSE = {"supply_street": "street", "supply_postcode": "postcode", "supply_city": "city"}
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
    values = {key: item[key] for key in (*_PRINTED, "kind", *_CONTACT)}
    values["vat_id"] = validators.compact(item["vat_id"] or "")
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


def _require_uninvoiced(subject: str, field: str, **whose: int) -> None:
    if invoice := Invoice.objects.live().filter(**whose).first():
        raise Differs(
            f"Die bisherige Angabe steht schon auf der Rechnung {invoice.number}. Bitte ändern Sie "
            f"sie auf der Seite von {subject}.",
            field=field,
        )


def _new_customer(number: str, item: Item, values: dict[str, Any]) -> Customer:
    customer = Customer(
        number=number,
        representative=item["contact"] or "",
        salutation="" if item["contact"] else salutation_of(item["salutation"] or ""),
        first_name=item["first_name"][:100],
        last_name=item["last_name"][:100],
        **({"kind": item["likely_kind"]} if item["likely_kind"] else {}) | values,
    )
    settle_name(customer)
    check_customer(customer)
    return customer


def take_customers(run: Run, items: list[Item]) -> None:
    customers = by_number(Customer.objects.all(), (i["customer"] or i["contract"] for i in items))
    foreign = foreign_numbers(run, customers)
    run.journal.keep(Customer.objects.filter(pk__in=[c.pk for c in customers.values()]))
    completed: dict[int, Customer] = {}
    settled: set[int] = set()

    def compare(item: Item, customer: Customer, values: dict[str, Any]) -> None:
        subject = f"Kunde {customer.number}"
        is_same = values["name"] == customer.name
        stored = {key: getattr(customer, key) for key in values if getattr(customer, key)}
        moved = is_same and values["street"] != customer.street
        hint = _OWN_ADDRESS if moved and not item["supply_street"] else ""
        may_correct = run.updates and run.journal.is_older(customer) and customer.pk not in settled
        changes = differences(run if may_correct else None, item, subject, values, stored, hint)
        if printed := [key for key in changes if key not in _CONTACT]:
            _require_uninvoiced(subject, printed[0], contract__customer=customer.pk)
        if changes and not item["supply_street"]:
            item.former_address = customer.address
        for key in {*changes, *(values.keys() - stored.keys())}:
            setattr(customer, key, values[key])
            item.is_completed = True
            if customer.pk:
                completed[customer.pk] = customer
        if changes:
            customer._history_user = run.actor  # type: ignore[attr-defined]
            save_customer(completed.pop(customer.pk))
        settled.add(customer.pk)

    def take(item: Item) -> None:
        number = number_in(run, item, "customer", foreign)
        values = _customer_values(item)
        if number not in customers:
            customers[number] = _new_customer(number, item, values)
        elif item["has_address"] or not item["supply_street"]:
            compare(item, customers[number], values)
        else:  # The sheet has only the houses, and this is a further one of the customer's.
            own = {key: values[key] for key in values if key not in _PRINTED[1:]}
            compare(item, customers[number], own | {"street": customers[number].street})
        item.customer = customers[number]

    passing(items, take)
    new = [customer for customer in customers.values() if not customer.pk]
    bulk_create_with_history(new, Customer, default_user=run.actor)
    run.journal.claim(Customer.objects.filter(pk__in=[customer.pk for customer in new]))
    if completed:
        changed = list(completed.values())
        bulk_update_with_history(changed, Customer, list(_CONTACT), default_user=run.actor)


def take_supply_points(run: Run, items: list[Item]) -> None:
    numbers = (item["supply_point"] or item["contract"] for item in items)
    points = by_number(SupplyPoint.objects.all(), numbers)
    foreign = foreign_numbers(run, points)
    settled: set[int] = set()

    def compare(item: Item, point: SupplyPoint) -> None:
        # Not with the customer's address: a successor may well live elsewhere.
        given = {key: item[key] for key in _HOUSE}
        if item.former_address == point.address:
            given = {key: item[name] for key, name in _HOUSE.items()}
        subject = f"Abnahmestelle {point.number}"
        stored = {key: getattr(point, name) for key, name in _HOUSE.items()}
        may_correct = run.updates and run.journal.is_older(point) and point.pk not in settled
        if changes := differences(run if may_correct else None, item, subject, given, stored):
            _require_uninvoiced(subject, min(changes), contract__supply_point=point.pk)
            run.journal.keep(SupplyPoint.objects.filter(pk=point.pk))
            for key, value in changes.items():
                setattr(point, _HOUSE[key], value)
            point._history_user = run.actor  # type: ignore[attr-defined]
            point.save()
            item.is_completed = True
        settled.add(point.pk)

    def take(item: Item) -> None:
        number = number_in(run, item, "supply_point", foreign)
        if number in points:
            compare(item, points[number])
        else:
            points[number] = _new_supply_point(number, item)
        item.supply_point = points[number]

    passing(items, take)
    new = [point for point in points.values() if not point.pk]
    bulk_create_with_history(new, SupplyPoint, default_user=run.actor)
    run.journal.claim(SupplyPoint.objects.filter(pk__in=[point.pk for point in new]))


def _new_supply_point(number: str, item: Item) -> SupplyPoint:
    customer = item.customer
    if item["lacks_town"]:
        raise Unanswered(addresses.NO_TOWN, field="supply_postcode")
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
