from datetime import date

from django.db.models import Count, Exists, OuterRef
from pydantic import TypeAdapter

from billing.invoices.models import Invoice, InvoiceQuerySet
from billing.trials.effect import Effect
from billing.trials.models import PriceTrial
from contracts.models import Conditions


def invoices_of(tariff_id: int, year: int | None = None) -> InvoiceQuerySet:
    """The live invoices that end on the tariff, in that year."""
    own = Conditions.objects.filter(
        contract_id=OuterRef("contract_id"), valid_from__lte=OuterRef("last_day")
    )
    later = Conditions.objects.filter(
        contract_id=OuterRef("contract_id"),
        valid_from__gt=OuterRef("valid_from"),
        valid_from__lte=OuterRef(OuterRef("last_day")),
    )
    invoices = Invoice.objects.live().for_supply()
    if year:
        invoices = invoices.filter(last_day__range=(date(year, 1, 1), date(year, 12, 31)))
    return invoices.filter(Exists(own.filter(~Exists(later), tariff_id=tariff_id)))


def billed_years(tariff_id: int) -> dict[int, int]:
    """The number of contracts with invoices in each year, the latest year first."""
    years = invoices_of(tariff_id).order_by("-last_day__year").values_list("last_day__year")
    return dict(years.annotate(Count("contract_id", distinct=True)))


def effect_of(trial: PriceTrial) -> Effect | None:
    return TypeAdapter(Effect).validate_python(trial.result) if trial.result else None
