from django import forms

from billing.invoices import queries
from billing.outdated.queries import beyond_two_years
from billing.repricing import tasks
from billing.runs.models import BillingRun
from core import german
from core.forms import Form
from core.pages import FormPage
from core.rights import Right
from tariffs.models import Price


class _ReasonForm(Form):
    reason = forms.CharField(
        label="Grund", max_length=300, help_text="Steht auf jeder Stornorechnung."
    )


class RebillPrice(FormPage):
    right = Right.BILLING
    model = Price
    template_name = "billing/cancel.html"
    form_class = _ReasonForm
    title = submit_label = "Stornieren und neu abrechnen"
    dangerous = True

    def get_intro(self) -> str:
        count = queries.billed_with(self.object).count()
        return (
            f"Geprüft {'wird' if count == 1 else 'werden'} "
            f"{german.counted(count, 'Rechnung', 'Rechnungen')}. Steht darauf ein anderer Preis "
            "als der heute freigegebene, erhält der Kunde eine Stornorechnung, und die Tage werden "
            "als Entwurf neu berechnet. Die Entwürfe stellen Sie danach gemeinsam aus. Alle "
            "anderen Rechnungen bleiben bestehen, ebenso solche, für die noch ein Preis fehlt."
        )

    def warnings(self) -> list[str]:
        return beyond_two_years(queries.billed_with(self.object), self.today)

    def perform(self, form: _ReasonForm) -> BillingRun:
        return tasks.start(self.object, reason=form.cleaned_data["reason"], actor=self.user)
