from collections.abc import Collection
from datetime import date

from django.db.models import Exists, F, Max, OuterRef, Q, QuerySet

from billing.invoices.models import Invoice, InvoiceQuerySet
from contracts.models import Conditions, Contract, Takeover
from contracts.providers import SupplyDates
from tariffs.models import Price


def invoiced_until(contract_ids: Collection[int]) -> dict[int, date]:
    """The last day that a live invoice covers."""
    live = Invoice.objects.live().for_supply().filter(contract_id__in=contract_ids)
    return dict(live.order_by().values_list("contract_id").annotate(Max("last_day")))


def numbers_from(contract_id: int, day: date) -> list[str]:
    """The live invoices that cover `day` or a later one."""
    live = Invoice.objects.live().for_supply().filter(contract_id=contract_id, last_day__gte=day)
    return [str(number) for number in live.order_by("first_day").values_list("number", flat=True)]


def dates_of_bills(contract_ids: Collection[int]) -> list[tuple[date, date]]:
    """The date and the last day of each live bill for supply."""
    live = Invoice.objects.live().for_supply().filter(contract_id__in=contract_ids)
    return [(dated, last) for dated, last in live.values_list("date", "last_day") if last]


def resting_on(contract: Contract, dates: SupplyDates) -> InvoiceQuerySet:
    """The live bills and drafts for supply that would be wrong if the contract had these days."""
    outdated = Q(pk=None)
    for name in ("fixed_prices_from", "supply_start"):
        days = {getattr(contract, name), getattr(dates, name)}
        if len(days) == 2:
            outdated |= Q(last_day__gte=min(days - {None}))
    if dates.supply_end != contract.supply_end:
        outdated |= Q(kind=Invoice.Kind.FINAL) | Q(last_day__gt=dates.supply_end or date.max)
    own = Invoice.objects.for_supply().filter(outdated, contract=contract)
    return own.exclude(cancellation__isnull=False).order_by("first_day")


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
    """Cancellations whose days are owed still, and on no invoice or draft.

    Not that of a final bill whose contract runs on: its days come with the next regular bill.
    """
    standing = Invoice.objects.for_supply().filter(
        cancellation__isnull=True,
        contract_id=OuterRef("contract_id"),
        first_day__lte=OuterRef("last_day"),
        last_day__gte=OuterRef("first_day"),
    )
    cancellations = Invoice.objects.filter(
        cancels__isnull=False, contract__fixed_prices_from__lte=F("last_day")
    )
    runs_on = Q(contract__supply_end=None) | Q(contract__supply_end__gt=F("last_day"))
    cancellations = cancellations.exclude(runs_on, cancels__kind=Invoice.Kind.FINAL)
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
