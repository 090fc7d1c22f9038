from collections.abc import Sequence
from datetime import datetime, time, timedelta
from decimal import Decimal
from typing import Any

from django.utils import timezone

from contracts.models import Contract
from contracts.queries.finding import conditions_on
from core import registry
from core.models import User
from core.money import rounded
from core.rights import Role
from meters.models import Reading
from office.demo.stage import Demo
from workflows.requests.models import CustomerRequest
from workflows.requests.operations import NewRequest, answer, file_request

Kind = CustomerRequest.Kind

_AMONG = 24
_MANAGED = 6


def open_the_portal(demo: Demo) -> None:
    in_supply = Contract.objects.filter(state=Contract.State.IN_SUPPLY).order_by("pk")
    some = list(in_supply.select_related("customer", "supply_point__network__supplier")[:_AMONG])
    if not some:
        return

    def worth_a_look(contract: Contract) -> tuple[bool, bool, int]:
        readings = Reading.objects.filter(installation__supply_point=contract.supply_point)
        return contract.pk not in demo.debtor_ids, contract.customer.is_consumer, readings.count()

    own = max(some, key=worth_a_look)
    others = [one for one in some if one != own and one.supplier == own.supplier]
    managed = others[:_MANAGED] or [own]
    _login(demo, "kunde@example.org", [own], "Kundenportal unter /portal/")
    _login(demo, "verwaltung@example.org", managed, "Kundenportal, als Hausverwaltung")

    question = _ask(demo, own, Kind.MESSAGE, 12, text="Wann wird unser Zähler getauscht?")
    reply = "Erst zum Ende der Eichfrist. Wir melden uns vier Wochen vorher mit einem Termin."
    done = CustomerRequest.State.DONE
    answer(question, state=done, text=reply, now=_at(demo, 11), actor=demo.clerk, mail=False)
    if agreed := conditions_on(own, demo.today).capacity_kw:
        lower = rounded(agreed * Decimal("0.8"), 0)
        text = "Wir haben das Dach gedämmt und die Fenster erneuert."
        _ask(demo, own, Kind.CAPACITY, 3, capacity_kw=lower, text=text)
    text = "Seit gestern Abend bleibt das Wasser lauwarm."
    _ask(demo, managed[0], Kind.FAULT, 1, text=text, sender_phone="030 23125 101")
    _ask(
        demo,
        managed[-1],
        Kind.MOVE,
        2,
        wanted_on=demo.today + timedelta(days=45),
        successor_name="Nele Nachfolger",
        successor_street="Beispielallee 3",
        successor_postcode="01234",
        successor_city="Musterstadt",
    )


def _login(demo: Demo, email: str, contracts: Sequence[Contract], purpose: str) -> None:
    user = User.objects.create_user(email, email, demo.password, role=Role.CUSTOMER)
    for contract in contracts:
        for grant in registry.portal_access:
            grant(user, contract.customer_id, contract.supplier.pk)
    demo.logins.append((email, purpose))


def _ask(
    demo: Demo, contract: Contract, kind: str, days_ago: int, **stated: Any
) -> CustomerRequest:
    new = NewRequest(
        kind=kind,
        supplier=contract.supplier,
        contract=contract,
        sender_name=contract.customer.name,
        **stated,
    )
    return file_request(new, now=_at(demo, days_ago), actor=None)


def _at(demo: Demo, days_ago: int) -> datetime:
    return timezone.make_aware(datetime.combine(demo.today - timedelta(days_ago), time(9, 40)))
