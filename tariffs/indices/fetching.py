"""Keeps the series that tariffs use up to date from GENESIS."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from operator import attrgetter

from django.conf import settings
from django.db import transaction

from core import audit, german
from core.errors import Refused
from core.models import Actor
from tariffs.genesis.reader import Download, IndexValue, read_genesis
from tariffs.genesis.service import FetchFailed, Service, ServiceUnusable
from tariffs.indices.storing import store_values
from tariffs.models import Fetch, Series, SeriesLink, TariffVersion

_YEARS_BACK = 5
_MOST_OFFERED = 500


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
        values: dict[str, object] = {"at": now}
        try:
            if unusable:
                raise unusable
            download = _download(service, series, now.year - _YEARS_BACK)
            values["rows"] = _rows_offered(series, download)
            failed, message = False, _store(series, download, actor)
        except Refused as refusal:
            failed, message = True, refusal.message
            unusable = refusal if isinstance(refusal, ServiceUnusable) else None
        values |= {"failed": failed, "message": message}
        yield Fetch.objects.update_or_create(series=series, defaults=values)[0]


def _download(service: Service, series: Series, first_year: int) -> Download:
    content = service.table(
        series.genesis_table,
        first_year=first_year,
        variable=series.genesis_variable,
        key=series.code,
    )
    return read_genesis(content, series.genesis_table)


def _rows_offered(series: Series, download: Download) -> dict[str, str]:
    """By code, the name and latest value of each row that may be the series.

    Empty where the table has only one for it: a choice is needed where it breaks the subject down
    further, as by sex or region, or has it under another code.
    """
    fitting = [one for one in download.values if one.frequency == series.frequency]
    code = series.code.casefold()
    own = [one for one in fitting if one.topic and one.topic.subject.casefold() == code]
    own += [one for one in fitting if one.code.casefold() == code]
    latest = {one.code: one for one in sorted(own or fitting, key=attrgetter("start"))}
    if set(map(str.casefold, latest)) == {code}:
        return {}
    return {key: _described(latest[key]) for key in sorted(latest)[:_MOST_OFFERED]}


def _described(value: IndexValue) -> str:
    name = value.topic.name if value.topic else value.code
    return f"{name} (zuletzt {german.number(value.value)})"


@transaction.atomic
def choose_row(fetch: Fetch, row: str, *, actor: Actor) -> None:
    """The next fetch stores that row's values, and revises those of another."""
    fetch.row = row
    fetch.save(update_fields=["row"])
    audit.record(actor, fetch.series, f"Zeile der GENESIS-Tabelle: {fetch.rows.get(row, row)}")


def _store(series: Series, download: Download, actor: Actor) -> str:
    chosen = series.fetch.row if hasattr(series, "fetch") else ""
    wanted = (chosen or series.code).casefold(), series.frequency
    values = [
        replace(one, code=series.code, topic=None)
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
            f"({series.get_frequency_display()}). Reihen darin: {offered}. "
            "Wählen Sie beim Abruf die Zeile, die Ihre Preisklausel nennt."
        )
    recorded = stored.recorded
    counts = f"{german.number(recorded.new)} neu, {german.number(recorded.revised)} geändert."
    return " ".join([counts, *stored.notes])
