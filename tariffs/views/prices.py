from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

import django_filters
from django.db.models import QuerySet
from django.urls import reverse

from core import german
from core.access import visible
from core.pages import (
    BadgeColumn,
    Column,
    DetailPage,
    Fact,
    Link,
    ListPage,
    Page,
    Panel,
    Table,
    badge,
    facts_of,
)
from core.rights import Right
from tariffs import checks, queries
from tariffs.engine import check
from tariffs.engine.derivation import formula_text
from tariffs.engine.terms import UNITS, Component
from tariffs.models import Price, Tariff
from tariffs.views.overview import GrossPrices

_TONES = {Price.State.COMPUTED: "warning", Price.State.RELEASED: "good"}


class _PriceTable(Table):
    valid_from = Column(linkify=True)
    version__tariff = Column(verbose_name="Tarif")
    component = Column()
    net = Column(verbose_name="Preis", accessor="content", orderable=False)
    unit = Column("Einheit", accessor="component", orderable=False)
    state = BadgeColumn(tones=_TONES)

    def render_unit(self, value: str, record: Price) -> str:
        component = record.version.terms.find(value)
        rows = component.price_rows if component else ()
        return " · ".join(dict.fromkeys(UNITS[row.unit].printed for row in rows))

    value_unit = render_unit

    def render_component(self, value: str, record: Price) -> str:
        component = record.version.terms.find(value)
        return str(component.title) if component else value

    def render_net(self, value: Any) -> str:
        figures = value.prices or value.derivation.prices
        text = " · ".join(german.number(figure) for figure in figures.values())
        return f"{text} (vorläufig)" if value.provisional else text

    def value_net(self, value: Any) -> str:
        return self.render_net(value)


class _PriceFilter(django_filters.FilterSet):
    tariff = django_filters.ModelChoiceFilter(
        field_name="version__tariff", queryset=Tariff.objects.all(), label="Tarif"
    )
    state = django_filters.ChoiceFilter(choices=Price.State.choices, label="Status")


class PriceList(ListPage):
    title = "Preise"
    model = Price
    table_class = _PriceTable
    filterset_class = _PriceFilter
    search_fields = ["component", "version__tariff__name"]
    empty_text = "Preise berechnen und freigeben können Sie auf der Seite eines Tarifs."

    def get_queryset(self) -> QuerySet[Price]:
        return Price.objects.select_related("version__tariff").order_by("-valid_from", "pk")


class PricePage(DetailPage):
    model = Price

    @cached_property
    def component(self) -> Component | None:
        """None where a withdrawn price's component has since been removed."""
        found: Component | None = self.object.version.terms.find(self.object.component)
        return found

    @cached_property
    def contradiction(self) -> list[Decimal]:
        price = self.object
        if price.state != Price.State.RELEASED or not (self.component and self.component.formula):
            return []
        history = queries.history_of(price.version, price.component)
        now = check.recompute(history, price.content, queries.sources_of(history))
        return check.contradiction(price.content, now)

    def get_intro(self) -> str:
        if not self.contradiction:
            return ""
        figures = "; ".join(map(german.number, self.contradiction))
        return f"Mit den heutigen Werten ergibt die Formel {figures}."

    def get_title(self) -> str:
        name = self.component.title if self.component else self.object.component
        return f"{name} ab {german.day(self.object.valid_from)}"

    def crumbs(self) -> Iterable[Link]:
        tariff = self.object.version.tariff
        yield Link(str(tariff), tariff.get_absolute_url())

    def actions(self) -> Iterable[Link]:
        price = self.object
        if price.state == Price.State.COMPUTED:
            again = queries.adjustment_url(price.version_id, price.component, price.valid_from)
            yield Link("Freigeben", reverse("tariffs:price-release", args=[price.pk]), True)
            yield Link("Neu berechnen", again)
            yield Link("Verwerfen", reverse("tariffs:price-discard", args=[price.pk]))
        elif price.state == Price.State.RELEASED:
            label = "Endgültig freigeben" if price.provisional else "Berichtigen"
            yield Link(label, reverse("tariffs:price-correct", args=[price.pk]), price.provisional)
            if self.contradiction:
                yield Link("Beibehalten", reverse("tariffs:price-uphold", args=[price.pk]))
            yield Link("Zurücknehmen", reverse("tariffs:price-withdraw", args=[price.pk]))

    def facts(self) -> Iterable[Fact]:
        price, last = self.object, self.object.days.last
        yield "Status", badge(price.get_state_display(), _TONES.get(price.state, "neutral"))
        if price.provisional:
            yield "Art", badge("vorläufig", "warning")
        if price.upheld:
            yield "Trotz Abweichung beibehalten", price.upheld["reason"]
        yield "Gültig bis", "auf Weiteres" if last == date.max else last
        yield from facts_of(price, "version", "released_at", "released_by", "reason", "corrects")
        yield "Berichtigt durch", getattr(price, "correction", None)

    def panels(self) -> Iterable[Panel]:
        content, component = self.object.content, self.component
        derivation, gross = content.derivation, GrossPrices()
        computed = derivation.prices if derivation else {}
        units = {row.label: row.unit for row in component.price_rows} if component else {}
        rows = []
        for variant in content.prices or computed:
            net = content.prices.get(variant)
            row = check.Comparison(variant, units.get(variant, ""), computed.get(variant), net)
            billed = row.computed if net is None else net
            with_vat = gross.of(component, billed, content.valid_from) if component else "–"
            rows.append((row, with_vat, derivation and derivation.row(variant)))
        context = {"rows": rows, "derivation": derivation}
        yield Panel("Preise", "tariffs/panels/figures.html", context)
        if derivation or (component and component.formula):
            formula = derivation.formula if derivation else component and formula_text(component)
            yield Panel("Herleitung", "tariffs/derivation.html", {**context, "formula": formula})


class PriceCheck(Page):
    right = Right.VIEW
    template_name = "tariffs/check.html"
    title = "Preisprüfung"
    intro = (
        "Jeder freigegebene Preis neben dem, was seine Formel ergibt, und Zweifel an den Klauseln."
    )

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        ids = visible(Tariff.objects.all(), self.user).values_list("pk", flat=True)
        asked = self.request.GET.get("tariff")
        books = queries.load_books(pk for pk in ids if asked in (None, str(pk))).values()
        sections = checks.of_books(sorted(books, key=lambda book: book.name))
        return super().get_context_data(sections=sections, **kwargs)
