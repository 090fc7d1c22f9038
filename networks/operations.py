from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction

from core import documents, german, numbering
from core.errors import Refused
from core.models import Actor
from core.money import rounded
from networks import fuels
from networks.models import (
    BankAccount,
    DegreeDays,
    Network,
    NetworkYear,
    Share,
    Supplier,
    SupplyPoint,
)

_LIKELY_HEAT_PER_SOLD = (Decimal("0.7"), Decimal(3))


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
def record_fuel_use(
    network: Network,
    *,
    year: int,
    sold_mwh: Decimal,
    amounts: Mapping[str, Decimal],
    degree_days: Decimal | None = None,
    normal_degree_days: Decimal | None = None,
) -> NetworkYear:
    """Works out a year's figures from each fuel's amount, in its unit. The year's others stay."""
    inputs = {key: amount * fuels.FUELS[key].kwh_per_unit for key, amount in amounts.items()}
    heat_mwh, (least, most) = fuels.heat_from(inputs) / 1000, _LIKELY_HEAT_PER_SOLD
    if not least * sold_mwh <= heat_mwh <= most * sold_mwh:
        raise Refused(
            f"Aus diesem Brennstoff entstehen etwa {german.number(heat_mwh, 0)} MWh Wärme; das "
            "passt nicht zur gelieferten Menge. Bitte prüfen Sie die Einheiten.",
            field="sold_mwh",
        )
    found = fuels.figures_for(inputs, sold_mwh * 1000)
    row = network.years.filter(year=year).first() or NetworkYear(network=network, year=year)
    row.renewable_percent = found.renewable_percent
    row.primary_energy_factor = found.primary_energy_factor
    row.greenhouse_gas_tonnes = rounded(found.greenhouse_grams * sold_mwh / 1000, 1)
    row.emission_factor, row.fuel_per_heat = found.emission_factor, found.fuel_per_heat
    row.degree_days = degree_days or row.degree_days
    row.by_standard_factors, row.invented = True, False
    if normal_degree_days and normal_degree_days != network.normal_degree_days:
        network.normal_degree_days = normal_degree_days
        network.save()
    shares = {Share.Kind.SOURCE: found.sources, Share.Kind.TECHNOLOGY: found.technologies}
    return save_year(row, shares)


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
