from datetime import date
from decimal import Decimal
from html import unescape

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils import timezone
from django.utils.html import strip_tags

from contracts.models import AgreedPrice
from meters.models import DeliveredHeat
from networks.models import NetworkYear
from tariffs.engine.terms import Component, Input, Row
from tariffs.models import Tariff
from tests.contracts.factories import make_contract
from tests.networks.factories import make_network
from tests.tariffs.factories import make_series, make_tariff


@pytest.fixture
def network(db, time_machine):
    time_machine.move_to("2026-03-10 10:00+01:00")
    return make_network()


def read(network, path="", **query):
    response = Client().get(f"/info/{network.supplier.code}/{path}", query)
    assert response.status_code == 200
    return " ".join(unescape(strip_tags(response.text.replace("<", " <"))).split())


def write(office, network, **form):
    response = office.post(f"/versorger/{network.supplier_id}/oeffentlich/", form)
    assert response.status_code == 302, response.context["form"].errors


def test_prices_are_gross_with_their_past_and_never_a_contracts_own(network):
    energy = {date(2023, 1, 1): "8.00", date(2025, 1, 1): "10.00", date(2026, 7, 1): "11.00"}
    tariff = make_tariff(network, prices={"GP": "50.00", "AP": energy})
    AgreedPrice.objects.create(
        contract=make_contract(tariff=tariff),
        component="AP",
        price=Decimal("7.77"),
        valid_from=date(2024, 1, 1),
    )
    page = read(network, f"preise/{tariff.code}/")
    assert "Arbeitspreis (AP) 11,90 ct/kWh 10,00 netto" in page
    assert "ab 01.07.2026 13,09 ct/kWh" in page
    assert "01.01.2023 bis 31.03.2024 8,56 ct/kWh 8,00 netto + 7 %" in page
    assert "01.04.2024 bis 31.12.2024 9,52 ct/kWh" in page
    assert "7,77" not in page


def test_hidden_unreleased_and_foreign_tariffs_do_not_show(network, office, client):
    shown, special = make_tariff(network), make_tariff(network, name="Sondertarif Klinik")
    others = [special, make_tariff(network, name="In Arbeit", prices={}), make_tariff(name="Fremd")]
    write(office, network, hidden_tariffs=[special.pk])
    page = read(network, "preise/")
    assert shown.name in page
    for tariff in others:
        url = f"/info/{network.supplier.code}/preise/{tariff.code}/"
        assert tariff.name not in page
        assert client.get(url).status_code == client.get(f"{url}rechner/").status_code == 404


def test_the_clause_comes_with_its_sources_and_gaps_are_on_the_work_list(network, office):
    make_series("GAS", genesis_table="61241-0004")
    wages = make_series("LOHN")
    clause = Component(
        "AP",
        "Arbeitspreis",
        "ct/kWh",
        base=Decimal(8),
        formula="AP0 * (0.6 * G / 100 + 0.4 * L / 100)",
        adjusts=((1, 1),),
        price_rounding=(2,),
        inputs=(
            Input("G", "GAS", "fuel", first=-12, last=-1),
            Input("L", "LOHN", "cost", first=-12, last=-1),
        ),
    )
    tariff = make_tariff(network, components=[clause], prices={"AP": {date(2025, 1, 1): "9.00"}})
    gaps = "Impressum, Datenschutzerklärung, Versorgungsbedingungen und Quelle zu LOHN."
    assert gaps in office.get("/").text
    texts = dict.fromkeys(("imprint", "privacy", "terms"), "Text")
    write(office, network, **texts, **{f"source_{wages.pk}": "Tarifvertrag Versorgung"})
    assert "fehlen Pflichtangaben" not in office.get("/").text

    page = read(network, f"preise/{tariff.code}/")
    assert "AP = AP0" in page and "jeweils zum 1. Januar" in page
    assert "Tabelle 61241-0004, Code GAS" in page and "Tarifvertrag Versorgung" in page
    assert "Basispreis 8 netto noch offen" in page
    costs = read(network, f"preise/{tariff.code}/rechner/", kwh="1000")
    assert "107,10 € im Jahr" in costs and "Neuere Preise stehen noch nicht fest" in costs


