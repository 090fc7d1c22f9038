from collections.abc import Iterable
from datetime import date

from django.db.models import Exists, OuterRef

from contracts.models import Conditions


def agreed_versions(day: date) -> Iterable[int]:
    """The tariff versions that contracts owing something on that day have agreed to."""
    begun = Conditions.objects.filter(valid_from__lte=day)
    later = begun.filter(contract=OuterRef("contract"), valid_from__gt=OuterRef("valid_from"))
    owing = begun.filter(contract__fixed_prices_from__lte=day).exclude(contract__supply_end__lt=day)
    return (
        owing.exclude(Exists(later)).order_by().values_list("tariff_version", flat=True).distinct()
    )
