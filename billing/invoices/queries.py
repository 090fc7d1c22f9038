from collections.abc import Collection
from datetime import date

from django.db.models import Exists, F, Max, OuterRef, QuerySet

from billing.invoices.models import Invoice, InvoiceQuerySet
from contracts.models import Conditions, Contract, Takeover
from tariffs.models import Price


def invoiced_until(contract_ids: Collection[int]) -> dict[int, date]:
    """The last day that a live invoice covers."""
    live = Invoice.objects.live().for_supply().filter(contract_id__in=contract_ids)
    return dict(live.order_by().values_list("contract_id").annotate(Max("last_day")))


def numbers_from(contract_id: int, day: date) -> list[str]:
    """The live invoices that cover `day` or a later one."""
    live = Invoice.objects.live().for_supply().filter(contract_id=contract_id, last_day__gte=day)
    return [str(number) for number in live.order_by("first_day").values_list("number", flat=True)]


def later_invoices(invoice: Invoice) -> InvoiceQuerySet:
    """They continue from its closing register, also for a later customer."""
    if invoice.last_day is None:
        return Invoice.objects.none()
    at_point = Invoice.objects.filter(contract__supply_point_id=invoice.contract.supply_point_id)
    return at_point.live().for_supply().filter(first_day__gt=invoice.last_day).order_by("first_day")


def billed_with(price: Price) -> InvoiceQuerySet:
    """The live invoices of the price's tariff that cover a day on which it is in force."""
    on_tariff = Conditions.objects.filter(
        contract_id=OuterRef("contract_id"),
        tariff_id=price.version.tariff_id,
        valid_from__lte=OuterRef("last_day"),
    )
    return Invoice.objects.live().for_supply().overlapping(price.days).filter(Exists(on_tariff))


def awaiting_rebill() -> InvoiceQuerySet:
    """Cancellations whose days are owed still, and on no invoice or draft."""
    standing = Invoice.objects.for_supply().filter(
        cancellation__isnull=True,
        contract_id=OuterRef("contract_id"),
        first_day__lte=OuterRef("last_day"),
        last_day__gte=OuterRef("first_day"),
    )
    cancellations = Invoice.objects.filter(
        cancels__isnull=False, contract__fixed_prices_from__lte=F("last_day")
    )
    return cancellations.exclude(contract__supply_end__lt=F("first_day")).exclude(Exists(standing))


def due_final_bills(today: date) -> QuerySet[Contract]:
    final = Invoice.objects.live().filter(
        contract_id=OuterRef("pk"), last_day__gte=OuterRef("supply_end")
    )
    elsewhere = Takeover.objects.filter(
        contract_id=OuterRef("pk"), billed_until__gte=OuterRef("supply_end")
    )
    ended = Contract.objects.filter(supply_end__lte=today, fixed_prices_from__isnull=False)
    return ended.exclude(Exists(final)).exclude(Exists(elsewhere))
