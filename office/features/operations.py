from collections.abc import Collection

from django.db import transaction

from core import audit, features, german
from core.models import Actor
from office.features.models import UnwantedFeature


@transaction.atomic
def choose_features(wanted: Collection[str], *, actor: Actor) -> None:
    """Shows these features, and of the others only those in use."""
    UnwantedFeature.objects.filter(key__in=wanted).delete()
    unwanted = [UnwantedFeature(key=key) for key in features.catalogue if key not in wanted]
    UnwantedFeature.objects.bulk_create(unwanted, ignore_conflicts=True)
    if actor:
        titles = german.listed(
            one.title for one in features.catalogue.values() if one.key in wanted
        )
        audit.record(actor, None, f"Funktionen gewählt: {titles or 'keine weiteren'}")


def show_all_features() -> None:
    UnwantedFeature.objects.all().delete()
