"""What this app's pages have in common."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any, ClassVar

from django import forms
from django.contrib import messages
from django.http import HttpRequest
from django.utils.html import format_html, format_html_join

from core import typed
from core.forms import NumberField
from core.pages import FormPage, Link, Page
from core.rights import Right
from meters import queries, units
from meters.models import Installation
from meters.providers import Billed


class MeterFormPage(FormPage):
    right: ClassVar[Right | None] = Right.METERS

    def get_initial(self) -> dict[str, Any]:
        return {"day": self.asked_day("tag") or self.today}

    def asked_day(self, name: str) -> Any:
        try:
            return forms.DateField(required=False).clean(self.request.GET.get(name))
        except forms.ValidationError:
            return None


class YearPage(Page):
    """Shows the year in `?jahr=`, by default this one, with buttons to its neighbours."""

    @property
    def year(self) -> int:
        asked = self.request.GET.get("jahr", "")
        is_year = len(asked) == 4 and asked.isdecimal() and 1951 <= int(asked) <= self.today.year
        return int(asked) if is_year else self.today.year

    def actions(self) -> Iterable[Link]:
        for year in (self.year - 1, self.year + 1):
            if year <= self.today.year:
                yield Link(str(year), f"{self.request.path}?jahr={year}")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        # The year is no filter that an empty list should offer to reset.
        return super().get_context_data(**{**kwargs, "narrowed": False})


class RegisterField(NumberField):
    """A meter's reading. Its unit and its last reading tell 37.900 kWh from 37,900 MWh."""

    installation: Installation | None = None

    def expected(self) -> typed.Expected:
        if (row := self.installation) is None:
            return super().expected()
        return typed.Expected(row.meter.unit, self.decimal_places, queries.last_known(row)[1])


def expect_readings_of(installation: Installation, form: forms.BaseForm) -> None:
    """For each register field that has no unit of its own."""
    for field in form.fields.values():
        if isinstance(field, RegisterField) and not field.unit:
            field.installation = installation


def register_field(label: str, **options: Any) -> RegisterField:
    return RegisterField(
        label=label, min_value=Decimal(0), max_digits=15, decimal_places=units.PLACES, **options
    )


def overflow_field() -> forms.BooleanField:
    return forms.BooleanField(
        label="Die Anzeige ist übergelaufen und hat wieder bei null begonnen", required=False
    )


def reason_field() -> forms.CharField:
    return forms.CharField(label="Grund", max_length=300, help_text="Steht im Änderungsverlauf.")


def point_to_invoices(request: HttpRequest, invoices: Sequence[Billed]) -> None:
    if invoices:
        links = format_html_join(", ", '<a href="{}">{}</a>', ((i.url, i.number) for i in invoices))
        text = (
            "Das betrifft bereits Abgerechnetes: {}. Gestellte Rechnungen ändern sich nicht. "
            "Stimmt eine nicht mehr, steht sie als überholt auf der Arbeitsliste."
        )
        messages.warning(request, format_html(text, links))
