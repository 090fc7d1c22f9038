from datetime import date
from decimal import Decimal as D

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from lxml import html

from core.rights import Role
from tariffs import queries, worklist
from tariffs.engine import codec
from tariffs.models import Price, Series, StatedValue, Tariff, TariffVersion
from tariffs.urls import urlpatterns
from tests.core.factories import make_user
from tests.networks.factories import make_network, make_supplier
from tests.tariffs.factories import add_values, make_tariff

JULY = date(2024, 7, 1)


def url(name, *args):
    return reverse(f"tariffs:{name}", args=args)


def editor_fields(response):
    """What a browser would send."""
    return dict(html.fromstring(response.text).get_element_by_id("editor").form_values())


def text_of(response):
    return " ".join(html.fromstring(response.text).text_content().split())


def test_the_price_check_shows_hanaus_difference(office, examples):
    text = text_of(office.get(url("check")))
    assert "Arbeitspreis (AP) ab 01.04.2023 13,81 12,74 -1,07 ct/kWh weicht ab" in text
    assert text.count("weicht ab") == 1


def test_a_tariffs_page_derives_gross_prices_and_draws_a_chart(office, examples):
    tariff = Tariff.objects.get(code="hanau-pioneer")
    response = office.get(tariff.get_absolute_url(), {"am": "01.06.2023"})
    assert "957,82 1.024,87 (7 %)" in text_of(response)
    assert 'aria-label="Arbeitspreis (AP)"' in response.text


def test_the_editor_shows_and_keeps_everything_that_a_file_can_say(office, examples, moorbach):
    for version in TariffVersion.objects.all():
        assert office.get(version.get_absolute_url()).status_code == 200
        for component in version.terms.components:
            address = url("component-edit", version.pk, component.code)
            page = office.get(address)
            assert office.post(address, editor_fields(page)).status_code == 302
        assert TariffVersion.objects.get(pk=version.pk).terms == version.terms
    page = office.get(url("component-edit", moorbach.versions.get().pk, "LP"))
    for prefix, record in (
        ("", codec.COMPONENT),
        ("inputs-0-", codec.INPUT),
        ("rows-0-", codec.ROW),
    ):
        assert all(f'id="{prefix}{field.attribute}"' in page.text for field in record.fields)


def test_a_broken_formula_keeps_what_was_typed_and_saves_nothing(office):
    version = make_tariff(components=[]).versions.get()
    typed = {
        "code": "AP", "label": "<b>Arbeit</b>", "unit": "ct/kWh", "base": "10",
        "formula": "AP0 × (0,5 + 0,5 G/G0", "inputs-0-symbol": "G", "inputs-0-series": "GAS",
        "inputs-0-role": "brennstoff", "inputs-0-base": "100", "inputs-0-frequency": "monthly",
    }  # fmt: skip
    response = office.post(url("component-new", version.pk), typed)
    assert "Die Klammer an Stelle 7 wird nicht geschlossen" in response.text
    assert typed.items() <= editor_fields(response).items()
    assert "<b>" not in response.text
    assert not (Series.objects.exists() or TariffVersion.objects.get().terms.components)


def test_the_trial_of_a_chained_clause_saves_nothing(office, moorbach):
    version = moorbach.versions.get()
    address = url("component-edit", version.pk, "AP")
    fields = editor_fields(office.get(address)) | {"trial": "1", "sample-day": "15.08.2024"}
    response = office.post(address, fields | {"label": "Neu", "inputs-0-tried": "200"})
    assert "14,580 ct/kWh" in response.text  # 9 × (1.2 + 0.42)
    assert moorbach.versions.get().terms == version.terms


def test_a_missing_month_saves_neither_price_nor_stated_mean(office, moorbach):
    address = queries.adjustment_url(moorbach.versions.get().pk, "LP", date(2022, 7, 1))
    assert "LOHN hat keinen Wert, der am 01.07.2022 gilt" in office.post(address).text
    address = queries.adjustment_url(moorbach.versions.get().pk, "AP", JULY)
    Series.objects.filter(code="WAERME").update(code="ANDERS")
    assert "Die Reihe WAERME gibt es nicht" in office.post(address, {"wert_H": "110"}).text
    assert not (StatedValue.objects.exists() or Price.objects.filter(state="computed").exists())


