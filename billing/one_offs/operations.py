from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.account import ledger
from billing.invoices.models import Invoice
from billing.invoices.one_off import draft_one_off_invoice
from billing.one_offs.models import OneOffLine
from contracts.models import Contract
from core import audit, german
from core.errors import Refused
from core.models import Actor
from tariffs.engine.rates import Rates
from tariffs.reference.queries import heat_vat, standard_vat

LARGEST_AMOUNT = Decimal(1_000_000_000)
# UStG § 12 (2), and its cut in the second half of 2020.
_REDUCED_RATES = (Decimal(7), Decimal(5))


def known_vat_rates() -> set[Decimal]:
    tables: tuple[Rates, ...] = (heat_vat(), standard_vat())
    return {Decimal(0), *_REDUCED_RATES, *(rate for table in tables for _, rate in table.rows)}


def check(line: OneOffLine, vat_rates: set[Decimal]) -> None:
    if line.quantity <= 0:
        raise Refused(
            "Die Menge muss größer als null sein. Eine Gutschrift hat einen negativen Preis.",
            field="quantity",
        )
    if abs(line.quantity * line.price) >= LARGEST_AMOUNT:
        raise Refused("Menge mal Preis ergibt eine Milliarde Euro oder mehr.", field="price")
    if not line.charge.net:
        raise Refused("Menge mal Preis ergibt keinen ganzen Cent.", field="price")
    if line.vat_rate not in vat_rates:
        known = german.listed((german.number(rate) for rate in sorted(vat_rates)), "oder")
        raise Refused(
            f"Einen Steuersatz von {german.number(line.vat_rate)} % gibt es nicht. "
            f"Möglich sind {known} %.",
            field="vat_rate",
        )


def add_line(
    contract: Contract,
    *,
    label: str,
    price: Decimal,
    service_date: date,
    actor: Actor,
    quantity: Decimal = Decimal(1),
    unit: str = "",
    vat_rate: Decimal | None = None,
) -> OneOffLine:
    """`price` is net, and negative for a credit. The rate defaults to the standard one."""
    line = OneOffLine(
        contract=contract,
        label=label,
        quantity=quantity,
        unit=unit,
        price=price,
        vat_rate=standard_vat().on(service_date) if vat_rate is None else vat_rate,
        service_date=service_date,
    )
    return save_line(line, actor=actor)


@transaction.atomic
def save_line(line: OneOffLine, *, actor: Actor) -> OneOffLine:
    check(line, known_vat_rates())
    _lock_open(line)
    line.save()
    audit.record(actor, line.contract, f"Einmalposten {_described(line)} vorgemerkt")
    return line


@transaction.atomic
def delete_line(line: OneOffLine, *, actor: Actor) -> None:
    _lock_open(line)
    audit.record(actor, line.contract, f"Einmalposten {_described(line)} gelöscht")
    line.delete()


@transaction.atomic
def invoice_lines(
    contract: Contract,
    lines: Sequence[OneOffLine],
    *,
    subject: str,
    property_work: bool,
    today: date,
    actor: Actor,
) -> Invoice:
    """A draft of their own for lines that should not wait for the next bill."""
    ledger.lock([contract.pk])
    wanted = {line.pk for line in lines}
    current = list(contract.one_off_lines.filter(pk__in=wanted, invoice__isnull=True))
    if not current or len(current) < len(wanted):
        raise Refused("Ein gewählter Posten ist inzwischen berechnet oder gelöscht.")
    return draft_one_off_invoice(
        contract,
        subject=subject,
        charges=[line.charge for line in current],
        service_date=max(line.service_date for line in current),
        property_work=property_work,
        today=today,
        actor=actor,
    )


def _lock_open(line: OneOffLine) -> None:
    ledger.lock([line.contract_id])
    if line.pk and (invoice := Invoice.objects.filter(one_off_lines=line).first()):
        way_out = "Verwerfen" if invoice.is_draft else "Stornieren"
        raise Refused(f"Der Posten steht schon auf der {invoice}. {way_out} Sie sie zuerst.")


def _described(line: OneOffLine) -> str:
    return f"„{line.label}“ über {german.euro(line.charge.net)} netto"
