"""One invoice's disclosures, and a warning for each figure that is missing."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from functools import cache

from billing.disclosures import carbon, typical, weather
from billing.disclosures.content import NetworkDisclosure, UsageDisclosure, Use
from billing.disclosures.facts import NetworkFacts, ReferenceFacts, Request
from core import german
from core.periods import Period
from meters.seasons import Profile

Disclosed = tuple[NetworkDisclosure, UsageDisclosure, tuple[str, ...]]


@dataclass(frozen=True, slots=True)
class _Common:
    """What all contracts share that are billed for the same days."""

    published: NetworkDisclosure
    stretches: list[carbon.Stretch]
    year_before: Period
    share_of_year: Fraction
    gaps: tuple[str, ...]


class Discloser:
    """For one network and seasonal profile. It works out only once what contracts share."""

    def __init__(self, network: NetworkFacts, reference: ReferenceFacts, profile: Profile) -> None:
        self._network, self._reference, self._profile = network, reference, profile
        self._common = cache(self._work_out_common)
        self._factor = cache(lambda period: weather.weather_factor(network, period, profile))

    def disclose(self, request: Request) -> Disclosed:
        is_new = carbon.is_new_connection(request)
        common = self._common(request.period, request.invoice_date, bool(is_new))
        current = self._use(request.period, request.kwh, request.period)
        previous = request.previous and self._use(*request.previous, common.year_before)
        average = weather.average(self._network, request, common.share_of_year)
        gaps, remarks = list(common.gaps), list(_remarks(common))
        knows_fuel = common.published.knows_fuel
        if average is None and knows_fuel:
            average = typical.average(request.capacity_kw, common.share_of_year)
        for use in (current, previous):
            if use and use.adjusted_kwh is None:
                years = sorted({str(use.period.first.year), str(use.period.last.year)})
                gap = f"Für {german.listed(years)} fehlen Gradtage oder ihr Mittel"
                if knows_fuel:
                    remarks.append(f"{gap}. Die Rechnung ist nicht witterungsbereinigt.")
                else:
                    gaps.append(gap)
        if average is None:
            kind = f"„{request.building_type}“" if request.building_type else "ohne Gebäudeart"
            gaps.append(f"Für Gebäude {kind} fehlt der Vergleichsverbrauch")
        costs = (common.published.remote_meter_cost, common.published.remote_meter_saving)
        if request.has_remote_meter and None in costs:
            gaps.append(
                f"Für {common.published.year} fehlen Kosten und Einsparung der Fernablesung"
            )
        parts = tuple(carbon.carbon(stretch, request.kwh) for stretch in common.stretches)
        has_ets = any(stretch.has_ets for stretch in common.stretches)
        left_out = has_ets and bool(is_new)
        if left_out and all(stretch.fuel_per_heat == 0 for stretch in common.stretches):
            parts = ()
        usage = UsageDisclosure(
            parts, current, previous, average, left_out, ets_in_doubt=has_ets and is_new is None
        )
        remarks += [f"{gap}. Die Rechnung vermerkt „nicht verfügbar“." for gap in gaps]
        warnings = tuple(f"{self._network.name}: {text}" for text in dict.fromkeys(remarks))
        return common.published, usage, warnings

    def _use(self, known: Period, kwh: int, wanted: Period) -> Use | None:
        scale = weather.scale(known, wanted, self._profile)
        if scale is None:
            return None
        factor = self._factor(known)
        adjusted = None if factor is None else weather.whole(kwh * scale * factor)
        return Use(wanted, weather.whole(kwh * scale), adjusted, scaled=known != wanted)

    def _work_out_common(self, period: Period, invoice_date: date, without_ets: bool) -> _Common:
        network = self._network
        year = network.year_for(period.last.year, invoice_date)
        if known := network.years.get(year):
            published = known.published
        else:
            usual = network.typical_year
            published = replace(usual.published if usual else network.standing, year=year)
        stretches = carbon.stretches(
            network, self._reference, period, self._profile, invoice_date, without_ets=without_ets
        )
        return _Common(
            published=published,
            stretches=stretches,
            year_before=weather.year_before(period),
            share_of_year=self._profile.share(period),
            gaps=tuple(_gaps(published, stretches)),
        )


def _remarks(common: _Common) -> Iterator[str]:
    """A landlord passes the CO2 cost on in euros, so there a standard value is worth a warning."""
    for stretch in common.stretches:
        if stretch.assumed and stretch.emission_factor:
            yield (
                f"Die CO₂-Kosten beruhen auf Richtwerten. Vermieter rechnen mit ihnen ab; bitte "
                f"tragen Sie den Brennstoffverbrauch {stretch.figures_of} ein."
            )


def _gaps(published: NetworkDisclosure, stretches: list[carbon.Stretch]) -> Iterator[str]:
    figures: dict[str, object] = {
        "Energieträger": published.sources or None,
        "Erzeugungstechnik": published.technologies or None,
        "Treibhausgasemissionen": published.greenhouse_gas_tonnes
        if published.greenhouse_gas_grams is None
        else published.greenhouse_gas_grams,
        "Primärenergiefaktor": published.primary_energy_factor,
        "Anteil erneuerbarer Energien": published.renewable_percent,
    }
    if published.green_share_promised:
        figures["Herkunftsnachweise"] = published.origin_guarantees or None
    if absent := [name for name, value in figures.items() if value is None]:
        yield f"In den Jahreswerten {published.year} fehlt: {german.listed(absent)}"
    for stretch in stretches:
        if stretch.emission_factor is None or stretch.fuel_per_heat is None:
            yield (
                f"In den Jahreswerten {stretch.figures_of} fehlen Emissionsfaktor oder "
                "Brennstoffeinsatz für die CO₂-Kosten"
            )
        elif stretch.price is None and stretch.emission_factor:
            yield f"Für Lieferungen im Jahr {stretch.period.first.year} fehlt der CO₂-Preis"