def test_compute_release_correct_and_withdraw(office, moorbach):
    address = queries.adjustment_url(moorbach.versions.get().pk, "AP", JULY)
    assert "75,0 %" in office.post(address, follow=True).text
    price = Price.objects.get(state="computed")
    assert "Grund nötig" in office.post(url("price-release", price.pk), {"price_0": "9,7"}).text
    office.post(url("price-release", price.pk), {"price_0": "9,72"})
    assert office.post(address, {"wert_H": "120"}).url == url("price-correct", price.pk)
    assert "ergibt die Formel 10,260" in office.get(url("price-correct", price.pk)).text
    office.post(url("price-correct", price.pk), {"price_0": "10,26", "reason": "Index revidiert"})
    new = Price.objects.get(corrects=price)
    assert new.content.prices == new.content.derivation.prices == {"": D("10.26")}
    response = office.post(url("price-withdraw", new.pk), {"reason": "Irrtum"}, follow=True)
    assert "Zurückgenommen: Irrtum" in response.text
    assert "10,26" in office.get(url("prices"), {"export": "csv"}).getvalue().decode("utf-8-sig")


def test_the_start_page_proposes_a_price_once_its_window_is_complete(staff, moorbach):
    def proposals(today):
        items = worklist.price_items(staff, today)
        return [
            item.detail
            for item in items
            if "Arbeitspreis ab 01.07.2024" in item.text and "Neue" in item.text
        ]

    (detail,) = proposals(date(2024, 6, 28))
    assert detail.startswith("Alle Werte liegen vor.") and "9,720 ct/kWh" in detail
    Series.objects.filter(code="WAERME").update(code="ANDERS")
    assert proposals(date(2024, 6, 28)) == []
    assert "1 Preis fehlt" in list(worklist.price_items(staff, JULY))[-1].text


def test_values_and_links_in_the_browser(office, moorbach):
    wood = Series.objects.get(code="HOLZ")
    assert "vierteljährlich" in office.post(url("value-new", wood.pk), {"period": "2024-05"}).text
    page = office.post(
        url("value-new", wood.pk), {"period": "2024-Q2", "value": "120"}, follow=True
    )
    assert "2. Quartal 2024 120 2015 = 100" in text_of(page)
    assert "112 Test" in text_of(page)
    link = {"base_year": 2015, "successor": wood.pk, "successor_base_year": 2021}
    link |= {"since": "01.07.2024", "overlap": "2024-Q2"}
    assert "anderer Basis" in office.post(url("link-new", wood.pk), link).text
    add_values(wood, {"2024-Q2": "96"}, base_year=2021)
    assert "Faktor 1,25" in office.post(url("link-new", wood.pk), link, follow=True).text
    office.post(url("link-remove", wood.links.get().pk))
    assert not wood.links.exists()


def test_a_downloaded_tariff_loads_into_another_network(office, moorbach):
    content = office.get(url("tariff-file", moorbach.pk)).getvalue()
    network = make_network()

    def upload(data):
        file = SimpleUploadedFile("t.yaml", data)
        return office.post(url("tariff-load"), {"file": file, "network": network.pk})

    assert "in einem anderen Netz" in upload(content).text
    upload(content.replace(b"tarif: moorbach", b"tarif: kopie"))
    assert network.tariffs.get().versions.get().terms == moorbach.versions.get().terms


def test_versions_are_added_moved_and_deleted(office, moorbach):
    first = moorbach.versions.get()
    assert (
        "nach dem 01.01.2024"
        in office.post(url("version-new", moorbach.pk), {"valid_from": "01.01.2024"}).text
    )
    office.post(url("version-new", moorbach.pk), {"valid_from": "01.01.2025"})
    second = moorbach.versions.last()
    office.post(url("version-edit", second.pk), {"valid_from": "01.02.2025", "day_count": "365"})
    assert moorbach.version_on(date(2025, 2, 1)).terms.day_count == "365"
    assert "Preise am" in office.get(second.get_absolute_url()).text
    office.post(url("version-delete", second.pk))
    assert "schon Preise" in office.post(url("version-delete", first.pk)).text
    assert list(moorbach.versions.all()) == [first]


@pytest.mark.parametrize(
    ("role", "own", "status"), [(Role.CLERK, False, 404), (Role.READ_ONLY, True, 403)]
)
def test_others_cannot_change_a_tariff(client, office, moorbach, role, own, status):
    supplier = moorbach.network.supplier if own else make_supplier()
    client.force_login(make_user(role=role, suppliers=[supplier]))
    version = moorbach.versions.get()
    records = {"Tariff": moorbach, "TariffVersion": version, "Price": version.prices.first()}
    for pattern in urlpatterns:
        page, names = pattern.callback.view_class, pattern.pattern.converters
        if "pk" in names and (record := records.get(page.model.__name__)):
            address = url(pattern.name, record.pk, *(["AP"] if "code" in names else []))
            assert office.get(address).status_code == 200, address
            if not (own and page.right.name == "VIEW"):
                send = client.post if hasattr(page, "post") else client.get
                assert send(address).status_code == status, address
    assert ("Moorbach" in client.get(url("check")).text) == own
