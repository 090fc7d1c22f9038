"""Loads what a chunk of invoices has to disclose, in a fixed number of queries."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from billing.disclosures import typical
from billing.disclosures.content import MixShare, NetworkDisclosure
from billing.disclosures.facts import (
    Benchmark,
    NetworkFacts,
    ReferenceFacts,
    Request,
    YearFacts,
    type_key,
)
from billing.disclosures.figures import Disclosed, Discloser
from billing.disclosures.models import AverageUse
from networks.models import Network, NetworkYear, Share
from tariffs.reference.queries import co2_prices, ets_prices, heat_vat

__all__ = ["Request", "gather", "load_networks"]

_ADVICE = (
    "Unabhängigen Rat zum Energiesparen, Vergleichswerte und Angaben zu Geräten erhalten Sie bei "
    "der Energieberatung der Verbraucherzentrale (www.verbraucherzentrale-energieberatung.de), "
    "der Deutschen Energie-Agentur (www.dena.de) und der Bundesstelle für Energieeffizienz "
    "(www.bfee-online.de)."
)
_COMPLAINTS = (
    "Beanstandungen zur Messung oder zur Abrechnung richten Sie bitte an uns; unsere Anschrift "
    "steht auf der ersten Seite. Sie können jederzeit verlangen, dass Ihr Zähler nachgeprüft wird "
    "(§ 19 AVBFernwärmeV). Für Verbraucher ist die Universalschlichtungsstelle des Bundes "
    "(www.universalschlichtungsstelle.de) zuständig. Die Teilnahme an ihrem Verfahren ist für "
    "beide Seiten freiwillig."
)


def gather(requests: Sequence[Request]) -> list[Disclosed]:
    """The network's part, the invoice's own part and the warnings, for each request in turn."""
    if not requests:
        return []
    networks = load_networks({request.network_id for request in requests})
    reference = ReferenceFacts(heat_vat(), co2_prices(), ets_prices())
    disclosers: dict[tuple[int, int], Discloser] = {}
    results = []
    for request in requests:
        key = (request.network_id, id(request.profile))  # hashing a profile's fractions is slow
        if key not in disclosers:
            disclosers[key] = Discloser(networks[request.network_id], reference, request.profile)
        results.append(disclosers[key].disclose(request))
    return results


def load_networks(ids: Collection[int]) -> dict[int, NetworkFacts]:
    networks = Network.objects.filter(pk__in=ids).select_related("supplier")
    benchmarks: dict[int, dict[str, Benchmark]] = {pk: {} for pk in ids}
    for row in AverageUse.objects.filter(network__in=ids):
        benchmarks[row.network_id][type_key(row.building_type)] = Benchmark(
            row.building_type, row.yearly_kwh, row.kwh_per_m2, row.source
        )
    return {
        network.pk: _network(network, benchmarks[network.pk])
        for network in networks.prefetch_related("years__shares", "degree_days")
    }


def _network(network: Network, benchmarks: dict[str, Benchmark]) -> NetworkFacts:
    supplier = network.supplier
    standing = NetworkDisclosure(
        green_share_promised=network.green_share_promised,
        advice=supplier.advice_text or _ADVICE,
        complaints=supplier.complaints_text or _COMPLAINTS,
        knows_fuel=bool(network.fuel),
    )
    years = {row.year: _year(row, standing) for row in network.years.all()}
    if usual := network.typical_figures:
        years = {year: typical.completed(facts, usual) for year, facts in years.items()}
    return NetworkFacts(
        name=network.name,
        standing=standing,
        years=years,
        typical_year=typical.completed(YearFacts(standing), usual) if usual else None,
        normal_degree_days=network.normal_degree_days,
        months={row.month: (row.actual, row.normal) for row in network.degree_days.all()},
        benchmarks=benchmarks,
        vat_by_last_day=supplier.vat_by_last_day,
    )


def _year(row: NetworkYear, standing: NetworkDisclosure) -> YearFacts:
    def mix(kind: str) -> tuple[MixShare, ...]:
        return tuple(MixShare(s.name, s.percent) for s in row.shares.all() if s.kind == kind)

    published = replace(
        standing,
        year=row.year,
        sources=mix(Share.Kind.SOURCE),
        technologies=mix(Share.Kind.TECHNOLOGY),
        greenhouse_gas_tonnes=row.greenhouse_gas_tonnes,
        primary_energy_factor=row.primary_energy_factor,
        renewable_percent=row.renewable_percent,
        origin_guarantees=row.origin_guarantees,
        remote_meter_cost=row.remote_meter_cost,
        remote_meter_saving=row.remote_meter_saving,
        invented=row.invented,
        by_standard_factors=row.by_standard_factors,
    )
    return YearFacts(
        published, row.degree_days, row.emission_factor, row.fuel_per_heat, row.ets_percent
    )