def test_the_calculator_asks_what_the_tariff_needs_and_adds_up(network):
    zones = (Row(up_to=Decimal(10)), Row(up_to=Decimal(50)))
    kinds = (Row(building_types=("Gewerbe",)), Row())
    sizes = (Row(up_to=Decimal("2.5")), Row())
    components = [
        Component("GP", "Grundpreis", "EUR/kW/a", rows_by="zones", rows=zones),
        Component("AP", "Arbeitspreis", "EUR/MWh", rows_by="building_type", rows=kinds),
        Component("MP", "Messpreis", "EUR/month", rows_by="meter_size", rows=sizes, per_meter=True),
    ]
    prices = {"GP": ["50.00", "40.01"], "AP": ["90.00", "100.00"], "MP": ["5.00", "8.01"]}
    path = f"preise/{make_tariff(network, components=components, prices=prices).code}/rechner/"
    blank = read(network, path)
    assert "über 2,5 m³/h" in blank and "Rücklauf" not in blank and "Warmwasser" not in blank
    given = {"kwh": "18.000", "building_type": "Anderes Gebäude", "meter_size": "3.5"}
    # 10 × 50 + 2.5 × 40.01 = 600.03; 18 × 100; 12 × 8.01 = 96.12; 2,496.15 × 1.19 = 2,970.42
    page = read(network, path, **given, capacity_kw="12,5")
    assert "2.970,42 € im Jahr" in page and "247,54 € im Monat oder 16,50 ct" in page
    assert all(f"{gross} €" in page for gross in ("714,04", "2.142,00", "114,38"))
    assert "keinen Preis für eine Heizleistung" in read(network, path, **given, capacity_kw="51")
    assert "ist keine Zahl" in read(network, path, **given, capacity_kw="viel")


def test_the_calculator_works_for_every_example(examples, client):
    for tariff in Tariff.objects.all():
        url = f"/info/{tariff.network.supplier.code}/preise/{tariff.code}/"
        assert client.get(url).context["history"]
        fields = client.get(f"{url}rechner/").context["form"].fields
        picked = {name: f.choices[-1][0] for name, f in fields.items() if hasattr(f, "choices")}
        given = {"kwh": 20_000, "capacity_kw": 12, "hot_water_kw": 5, **picked}
        result = client.get(f"{url}rechner/", given).context
        assert not result["estimate"].problems, tariff
        assert sum(gross for _, gross in result["lines"]) == result["estimate"].gross > 0


def test_network_figures_say_what_is_unknown(network):
    year = NetworkYear.objects.create(
        network=network,
        year=2025,
        heat_fed_in_mwh=1000,
        primary_energy_factor=Decimal("0.45"),
        renewable_percent=0,
    )
    page = read(network, "netze/")
    assert "Primärenergiefaktor 0,45 Anteil erneuerbarer Energien 0 %" in page
    assert "Netzverluste liegen noch nicht vor" in page
    counted = {"network_year": year, "kwh": 880_000, "measured": 9, "counted_at": timezone.now()}
    DeliveredHeat.objects.create(**counted, unmeasured=1)
    assert "Netzverluste liegen noch nicht vor" in read(network, "netze/")
    DeliveredHeat.objects.update(unmeasured=0)
    assert "Netzverluste 120,0 MWh (12,0 %)" in read(network, "netze/")


def test_the_supplier_writes_its_texts_and_they_stay_text(network, office, client):
    home = f"/info/{network.supplier.code}/"
    assert home in office.get(network.supplier.get_absolute_url()).text
    assert f"/anschluss/{network.supplier.code}/beantragen/" in client.get(home).text
    assert "noch nicht veröffentlicht" in read(network, "datenschutz/")
    assert client.get(f"{home}bedingungen/pdf/").status_code == 404
    upload = SimpleUploadedFile("avb.pdf", b"%PDF-1.7 Bedingungen")
    write(office, network, privacy="# Rechte\r\n<b>Auskunft</b>", imprint="Amt", terms_pdf=upload)
    assert "<h2>Rechte</h2><p>&lt;b&gt;Auskunft" in client.get(f"{home}datenschutz/").text
    assert "Kesselweg 1" in (imprint := read(network, "impressum/")) and "Amt" in imprint
    assert client.get(f"{home}bedingungen/pdf/").getvalue() == b"%PDF-1.7 Bedingungen"
    write(office, network, remove_pdf="on")
    assert client.get(f"{home}bedingungen/pdf/").status_code == 404
