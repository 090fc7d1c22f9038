from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction

from core import documents, german, numbering
from core.errors import Refused
from core.models import Actor
from networks.models import (
    BankAccount,
    DegreeDays,
    Network,
    NetworkYear,
    Share,
    Supplier,
    SupplyPoint,
)


@transaction.atomic
def save_supplier(supplier: Supplier, *, logo: tuple[str, bytes] | None, actor: Actor) -> Supplier:
    """A new logo leaves the old file in place, since issued invoices still show it."""
    is_new = supplier.pk is None
    keep_former_account(supplier)
    supplier.save()
    if is_new and actor and not actor.sees_all_suppliers:
        supplier.staff.add(actor)
    if logo:
        filename, content = logo
        supplier.logo_document = documents.store(
            supplier, content=content, filename=filename, title="Logo", kind="logo", actor=actor
        )
        supplier.save()
    return supplier


def keep_former_account(supplier: Supplier) -> None:
    """Call it before saving a supplier: if its IBAN has changed, the old one stays known."""
    stored = Supplier.objects.filter(pk=supplier.pk).first()
    if stored is None or stored.iban == supplier.iban:
        return
    supplier.bank_accounts.filter(iban=supplier.iban).delete()
    if stored.iban:
        supplier.bank_accounts.update_or_create(
            iban=stored.iban, defaults={"bank_name": stored.bank_name, "is_former": True}
        )


@transaction.atomic
def save_bank_account(account: BankAccount) -> BankAccount:
    supplier = account.supplier
    others = supplier.bank_accounts.exclude(pk=account.pk).values_list("iban", flat=True)
    if account.iban in (supplier.iban, *others):
        raise Refused(f"Dieses Konto ist bei {supplier} schon eingetragen.", field="iban")
    account.save()
    return account


@transaction.atomic
def save_supply_point(supply_point: SupplyPoint) -> SupplyPoint:
    supply_point.number = supply_point.number or numbering.free_number(SupplyPoint, "A")
    supply_point.save()
    return supply_point


@transaction.atomic
def save_year(
    figures: NetworkYear, shares: Mapping[Share.Kind, Sequence[tuple[str, Decimal]]]
) -> NetworkYear:
    same_year = NetworkYear.objects.filter(network=figures.network, year=figures.year)
    if same_year.exclude(pk=figures.pk).exists():
        raise Refused(f"Für {figures.year} hat das Netz schon Jahreswerte.", field="year")
    for kind, parts in shares.items():
        total = sum((percent for _, percent in parts), Decimal(0))
        # Published shares are rounded, so they may miss 100 by a little.
        if parts and abs(total - 100) > Decimal("0.5"):
            raise Refused(
                f"{kind.label}: Die Anteile ergeben {german.number(total)} % statt 100 %.",
                field=kind.value,
            )
    figures.save()
    for kind, parts in shares.items():
        stored = figures.shares.filter(kind=kind)
        if sorted(stored.values_list("name", "percent")) != sorted(parts):
            stored.delete()
            for name, percent in parts:
                figures.shares.create(kind=kind, name=name, percent=percent)
    return figures


@transaction.atomic
def set_degree_days(
    network: Network, months: Mapping[date, tuple[Decimal | None, Decimal | None]]
) -> None:
    """Each month's real degree days and long-term mean. No real figure removes the month."""
    for month, (actual, normal) in months.items():
        if actual is None:
            network.degree_days.filter(month=month).delete()
        elif not network.degree_days.filter(month=month, actual=actual, normal=normal).exists():
            DegreeDays.objects.update_or_create(
                network=network, month=month, defaults={"actual": actual, "normal": normal}
            )
