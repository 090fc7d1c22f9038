from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms

from commissioning.engine.contribution import HIGHEST_PERCENT, CostShare
from commissioning.engine.steps import STOPPING, Kind
from commissioning.models import Case, Cost
from commissioning.operations.offers import Supply, TariffItem, Terms
from core.forms import EuroField, Form, NumberField
from tariffs.engine.terms import UNITS, Component
from tariffs.models import Tariff

_SUPPLY = ("agreed_start", "hot_water_kw", "expected_kwh")
_SHARE = ("network_costs", "network_kw", "percent")


def _euros(label: str, help_text: str = "", digits: int = 11) -> EuroField:
    return EuroField(
        label=label, required=False, min_value=Decimal(0), max_digits=digits, help_text=help_text
    )


def _figure(label: str, **options: Any) -> NumberField:
    options = {"required": False, "min_value": Decimal(0), **options}
    return NumberField(label=label, max_digits=9, decimal_places=2, **options)


class OfferForm(Form):
    valid_until = forms.DateField(label="Das Angebot gilt bis")
    capacity_kw = _figure("Leistung in kW", required=True, min_value=Decimal("0.1"))
    agreed_start = forms.DateField(label="Vereinbarter Lieferbeginn")
    hot_water_kw = _figure("Leistung für Warmwasser in kW")
    expected_kwh = forms.IntegerField(
        label="Erwarteter Jahresverbrauch in kWh",
        min_value=1,
        max_value=2_000_000_000,
        help_text="Daraus ergibt sich der erste Abschlag.",
    )
    network_costs = _euros("Zurechenbare Netzkosten in €", digits=13)
    network_kw = _figure("Leistung aller Anschlüsse daran in kW")
    percent = _figure("Umgelegter Anteil in %", initial=HIGHEST_PERCENT, help_text="Höchstens 70.")
    connection_costs = _euros("Hausanschlusskosten in €", "Soweit sie nicht im Tarif stehen.")
    fee = _euros("Pauschale für den Termin in €")

    def __init__(
        self, *args: Any, case: Case, tariff: Tariff, once: Sequence[Component], **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.tariff, self.once = tariff, once
        unasked = list(_SUPPLY) if case.contract else []
        if case.kind in STOPPING or case.kind == Kind.RELOCATE:
            unasked += ["capacity_kw", *_SHARE]
        elif case.contract and case.kind == Kind.NEW:
            self.fields["capacity_kw"].disabled = True
            self.fields["capacity_kw"].help_text = "Zu ändern am Vertrag."
        for name in unasked:
            del self.fields[name]
        self.sections = [  # type: ignore[misc]
            *((f"Aus dem Tarif: {one.label}", self._add(one, case)) for one in once),
            ("Baukostenzuschuss nach Leistungsanteil (§ 9)", _SHARE),
            ("Weitere Kosten, netto", ("connection_costs", "fee")),
        ]

    def _add(self, component: Component, case: Case) -> list[str]:
        per, is_new = UNITS[component.unit].per, case.kind == Kind.NEW
        fields: dict[str, forms.Field] = {}
        if component.individual:
            unit = UNITS[component.unit].printed
            what = "Ausgangsbetrag" if component.formula else "Betrag"
            fields["amount"] = _euros(
                f"{component.label}: {what}, netto in {unit}", "Leer: entfällt."
            )
            fields["amount"].initial = component.base if is_new else None
        if per == "m":
            fields["quantity"] = _figure(f"{component.label}: Länge in m")
        elif not component.individual:
            fields["quantity"] = _figure(f"{component.label}: Anzahl", initial=int(is_new))
        is_contribution = "zuschuss" in component.label.casefold()
        fields["kind"] = forms.ChoiceField(
            label="Ausweisen als",
            choices=Cost.Kind.choices,
            initial=Cost.Kind.CONTRIBUTION if is_contribution else Cost.Kind.CONNECTION,
        )
        named = {f"{name}_{component.code}": field for name, field in fields.items()}
        self.fields.update(named)
        return list(named)

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if data.get("network_costs") or data.get("network_kw"):
            for name in _SHARE:
                if not data.get(name) and name not in self.errors:
                    self.add_error(name, "Für den Anteil wird auch diese Angabe gebraucht.")
        return data

    @property
    def terms(self) -> Terms:
        data, items = self.cleaned_data, []
        for one in self.once:
            amount = data.get(f"amount_{one.code}")
            quantity = data.get(f"quantity_{one.code}", Decimal(1))
            if quantity and (amount or not one.individual):
                items.append(TariffItem(one.code, data[f"kind_{one.code}"], quantity, amount))
        supply = share = None
        if "agreed_start" in data:
            supply = Supply(self.tariff, **{name: data[name] for name in _SUPPLY})
        if data.get("network_costs"):
            share = CostShare(own_kw=data["capacity_kw"], **{name: data[name] for name in _SHARE})
        return Terms(
            valid_until=data["valid_until"],
            capacity_kw=data.get("capacity_kw"),
            supply=supply,
            items=items,
            share=share,
            connection_costs=data["connection_costs"],
            fee=data["fee"],
        )
