"""Objections to a price, the correction factor, and replacing a price clause."""

from collections.abc import Iterator
from typing import Any

from django.utils import timezone

from contracts import queries, tasks
from contracts.forms import prices as forms
from contracts.models import Contract, Event
from contracts.operations import clause_replacement, conditions, objections
from contracts.operations.clause_replacement import Replacement
from contracts.queries.objections import has_lapsed, latest_objection, reference_prices
from contracts.queries.remedies import warm_return_remedies
from contracts.views.base import PreviewPage, link
from contracts.views.events import EventPage
from core import german
from core.jobs import enqueue
from core.pages import Link, previews
from core.periods import DAY
from core.rights import Right
from tariffs.models import Tariff


def price_steps(contract: Contract) -> Iterator[tuple[Link, str]]:
    """The entries for "Ereignis erfassen" that the contract and its events allow."""
    pk, today = contract.pk, timezone.localdate()
    remedies = warm_return_remedies(contract, today)
    if remedies.raises_temperature:
        yield (
            link("Rücklauftemperatur anheben", "temperature", pk),
            "Auf den gemessenen Höchstwert.",
        )
    if remedies.corrects_energy_price:
        text = "Erhöht den Arbeitspreis, solange der Rücklauf zu warm ist."
        yield link("Korrekturfaktor ansetzen", "return-factor", pk), text
    yield from _objection_steps(contract)


def _objection_steps(contract: Contract) -> Iterator[tuple[Link, str]]:
    pk, today = contract.pk, timezone.localdate()
    text = "Hält den Tag fest und zeigt, welcher Preis nach der Dreijahresregel bliebe."
    yield link("Widerspruch gegen den Preis", "price-objection", pk), text
    if (objection := latest_objection(contract)) and not has_lapsed(objection, today):
        text = "Der Kunde hält an ihm fest; sonst verfällt er nach drei Jahren."
        yield link("Widerspruch bekräftigt", "price-objection-renew", pk), text
        text = "Die Rechnung nimmt dann höchstens den früheren Preis."
        yield link("Dem Widerspruch stattgeben", "price-objection-uphold", pk), text


class RecordPriceObjection(EventPage, PreviewPage):
    title = "Widerspruch gegen den Preis"
    intro = (
        "Eine Begründung braucht der Kunde nicht. Seine Rechnung ändert sich erst, wenn Sie dem "
        "Widerspruch stattgeben. Eine strittige Forderung nehmen Sie mit einer Mahnsperre aus dem "
        "Mahnlauf."
    )
    form_class = forms.ObjectionForm
    dated_today = ("day",)

    def get_form(self) -> Any:
        form = super().get_form()
        if self.object.origin not in (Contract.Origin.IMPORT, Contract.Origin.SUCCESSION):
            del form.fields["accepted_until"]
        return form

    def preview(self, form: forms.ObjectionForm) -> dict[str, Any]:
        if form.errors:
            return {}
        data = form.cleaned_data
        ruling, _ = objections.objection_leads_to(
            self.object, data["day"], data.get("accepted_until")
        )
        return {"label": "Maßgeblicher Preisstand", "ruling": ruling}

    def record(self, form: forms.ObjectionForm) -> Event:
        return objections.record_objection(self.object, **form.cleaned_data, **self.by)


class RenewPriceObjection(EventPage):
    title = "Widerspruch bekräftigt"
    intro = "Es genügt, dass der Kunde deutlich macht, dass er an seinem Widerspruch festhält."
    form_class = forms.RenewalForm
    dated_today = ("day",)

    def record(self, form: forms.RenewalForm) -> Event:
        return objections.renew_objection(self.object, **form.cleaned_data, **self.by)


class UpholdPriceObjection(EventPage):
    title = "Dem Widerspruch stattgeben"
    intro = (
        "Für die gewählten Preise berechnet die Rechnung keine Erhöhung mehr, bis ihre Klausel "
        "ersetzt ist. Senkungen gelten weiter. Der Kunde erhält ein Schreiben."
    )
    form_class = forms.UpholdForm

    def get_form_kwargs(self) -> dict[str, Any]:
        contract, objection = self.object, latest_objection(self.object)
        since = objection.effective_on if objection else None
        billed = queries.billed_until([contract.pk]).get(contract.pk)
        first_day = billed + DAY if billed else contract.fixed_prices_from or self.today
        prices = reference_prices(contract, since, max(since, first_day)) if since else ()
        return {"initial": {"first_day": first_day}, "prices": prices}

    def record(self, form: forms.UpholdForm) -> Event:
        return objections.uphold_objection(self.object, **form.cleaned_data, **self.by)


class SetReturnFactor(EventPage):
    title = "Korrekturfaktor ansetzen"
    intro = "Er gilt für den Arbeitspreis, nicht für Umlagen. Der Kunde erhält ein Schreiben."
    form_class = forms.ReturnFactorForm
    dated_today = ("first_day",)

    def record(self, form: forms.ReturnFactorForm) -> Event:
        return conditions.set_return_factor(self.object, **form.cleaned_data, **self.by)


class ReplaceClause(previews.PreviewPage):
    right = Right.PRICES
    model = Tariff
    title = "Unwirksame Klausel ersetzen"
    intro = (
        "Nur eine unwirksame Preisänderungsklausel dürfen Sie ohne Zustimmung der Kunden ersetzen, "
        "und nur für die Zukunft (BGH VIII ZR 175/19). Legen Sie die neue Klausel zuerst als "
        "Version des Tarifs an, und geben Sie sie öffentlich bekannt."
    )
    form_class = forms.ReplacementForm
    submit_label = "Für alle Kunden ersetzen"
    dangerous = True

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"initial": {"published_on": self.today}, "tariff": self.object}

    def consequences(self, form: forms.ReplacementForm) -> list[str]:
        if form.errors:
            return []
        replacement = Replacement(**form.cleaned_data)
        clause_replacement.check_replacement(replacement, self.today)
        count = clause_replacement.on_an_earlier_clause(replacement.version).count()
        return [
            f"Ab dem {german.day(replacement.version.valid_from)} gilt die neue Klausel für "
            f"{german.counted(count, 'weiteren Vertrag', 'weitere Verträge')}.",
            "Jeder Kunde erhält ein Schreiben mit dem Grund, den Formeln und ihren Quellen.",
        ]

    def perform(self, form: forms.ReplacementForm) -> Any:
        replacement = Replacement(**form.cleaned_data)
        clause_replacement.check_replacement(replacement, self.today)
        return enqueue(
            tasks.replace_clause,
            actor=self.user,
            version_id=replacement.version.pk,
            published_on=replacement.published_on.isoformat(),
            reason=replacement.reason,
        )


def objection_buttons(contract: Contract) -> Iterator[Link]:
    """A former customer can still object, though "Ereignis erfassen" no longer offers it."""
    if contract.state == Contract.State.ENDED:
        yield from (step for step, _ in _objection_steps(contract))


def replacement_button(tariff: Tariff) -> Iterator[Link]:
    if tariff.versions.count() > 1:
        yield link("Unwirksame Klausel ersetzen", "replace-clause", tariff.pk)
