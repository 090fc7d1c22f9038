"""What this app's pages have in common."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any, ClassVar

from django import forms
from django.contrib import messages
from django.db.models import Model
from django.http import HttpRequest
from django.utils.html import format_html, format_html_join
from django.utils.http import url_has_allowed_host_and_scheme

from core.forms import NumberField
from core.pages import FormPage
from core.rights import Right
from meters import units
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

    def back_or(self, record: Model | str) -> Model | str:
        """The page that sent the user here, such as a billing run."""
        target = self.request.GET.get("next", "")
        is_ours = target.startswith("/") and url_has_allowed_host_and_scheme(target, None)
        return target if is_ours else record


def register_field(label: str, **options: Any) -> NumberField:
    return NumberField(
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
            "Das betrifft bereits Abgerechnetes: {}. Gestellte Rechnungen ändern sich nicht; "
            "stornieren Sie sie und rechnen Sie neu ab, wenn sie berichtigt werden sollen."
        )
        messages.warning(request, format_html(text, links))
