import re
from decimal import Decimal
from typing import Any

from django import forms

from billing.account.forms import PeriodForm
from billing.invoices.models import InvoiceVat
from core.forms import ModelForm
from payments.bookkeeping import chart
from payments.bookkeeping.models import DatevSettings
from payments.dunning.forms import SupplierForm
from tariffs.reference.queries import heat_vat, standard_vat

_IF_NEEDED = "Nur nötig, wenn dieser Steuersatz vorkommt."


class DayForm(SupplierForm):
    day = forms.DateField(label="Stichtag")


class SupplierPeriodForm(PeriodForm, SupplierForm):
    pass


def _vat_rates() -> set[Decimal]:
    statutory = {rate for rates in (heat_vat(), standard_vat()) for _, rate in rates.rows}
    billed = InvoiceVat.objects.values_list("rate", flat=True).distinct()
    return {Decimal(0), *statutory, *billed}


class SettingsForm(ModelForm):
    """An account left empty is the usual one of the chart."""

    automatic_accounts = forms.RegexField(
        r"^\d{4,8}([,; ]+\d{4,8})*\Z",
        label="Weitere Automatikkonten",
        required=False,
        max_length=200,
        help_text="Abweichende Konten, die die Umsatzsteuer selbst herausrechnen. Alle übrigen "
        "bekommen einen Steuerschlüssel.",
        error_messages={"invalid": "Bitte Kontonummern mit Komma trennen, etwa 8410, 8310."},
    )

    class Meta:
        model = DatevSettings
        fields = ["consultant", "client", "chart_name", "account_length", "first_month", "clears"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._accounts = chart.accounts(_vat_rates(), self._ibans())
        self.initial["automatic_accounts"] = ", ".join(map(str, self.instance.automatic))
        charts = [chart.Chart(name, 4, {}) for name in ("03", "04")]
        for account in self._accounts:
            usual = [f"SKR {one.name}: {n}" for one in charts if (n := one.usual(account))]
            otherwise = "Ohne Eintrag gilt das Konto „Bank“." if account.iban else _IF_NEEDED
            self.fields[account.key] = forms.IntegerField(
                label=account.label,
                required=False,
                min_value=1,
                initial=self.instance.accounts.get(account.key),
                help_text=", ".join(usual) or otherwise,
            )
        banks = [account.key for account in self._accounts if account.iban]
        self.sections = [  # type: ignore[misc]
            (
                "Abweichende Konten",
                [a.key for a in self._accounts if a.rate is None and not a.iban],
            ),
            *([("Sachkonto je Bankkonto", banks)] if banks else []),
            (
                "Abweichende Konten je Steuersatz",
                [*(a.key for a in self._accounts if a.rate is not None), "automatic_accounts"],
            ),
        ]

    def _ibans(self) -> list[str]:
        """None for a supplier with one account. A removed account keeps its number."""
        supplier = self.instance.supplier
        others = list(supplier.bank_accounts.values_list("iban", flat=True))
        others += chart.Chart("", 4, self.instance.accounts).ibans
        return list(dict.fromkeys(filter(None, [supplier.iban, *others]))) if others else []

    def clean(self) -> None:
        super().clean()
        length, chosen = self.cleaned_data.get("account_length"), {}
        for account in self._accounts:
            if not (number := self.cleaned_data.get(account.key)):
                continue
            chosen[account.key] = number
            is_debtor = account.purpose == chart.Purpose.DEBTOR
            if length and len(str(number)) != (digits := length + is_debtor):
                meant = str(number).ljust(digits, "0")
                hint = f" Meinen Sie {meant}?" if len(meant) == digits else ""
                self.add_error(account.key, f"Das Konto braucht {digits} Stellen.{hint}")
        self.instance.accounts = chosen
        named = self.cleaned_data.get("automatic_accounts", "")
        self.instance.automatic = [int(number) for number in re.findall(r"\d+", named)]
