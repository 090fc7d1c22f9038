"""Charges that fall due once, such as a construction contribution."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from core import german
from core.errors import Refused
from core.money import cents, vat_within
from tariffs.engine import application
from tariffs.engine.application import Situation
from tariffs.engine.book import History
from tariffs.engine.derivation import Sources, derive
from tariffs.engine.evaluation import figure
from tariffs.engine.terms import UNITS


@dataclass(frozen=True, slots=True)
class Quote:
    label: str
    quantity: Decimal
    unit: str
    price: Decimal
    net: Decimal
    workings: tuple[str, ...] = ()
    due_days: int | None = None


def quote(
    history: History,
    sources: Sources,
    day: date,
    facts: Situation,
    *,
    base: Decimal | None = None,
    quantity: Decimal = Decimal(1),
) -> Quote:
    """`base` is the contract's own amount; the formula then adjusts it as of `day`."""
    component, workings = history.component, []
    if base is None:
        released = history.on(day)
        if released is None and component.individual:
            raise Refused(f"Für {component.title} fehlt der im Vertrag vereinbarte Betrag.")
        if released is None:
            due = german.day(history.due_date(day))
            raise Refused(f"Für {component.title} ist zum {due} kein Preis freigegeben.")
        prices = released.prices
    else:
        component = replace(component, base=base, rows=(), rows_by="none")
        prices = {"": base}
        if component.formula:
            derivation = derive(replace(history, component=component), day, sources)
            prices = derivation.prices
            workings.append(derivation.formula)
            for one in derivation.inputs:
                source = "; ".join(one.details) or f"{figure(one.value)} (angegeben)"
                workings.append(f"{one.symbol}, {one.label}, {source}")
            workings += derivation.rows[0].steps
    portions, remarks = application.portions(component, facts, component.price_rows)
    charge = application.charge(component, facts, [(p, prices[p.row.label]) for p in portions])
    quantity *= charge.quantity
    return Quote(
        component.label,
        quantity,
        charge.unit or ("m" if UNITS[component.unit].per == "m" else "Stück"),
        charge.price,
        cents(quantity * charge.price),
        (*workings, *remarks, *charge.workings),
        component.due_days,
    )


def as_net(gross: Quote, vat_rate: Decimal) -> Quote:
    """For a tariff of gross prices, since a one-off line is net."""
    net = gross.net - vat_within(gross.net, vat_rate)
    working = (
        f"{figure(gross.quantity)} {gross.unit} × {figure(gross.price)} € = "
        f"{german.euro(gross.net)} brutto"
    )
    workings = (*gross.workings, working)
    return replace(gross, quantity=Decimal(1), unit="Stück", price=net, net=net, workings=workings)
