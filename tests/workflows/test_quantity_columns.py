"""The contract sheet's columns for area, flow and a contract's own base price."""

from decimal import Decimal as D

import pytest
from django.core.management import CommandError

from contracts.models import Contract
from tariffs.engine.terms import Component
from tests.commands import output_of
from tests.tariffs.factories import make_tariff


@pytest.fixture
def imported(db, tmp_path):
    """Takes a heading and its cells, and gives a contract for each."""
    own = [
        Component("GP", "Grundpreis", "EUR/a", D(100), individual=True),
        Component("AP", "Arbeitspreis", "ct/kWh", D(10), individual=True),
        Component("EP", "Emissionspreis", "EUR/MWh", D(10), individual=True),
    ]
    tariff, sheet = make_tariff(components=own), tmp_path / "vertraege.csv"

    def run(heading, cells):
        lines = [f"Vertragsnummer;Tarif;Lieferbeginn;Name;Straße;PLZ;Ort;{heading}"]
        lines += [
            f"V-{n};{tariff.code};01.01.2025;Erika Beispiel;Weg {n};12345;Musterdorf;{cell}"
            for n, cell in enumerate(cells, 1)
        ]
        sheet.write_text("\n".join(lines), encoding="utf-8")
        output_of("import_contracts", sheet)
        return Contract.objects.order_by("number")

    return run


@pytest.mark.parametrize(
    ("heading", "field", "cells"),
    [
        ("Volumenstrom l/h", "flow", {"3.250 l/h": 3250, "412,5": "412.5", "": None, "-": None}),
        ("Volumenstrom (m³/h)", "flow", {"3,25 m³/h": 3250, "0,4m3/h": 400, "1,250": 1250}),
        ("Beheizte Fläche m²", "heated_area", {"1.480,5 m²": "1480.5", "1.200": 1200, "": None}),
        ("Wohnfläche", "heated_area", {"140 qm": 140, "95,5 m2": "95.5"}),
        ("Wohneinheiten", "dwellings", {"12": 12, "6,0": 6, "3 WE": 3, "": None}),
    ],
)
def test_quantities_as_people_write_them(imported, heading, field, cells):
    found = [getattr(one.conditions.get(), field) for one in imported(heading, cells)]
    assert found == [value and D(value) for value in cells.values()]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Basispreis GP", {"1.450,00 €": 1450, "1.200": 1200, "380,5 EUR/a": "380.5", "": None}),
        ("Basispreis GP €/Jahr", {"450,00": 450}),
        ("Basispreis AP (ct/kWh)", {"9,85 ct": "9.85", "9,125 ct/kWh": "9.125"}),
        ("Basispreis EP €/MWh", {"12,40": "12.4"}),
        ("Basispreis AP €/MWh", {"98,50": None}),
    ],
)
def test_base_prices_as_people_write_them(imported, heading, cells):
    found = [[p.price for p in one.agreed_prices.all()] for one in imported(heading, cells)]
    assert found == [[D(value)] if value else [] for value in cells.values()]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Basispreis AP (€)", "98,50"),
        ("Basispreis AP", "98,50 €/MWh"),
        ("Basispreis AP", "0,0985 €"),
        ("Basispreis GP", "35,00 €/Monat"),
        ("Volumenstrom l/h", "32,5 m³/h"),
        ("Volumenstrom", "3,25"),
    ],
)
def test_a_figure_in_another_unit_is_refused(imported, heading, cell):
    with pytest.raises(CommandError):
        imported(heading, [cell])
    assert not Contract.objects.exists()
