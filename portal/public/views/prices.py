from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404

from contracts.documents.price_sheet import price_sheet
from contracts.documents.providers import fees_of
from contracts.estimate import Estimate, estimate, price_day
from contracts.facts import ConditionFacts
from core.media import Medium
from core.money import cents
from core.periods import Period
from portal.public import costs, queries
from portal.public.forms import CalculatorForm
from portal.public.views.base import PublicPage
from tariffs.engine.book import PriceBook, PriceNote, Version
from tariffs.engine.sheet import in_force, price_note
from tariffs.engine.stretches import Meter
from tariffs.engine.timeline import PriceSpan, timeline
from tariffs.models import Tariff
from tariffs.queries import load_book
from tariffs.reference.queries import vat_rates


class Tariffs(PublicPage):
    template_name = "portal/public/tariffs.html"
    title = "Preise und Kostenrechner"

    def content(self) -> dict[str, Any]:
        return {"tariffs": queries.public_tariffs(self.supplier)}


class _TariffPage(PublicPage):
    @cached_property
    def tariff(self) -> Tariff:
        return get_object_or_404(queries.public_tariffs(self.supplier), code=self.kwargs["slug"])

    @cached_property
    def book(self) -> PriceBook:
        return load_book(self.tariff.pk)

    @cached_property
    def current(self) -> Version:
        """What a new contract agrees to."""
        return self.book.version_for(None, self.today)

    def _is_invented(self, version: Version) -> bool:
        prices = (history.on(self.today) for history in in_force(self.book, self.today, version.id))
        return any(price.derivation.invented for price in prices if price and price.derivation)


class Prices(_TariffPage):
    template_name = "portal/public/prices.html"

    def content(self) -> dict[str, Any]:
        book, today, vat = self.book, self.today, vat_rates()
        # A clause that needed consent leaves the one before it in force for older contracts.
        versions = [one for one in book.versions if book.version_for(one.id, today) is one]
        wanted = self.request.GET.get("fassung", str(self.current.id))
        version = next((one for one in versions if str(one.id) == wanted), None)
        if version is None:
            raise Http404
        publication = queries.publication_of(self.supplier)
        sources = list(queries.index_sources(version.terms, publication))
        names = {source.code: source.name for source in sources}
        sheet = price_sheet(book, version.id, today, vat=vat, vat_day=today, series_names=names)
        history: dict[str, list[PriceSpan]] = defaultdict(list)
        spans = timeline(book, vat, version.id)
        for span in spans:
            history[span.label].append(span)
        for own in history.values():
            own.sort(key=lambda span: span.valid_from, reverse=True)
        return {
            "title": f"Preise: {book.name}",
            "tariff": self.tariff,
            "today": today,
            "version": version,
            "versions": versions,
            "vat_rate": vat.heat.on(today),
            "sheet": sheet,
            "coming": [span for span in spans if span.valid_from > today],
            "history": dict(history),
            "notes": list(self._notes(version)),
            "sources": sources,
            "fees": fees_of(self.tariff.network),
            "is_invented": self._is_invented(version),
        }

    def _notes(self, version: Version) -> Iterator[PriceNote]:
        for history in in_force(self.book, self.today, version.id):
            released = history.on(self.today)
            if released and released.derivation and not history.component.has_own_base:
                yield from (price_note(history, released, r) for r in history.component.price_rows)


class Calculator(_TariffPage):
    template_name = "portal/public/calculator.html"
    title = "Kostenrechner"

    def content(self) -> dict[str, Any]:
        day = price_day(self.book, self.current.id, self.today)
        components = [history.component for history in in_force(self.book, day, self.current.id)]
        given = self.request.GET if "kwh" in self.request.GET else None
        form = CalculatorForm(given, questions=costs.questions_for(components))
        context: dict[str, Any] = {"tariff": self.tariff, "form": form}
        if form.is_valid():
            result = self._estimate(**form.cleaned_data)
            context |= {
                "estimate": result,
                "lines": list(costs.gross_lines(result)),
                "per_month": cents(result.gross / 12),
                "per_kwh": cents(100 * result.gross / form.cleaned_data["kwh"]),
                "is_invented": self._is_invented(self.current),
                "is_outdated": day < self.today,
                "left_out": [one.label for one in components if one.kind == "once"],
            }
        return context

    def _estimate(self, *, kwh: Any, meter_size: Any = None, **facts: Any) -> Estimate:
        if facts.get("dwellings") is not None:
            facts["dwellings"] = int(facts["dwellings"])
        return estimate(
            self.book,
            ConditionFacts(self.today, self.book.id, self.current.id, **facts),
            self.today,
            use={Medium.HEAT: Decimal(int(kwh))},
            meters=[Meter(Period(self.today, self.today), meter_size)] if meter_size else [],
            agreed=(),
            vat=vat_rates(),
            instalments=0,
        )
