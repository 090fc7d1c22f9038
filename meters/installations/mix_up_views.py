from collections.abc import Iterable, Sequence
from typing import Any

from django import forms
from django.urls import reverse

from core.forms import Form, NumberLookupField
from core.pages import Link
from core.pages.previews import ConsequencePage, PreviewPage
from meters.installations import mix_ups
from meters.models import Installation, Meter
from meters.pages import MeterFormPage, point_to_invoices, reason_field
from meters.providers import Billed


class _ReasonForm(Form):
    reason = reason_field()


class _SwapForm(Form):
    meter = NumberLookupField(Meter.objects.all(), label="Vertauscht mit dem Zähler")
    reason = reason_field()
    with_days = forms.BooleanField(
        label="Auch die Einbautage sind vertauscht",
        required=False,
        help_text="Sonst behält jedes Haus seinen Einbautag.",
    )


class _MixUpPage(MeterFormPage):
    model = Installation

    def crumbs(self) -> Iterable[Link]:
        yield Link(str(self.object.supply_point), self.object.supply_point.get_absolute_url())
        yield Link(f"Zähler {self.object.meter}", self.object.meter.get_absolute_url())

    def go_on(self, invoices: Sequence[Billed]) -> str:
        """To the bills that have to be redone, if there are any."""
        point_to_invoices(self.request, invoices)
        place = self.object.supply_point
        return reverse("billing:outdated") if invoices else str(place.get_absolute_url())


class SwapMeters(_MixUpPage, PreviewPage):
    title = "Vertauschte Zähler berichtigen"
    intro = (
        "Für zwei Zähler, die über Kreuz erfasst sind. Jeder kommt mit seinem Einbaustand und "
        "allen Ständen zu dem Haus, in dem er wirklich hängt."
    )
    form_class = _SwapForm
    submit_label = "Tauschen"
    success_message = "Die Zähler sind getauscht."

    def consequences(self, form: _SwapForm) -> Iterable[str]:
        if "meter" in form.errors:
            return ()
        other = mix_ups.partner_of(self.object, form.cleaned_data["meter"])
        with_days = form.cleaned_data["with_days"]
        moves = mix_ups.plan_swap(self.object, other, today=self.today, with_days=with_days)
        return mix_ups.about_swap(moves)

    def perform(self, form: _SwapForm) -> str:
        data = dict(form.cleaned_data)
        other = mix_ups.partner_of(self.object, data.pop("meter"))
        by: dict[str, Any] = {"today": self.today, "actor": self.user}
        return self.go_on(mix_ups.swap_meters(self.object, other, **data, **by))


class TakeBackExchange(_MixUpPage, ConsequencePage):
    title = submit_label = "Wechsel zurücknehmen"
    intro = "Für einen Wechsel, den es in diesem Haus nicht gab."
    form_class = _ReasonForm
    success_message = "Der Wechsel ist zurückgenommen."
    dangerous = True

    def consequences(self) -> Iterable[str]:
        return mix_ups.about_taking_back(self.object)

    def perform(self, form: _ReasonForm) -> str:
        reason = form.cleaned_data["reason"]
        return self.go_on(mix_ups.take_back_exchange(self.object, reason=reason, actor=self.user))
