"""Loads a tariff file into the database, and describes a tariff as a file."""

from dataclasses import asdict, fields, replace

from django.db import transaction
from django.db.models import Q

from core import audit, german
from core.access import visible
from core.errors import Refused
from core.models import Actor
from networks.models import Network
from tariffs import queries
from tariffs.engine.check import contradiction, recompute
from tariffs.engine.files import PriceEntry, SeriesEntry, StatedEntry, TariffFile, VersionEntry
from tariffs.engine.records import Invalid
from tariffs.models import Price, Series, SeriesLink, Tariff, TariffVersion
from tariffs.operations import prices, tariffs


@transaction.atomic
def load_tariff(file: TariffFile, *, network: Network | None = None, actor: Actor) -> Tariff:
    """Creates the tariff or brings it up to date. No final price ever changes."""
    tariff = _tariff(file, network, actor)
    for entry in file.series:
        series, _ = Series.objects.get_or_create(code=entry.code, defaults=asdict(entry))
        if (series.frequency, entry.frequency) == ("dated", "trading") and _is_unused(series):
            series.frequency = entry.frequency
            series.save()
        if entry.source and not series.source:
            series.source = entry.source
            series.save()
        if series.frequency != entry.frequency:
            raise Refused(
                f"Die Reihe {series.code} gibt es schon, und zwar {series.get_frequency_display()}."
            )
    for one in file.versions:
        try:
            _load_version(tariff, one, actor)
        except Refused as error:
            raise Invalid.within(error, f"Version vom {german.day(one.valid_from)}") from None
    audit.record(actor, tariff, "Aus einer Tarifdatei geladen")
    return tariff


def _is_unused(series: Series) -> bool:
    """An import cannot tell quotes from dated values, so the first tariff to use them decides."""
    linked = SeriesLink.objects.filter(Q(series=series) | Q(successor=series))
    components = (one for v in TariffVersion.objects.all() for one in v.terms.components)
    return not (linked.exists() or any(series.code in one.series_codes for one in components))


def _tariff(file: TariffFile, network: Network | None, actor: Actor) -> Tariff:
    network = network or visible(Network.objects.filter(code=file.network), actor).first()
    if network is None:
        raise Refused(
            f"Das Netz „{file.network}“ gibt es nicht. Legen Sie es an oder wählen Sie eines."
        )
    values = {"name": file.name, "note": file.note}
    tariff, _ = Tariff.objects.get_or_create(
        code=file.code, defaults={**values, "network": network}
    )
    if tariff.network_id != network.pk:
        raise Refused(f"Das Kürzel „{file.code}“ gehört schon einem Tarif in einem anderen Netz.")
    tariffs.lock(tariff.pk)
    if (tariff.name, tariff.note) != (file.name, file.note):
        tariff.name, tariff.note = file.name, file.note
        tariff.save()
    return tariff


def _load_version(tariff: Tariff, entry: VersionEntry, actor: Actor) -> None:
    version = tariff.versions.filter(valid_from=entry.valid_from).first()
    if version is None and tariff.versions.exists():
        version = tariffs.add_version(
            tariff, valid_from=entry.valid_from, needs_consent=entry.needs_consent, actor=actor
        )
    elif version is None:
        version = tariff.versions.create(valid_from=entry.valid_from)
    if (version.needs_consent, version.note) != (entry.needs_consent, entry.note):
        version.needs_consent, version.note = entry.needs_consent, entry.note
        version.save()
    tariffs.set_terms(version, entry.terms, actor=actor)
    for stated in entry.stated:
        prices.state_values(
            version, stated.component, stated.valid_from, stated.values, actor=actor
        )
    for price in sorted(entry.prices, key=lambda price: price.valid_from):
        _load_price(version, price, actor)


def _load_price(version: TariffVersion, entry: PriceEntry, actor: Actor) -> None:
    history = queries.history_of(version, entry.component)
    name, variants = (
        f"{entry.component} ab {german.day(entry.valid_from)}",
        history.component.variants,
    )
    given = entry.figures or entry.gross_figures
    if len(given) != len(variants):
        raise Refused(f"{name}: Nötig sind {len(variants)} Preise, einer je Preisstufe.")
    figures = dict(zip(variants, given, strict=True))
    known = next((one for one in history.prices if one.valid_from == entry.valid_from), None)
    if known is None:
        prices.release_published(
            version,
            entry.component,
            entry.valid_from,
            figures,
            reason=entry.reason,
            provisional=entry.provisional,
            actor=actor,
        )
    elif known.provisional:
        if known.prices != figures or not entry.provisional:
            price = Price.objects.get(pk=known.id)
            prices.correct(
                price, figures, reason=entry.reason, provisional=entry.provisional, actor=actor
            )
    elif known.prices != figures:
        raise Refused(
            f"{name} ist mit anderen Zahlen freigegeben. Eine Datei berichtigt keinen Preis."
        )
    elif entry.reason not in ("", known.reason) and not known.accepted:
        now = recompute(history, known, queries.sources_of(history))
        if contradiction(known, now):
            prices.uphold(Price.objects.get(pk=known.id), reason=entry.reason, actor=actor)


def _as_gross(entry: PriceEntry) -> PriceEntry:
    return replace(entry, figures=(), gross_figures=entry.figures)


def describe_tariff(tariff: Tariff) -> TariffFile:
    book = queries.load_book(tariff.pk)
    rows_upheld = Price.objects.filter(version__tariff=tariff).values_list("pk", "upheld")
    upheld = {pk: entry["reason"] for pk, entry in rows_upheld if entry}
    versions = []
    for version in tariff.versions.all():
        terms = version.terms
        stated: dict[tuple[str, object], StatedEntry] = {}
        symbols = {c.code: {one.symbol for one in c.inputs} for c in terms.components}
        for component in terms.components:
            symbols[component.code] |= {sub.symbol for sub in component.sub_formulas}
        for row in version.stated_values.order_by("valid_from", "pk"):
            if row.symbol in symbols.get(row.component, ()):
                entry = StatedEntry(row.component, row.valid_from, {})
                entry = stated.setdefault((row.component, row.valid_from), entry)
                entry.values[row.symbol] = row.value
        released = [
            PriceEntry(
                one.code,
                price.valid_from,
                tuple(price.prices.values()),
                upheld.get(price.id, price.reason),
                price.provisional,
            )
            for one in terms.components
            for price in book.released.get((version.pk, one.code), ())
        ]
        versions.append(
            VersionEntry(
                version.valid_from,
                version.needs_consent,
                version.note,
                terms.day_count,
                terms.components,
                tuple(stated.values()),
                tuple(map(_as_gross, released) if terms.is_gross else released),
                terms.is_gross,
            )
        )
    codes = {code for v in versions for one in v.components for code in one.series_codes}
    rows = Series.objects.filter(code__in=codes).values_list(*(f.name for f in fields(SeriesEntry)))
    series = tuple(SeriesEntry(*row) for row in rows)
    return TariffFile(
        tariff.code, tariff.name, tariff.network.code, tuple(versions), series, tariff.note
    )
