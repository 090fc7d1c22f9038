"""One-off lines that follow from what meters showed."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.one_offs.operations import add_line
from contracts.models import Contract
from contracts.queries import contract_at
from contracts.queries.vat import SupplyVat
from core import german
from core.errors import Refused
from core.models import Actor
from core.money import ZERO, trimmed
from meters.models import MeterTest
from workflows.metering.limits import Breach, over_capacity
from workflows.metering.models import ExcessCharge


def uncharged_excess(contract: Contract, year: int) -> tuple[Breach, Decimal]:
    """The year's highest breach, and its kW that have not been charged yet."""
    breaches = over_capacity(Contract.objects.filter(pk=contract.pk), year)
    if not breaches:
        raise Refused(f"Die vereinbarte Leistung wurde {year} nicht überschritten.")
    if breaches[0].settled:
        raise Refused(f"Die Mehrleistung des Jahres {year} ist schon berechnet.")
    charged = contract.excess_charges.filter(year=year).values_list("excess_kw", flat=True)
    return breaches[0], trimmed(breaches[0].excess - sum(charged, ZERO))


@transaction.atomic
def charge_excess(contract: Contract, year: int, *, price: Decimal, actor: Actor) -> ExcessCharge:
    """`price` is net, per kW. It is part of the heat supply and carries that VAT rate."""
    Contract.objects.select_for_update().get(pk=contract.pk)
    breach, kw = uncharged_excess(contract, year)
    line = add_line(
        contract,
        label=f"Mehrleistung {year}: {german.number(breach.peak)} kW am {german.day(breach.day)}, "
        f"vereinbart {german.number(breach.limit)} kW",
        quantity=kw,
        unit="kW",
        price=price,
        vat_rate=SupplyVat([contract.pk]).on(contract.pk, breach.day),
        service_date=breach.day,
        actor=actor,
    )
    return contract.excess_charges.create(year=year, excess_kw=kw, line=line)


@transaction.atomic
def charge_test(test: MeterTest, *, price: Decimal, actor: Actor) -> Contract:
    """The customer pays for a test that the meter has passed (AVBFernwärmeV § 19 (2))."""
    test = MeterTest.objects.select_for_update().get(pk=test.pk)
    if test.result != MeterTest.Result.PASSED or test.decided_on is None or test.costs_charged:
        raise Refused("Die Kosten werden einmal berechnet, und nur nach bestandener Prüfung.")
    row = test.installation
    contract = contract_at(row.supply_point, min(test.requested_on, row.removed_on or date.max))
    if contract is None:
        raise Refused("Am Tag des Antrags gab es an dieser Abnahmestelle keinen Vertrag.")
    label = f"Befundprüfung des Zählers {row.meter.number} (§ 19 AVBFernwärmeV)"
    add_line(contract, label=label, price=price, service_date=test.decided_on, actor=actor)
    test.costs_charged = True
    test.save()
    return contract
