from datetime import date, timedelta

from django.db.models import Exists, OuterRef, QuerySet

from meters.models import Gateway, Meter, UnknownMeter

SILENCE = timedelta(days=3)


def unknown_meters() -> QuerySet[UnknownMeter]:
    """Without those that were entered since they were last heard."""
    own = Meter.objects.filter(number=OuterRef("number"), supplier=OuterRef("supplier"))
    anyones = Meter.objects.filter(number=OuterRef("number"))
    return UnknownMeter.objects.filter(~Exists(own)).exclude(Exists(anyones), supplier=None)


def silent_gateways(today: date) -> QuerySet[Gateway]:
    return Gateway.objects.filter(active=True, last_seen__date__lt=today - SILENCE)
