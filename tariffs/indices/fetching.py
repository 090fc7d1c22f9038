"""Keeps the series that tariffs use up to date from GENESIS."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from django.conf import settings
from django.db import transaction

from core import german
from core.errors import Refused
from core.models import Actor
from tariffs.genesis.reader import read_genesis
from tariffs.genesis.service import FetchFailed, Service, ServiceUnusable
from tariffs.indices.storing import store_values
from tariffs.models import Fetch, Series, SeriesLink, TariffVersion

_YEARS_BACK = 5


def is_enabled() -> bool:
    return bool(settings.GENESIS_TOKEN)


def fetched_series() -> list[Series]:
    """Those with a table that a clause uses, directly or through a link."""
    versions = TariffVersion.objects.all()
    codes = {
        c for version in versions for one in version.terms.components for c in one.series_codes
    }
    codes.update(SeriesLink.objects.values_list("successor__code", flat=True))
    series = Series.objects.filter(code__in=codes).exclude(genesis_table="")
    return list(series.select_related("fetch"))


def fetch_all(now: datetime, *, actor: Actor) -> Iterator[Fetch]:
    """One request at a time, as the service demands. One series' error stops no other."""
    service = Service(settings.GENESIS_URL, settings.GENESIS_TOKEN)
    unusable = None
    for series in fetched_series():
        try:
            if unusable:
                raise unusable
            failed, message = False, _fetch(service, series, now.year - _YEARS_BACK, actor)
        except Refused as refusal:
            failed, message = True, refusal.message
            unusable = refusal if isinstance(refusal, ServiceUnusable) else None
        values = {"at": now, "failed": failed, "message": message}
        yield Fetch.objects.update_or_create(series=series, defaults=values)[0]


def _fetch(service: Service, series: Series, first_year: int, actor: Actor) -> str:
    content = service.table(
        series.genesis_table,
        first_year=first_year,
        variable=series.genesis_variable,
        key=series.code,
    )
    download = read_genesis(content, series.genesis_table)
    wanted = series.code.casefold(), series.frequency
    values = [
        replace(one, topic=None)
        for one in download.values
        if (one.code.casefold(), one.frequency) == wanted
    ]
    with transaction.atomic():
        stored = store_values(values, source=f"GENESIS {series.genesis_table}", actor=actor)
        if faults := download.faults + stored.faults:
            raise FetchFailed(f"Zeile {faults[0].row} der Antwort: {faults[0].message}")
    if not values:
        offered = ", ".join(sorted({one.code for one in download.values})[:5]) or "keine"
        raise FetchFailed(
            f"Die Antwort enthält keine Werte für {series.code} "
            f"({series.get_frequency_display()}). Reihen darin: {offered}."
        )
    recorded = stored.recorded
    counts = f"{german.number(recorded.new)} neu, {german.number(recorded.revised)} geändert."
    return " ".join([counts, *stored.notes])
