from collections.abc import Iterable
from datetime import date
from functools import cached_property
from typing import Any

from django import forms
from django.db.models import QuerySet

from billing.price_rounds import operations
from billing.price_rounds.operations import letters_url
from contracts.operations import circulars
from contracts.queries import price_rounds
from contracts.queries.prices import latest_price_change
from core import german
from core.errors import Refused
from core.forms import Form
from core.models import Job, Message
from core.outbox.dispatch import PrintSome, dispatch_panel
from core.pages import FormPage, Link, Page
from core.rights import Right
from tariffs.models import Tariff
from tariffs.queries import round_url
from tariffs.views.base import day_in_query


class _OfRound(Page):
    model = Tariff

    @cached_property
    def day(self) -> date:
        return day_in_query(self, "ab") or latest_price_change(self.object) or self.today

    def crumbs(self) -> Iterable[Link]:
        yield from super().crumbs()
        yield Link(f"Preisrunde zum {german.day(self.day)}", round_url(self.object.pk, self.day))


class _LettersForm(Form):
    adjust = forms.BooleanField(
        label="Abschläge anpassen",
        required=False,
        initial=True,
        help_text="Jeder ändert sich wie die Jahreskosten seines Vertrags (§ 25 Abs. 2 "
        "AVBFernwärmeV). Schon gebuchte Abschläge bleiben.",
    )
    spare_agreed = forms.BooleanField(
        label="Vereinbarte Abschläge unverändert lassen", required=False, initial=True
    )


class AnnounceRound(_OfRound, FormPage):
    right = Right.PRICES
    template_name = "billing/price_rounds/announce.html"
    form_class = _LettersForm
    submit_label = "Schreiben senden"

    def get_title(self) -> str:
        return f"Preise ab {german.day(self.day)} mitteilen"

    def get_intro(self) -> str:
        count = price_rounds.contracts_in_round(self.object, self.day).count()
        return (
            f"{german.counted(count, 'Vertrag hat', 'Verträge haben')} diesen Tarif. Wo sich ein "
            "Preis ändert, nennt ein Schreiben die neuen Preise mit ihrer Berechnung, die Änderung "
            "in Euro im Jahr und den Abschlag. Wer es schon hat, erhält es nicht noch einmal."
        )

    def get_initial(self) -> dict[str, Any]:
        return {}

    @cached_property
    def done(self) -> object:
        return price_rounds.announcement_of(self.object, self.day)

    def actions(self) -> Iterable[Link]:
        if not self.done:
            url = letters_url(self.object, self.day, "price-round-close")
            yield Link("Ohne Schreiben abschließen", url)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        tariff, day = self.object, self.day
        try:
            circulars.check_prices_released(tariff, day)
        except Refused as refusal:
            return super().get_context_data(obstacle=refusal.message, **kwargs)
        sent, print_url = price_rounds.letters_of_round(tariff, day), "price-round-print"
        panel = dispatch_panel(sent, print_url=letters_url(tariff, day, print_url))
        return super().get_context_data(
            sending=panel if panel.context["stages"] else None,
            samples=[] if self.done else operations.samples(tariff, day, today=self.today),
            **kwargs,
        )

    def perform(self, form: _LettersForm) -> Job:
        return operations.order_letters(
            self.object, self.day, **form.cleaned_data, today=self.today, actor=self.user
        )


class _ReasonForm(Form):
    reason = forms.CharField(
        label="Grund", max_length=300, help_text="Etwa: schon aus dem Altsystem mitgeteilt."
    )


class CloseRound(_OfRound, FormPage):
    right = Right.PRICES
    title = submit_label = "Ohne Schreiben abschließen"
    intro = (
        "Die Preisrunde verschwindet von der Arbeitsliste. Die Preise gelten; kein Kunde erhält "
        "ein Schreiben, und die Abschläge bleiben."
    )
    form_class = _ReasonForm

    def perform(self, form: _ReasonForm) -> str:
        reason = form.cleaned_data["reason"]
        circulars.close_round(self.object, self.day, reason, today=self.today, actor=self.user)
        return letters_url(self.object, self.day)


class PrintRound(_OfRound, PrintSome):
    def messages(self) -> QuerySet[Message]:
        return price_rounds.letters_of_round(self.object, self.day)
