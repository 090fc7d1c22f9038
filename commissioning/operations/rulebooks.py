from django.db import transaction

from commissioning.models import Case, Rulebook
from commissioning.operations import progress
from core.errors import Refused

_ASCENDING = (
    ("return_limit", "return_ceiling"),
    ("design_return", "design_supply"),
    ("charging_return", "design_supply"),
    ("circulation_return", "design_supply"),
    ("differential_least", "differential_most"),
)


@transaction.atomic
def save_rulebook(rulebook: Rulebook) -> Rulebook:
    """Open cases follow the new steps and lead times at once."""
    for lower, upper in _ASCENDING:
        low, high = getattr(rulebook, lower), getattr(rulebook, upper)
        if low is not None and high is not None and low >= high:
            label = getattr(Rulebook, upper).field.verbose_name
            raise Refused(f"Der Wert muss kleiner sein als „{label}“.", field=lower)
    rulebook.save()
    cases = Case.objects.filter(network=rulebook.network_id, state=Case.State.OPEN)
    for case in cases.order_by("supply_point", "pk"):
        progress.lock(case)
        progress.advance(case)
    return rulebook
