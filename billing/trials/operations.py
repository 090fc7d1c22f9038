from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from pydantic import TypeAdapter

from billing.calculation.blocked import Blocked
from billing.calculation.neighbours import Invoiced
from billing.calculation.projection import project
from billing.content import Line
from billing.invoices.loading import Sources, load_sources
from billing.invoices.models import Invoice
from billing.trials import queries
from billing.trials.effect import Effect, Rebilled, Tally
from billing.trials.models import PriceTrial
from contracts.facts import BillingPeriod, ContractFacts
from contracts.queries import load_facts
from core.chunks import chunks
from core.errors import Refused
from core.jobs import Progress
from core.money import ZERO
from core.periods import Period
from tariffs.engine import candidates
from tariffs.engine.book import PriceBook
from tariffs.queries import load_book

_UNBOUND = "Für den Vertrag gilt dieser Preis nicht: Er hat einer anderen Version zugestimmt."
_REDATED = "Der Vertrag hat die abgerechneten Tage nicht mehr in einem Abrechnungszeitraum."


def work_out(trial: PriceTrial, progress: Progress) -> None:
    """Calculates the year's invoices anew with the trial's prices, and stores the effect."""
    comparison = _Comparison(trial)
    invoices = queries.invoices_of(trial.version.tariff_id, trial.year)
    ids = list(invoices.order_by("contract_id").values_list("contract_id", flat=True).distinct())
    progress.update(0, len(ids))
    for chunk in chunks(ids):
        comparison.add(list(invoices.filter(contract_id__in=chunk).prefetch_related("shared")))
        progress.update(progress.done + len(chunk))
    result = TypeAdapter(Effect).dump_python(comparison.tally.effect(), mode="json")
    PriceTrial.objects.filter(pk=trial.pk).update(result=result)


class _Comparison:
    def __init__(self, trial: PriceTrial) -> None:
        self.trial, self.tally = trial, Tally()
        self.real = load_book(trial.version.tariff_id)
        self.version = self.real.version(trial.version_id)
        self.tried = self._tried_book()

    def _tried_book(self) -> PriceBook:
        figures = self.trial.figures
        components = [one for one in self.version.terms.components if one.code in figures]
        if {one.code: set(one.variants) for one in components} != {
            code: set(rows) for code, rows in figures.items()
        }:
            raise Refused("Der Tarif wurde inzwischen geändert. Bitte starten Sie die Probe neu.")
        if self.trial.component:
            if len({version.terms.is_gross for version in self.real.versions}) > 1:
                raise Refused(
                    "Der Tarif hat Versionen mit Netto- und mit Bruttopreisen. Testen Sie deshalb "
                    "die ganze Version."
                )
            return candidates.with_price(self.real, components[0], figures[self.trial.component])
        return candidates.with_version(self.real, self.version, figures)

    def _is_bound(self, contract: ContractFacts) -> bool:
        component = self.version.terms.find(self.trial.component)
        if component is None:
            return True
        own = [row for row in contract.conditions if row.tariff_id == self.real.id]
        agreed = [row for row in own if row.valid_from <= self.trial.day][-1:] or own[:1]
        history = self.real.history(self.version, component)
        return candidates.is_bound(self.real, agreed[0].tariff_version_id, history, self.trial.day)

    def add(self, invoices: Sequence[Invoice]) -> None:
        """A contract counts with all its invoices, or not at all."""
        own: dict[int, list[Invoice]] = defaultdict(list)
        for invoice in invoices:
            own[invoice.contract_id].append(invoice)
        billed: list[tuple[ContractFacts, list[BillingPeriod]]] = []
        for contract in load_facts(own).values():
            periods = _periods(contract, [one.period for one in own[contract.id] if one.period])
            if not self._is_bound(contract):
                self.tally.leave_out([_UNBOUND])
            elif len(periods) < len(own[contract.id]):
                self.tally.leave_out([_REDATED])
            else:
                billed.append((contract, periods))
        if not billed:
            return
        sources = load_sources([(one, period) for one, periods in billed for period in periods])
        sources = replace(sources, books={**sources.books, self.tried.id: self.tried})
        for contract, periods in billed:
            try:
                lines = _lines(sources, contract, periods)
            except Blocked as blocked:
                self.tally.leave_out(cause.message for cause in blocked.causes)
                continue
            rebilled = [
                Rebilled(
                    [line for line in invoice.content.lines if line.kind != "one_off"],
                    tried,
                    invoice.kwh,
                )
                for invoice, tried in zip(own[contract.id], lines, strict=True)
            ]
            self.tally.add(contract.id, rebilled)


def _lines(
    sources: Sources, contract: ContractFacts, periods: Sequence[BillingPeriod]
) -> list[Sequence[Line]]:
    """In the order of `periods`. A year is settled against the tried bills, not the issued ones."""
    bills, tried = {}, {period.days for period in periods}
    invoiced = [one for one in sources.history.own(contract) if one.days not in tried]
    for period in sorted(periods, key=lambda period: period.days):
        inputs = replace(sources.inputs(contract, period), invoiced=tuple(invoiced))
        projection = project(inputs)
        if (bill := projection.bill) is None:
            raise Blocked(projection.missing)
        bills[period.days] = bill
        invoiced.append(
            Invoiced(contract.id, "", period.days, bill.kwh, ZERO, bill.meters, bill.lines)
        )
    return [bills[period.days].lines for period in periods]


def _periods(contract: ContractFacts, invoiced: Sequence[Period]) -> list[BillingPeriod]:
    regular = contract.billing_periods(max(days.last for days in invoiced))
    return [
        replace(period, days=days, is_final=period.is_final and days.last == period.days.last)
        for days in invoiced
        for period in regular
        if days.last in period.days and days.first in period.year
    ]
