"""What is published. Nothing here reads a contract, so no agreed price can get out."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date

from django.db.models import Exists, OuterRef, QuerySet

from core import german
from networks.models import NetworkYear, Supplier
from portal.public.models import Publication
from tariffs.engine.terms import Terms
from tariffs.models import Price, Series, Tariff, TariffVersion


@dataclass(frozen=True, slots=True)
class IndexSource:
    code: str
    name: str
    source: str
    url: str = ""


def publication_of(supplier: Supplier) -> Publication:
    return Publication.objects.filter(supplier=supplier).first() or Publication(supplier=supplier)


def public_tariffs(supplier: Supplier) -> QuerySet[Tariff]:
    """A tariff appears with its first released price."""
    released = Price.objects.filter(version__tariff=OuterRef("pk"), state=Price.State.RELEASED)
    hidden = Publication.hidden_tariffs.through.objects.values("tariff")
    tariffs = Tariff.objects.filter(Exists(released), network__supplier=supplier)
    return tariffs.exclude(pk__in=hidden).select_related("network")


def series_in(terms: Iterable[Terms]) -> QuerySet[Series]:
    codes = {code for one in terms for part in one.components for code in part.series_codes}
    return Series.objects.filter(code__in=codes)


def series_to_explain(supplier: Supplier) -> QuerySet[Series]:
    """Those whose source only the supplier knows."""
    versions = TariffVersion.objects.filter(tariff__in=public_tariffs(supplier))
    return series_in(version.terms for version in versions).filter(genesis_table="", source="")


def index_sources(terms: Terms, publication: Publication) -> Iterator[IndexSource]:
    for series in series_in([terms]):
        if series.genesis_table:
            yield IndexSource(
                series.code, series.name, series.citation, "https://genesis.destatis.de/"
            )
        else:
            source = series.citation or publication.index_sources.get(series.code, "")
            yield IndexSource(series.code, series.name, source)


def network_years(supplier: Supplier, today: date) -> QuerySet[NetworkYear]:
    years = NetworkYear.objects.filter(network__supplier=supplier, year__lte=today.year)
    return years.select_related("delivered").prefetch_related("shares").order_by("-year")


def gaps(supplier: Supplier) -> list[str]:
    """What the law asks for and the supplier has not written yet."""
    publication = publication_of(supplier)
    unexplained = [
        series.code
        for series in series_to_explain(supplier)
        if not publication.index_sources.get(series.code)
    ]
    missing = {
        "Impressum": not publication.imprint,
        "Datenschutzerklärung": not publication.privacy,
        "Versorgungsbedingungen": not (publication.terms or publication.terms_document_id),
        f"Quelle zu {german.listed(unexplained)}": bool(unexplained),
    }
    return [name for name, is_missing in missing.items() if is_missing]
