from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection

from core.fields import total
from core.form_fields import EuroField, NumberField, UploadField
from networks.models import NetworkYear
from tests.networks.factories import make_network


def test_money_is_stored_as_cents_and_sums_exactly(db):
    network = make_network()
    for year, amount in enumerate(["0.10", "0.20", "-0.30"], 2020):
        network.years.create(year=year, remote_meter_cost=Decimal(amount))
    with connection.cursor() as cursor:
        cursor.execute("SELECT remote_meter_cost FROM networks_networkyear ORDER BY year")
        assert [cents for (cents,) in cursor.fetchall()] == [10, 20, -30]
    assert total(NetworkYear.objects.all(), "remote_meter_cost") == 0
    assert total(NetworkYear.objects.filter(year__lt=2022), "remote_meter_cost") == Decimal("0.30")


@pytest.mark.parametrize(("amount", "error"), [(Decimal("0.005"), ValueError), (0.5, TypeError)])
def test_money_is_never_rounded_on_the_way_in(db, amount, error):
    with pytest.raises(error):
        make_network().years.create(year=2024, remote_meter_cost=amount)


@pytest.mark.parametrize("text", ["999999999999.999", "412.345", "100", "0.001"])
def test_a_quantity_comes_back_as_it_was_written(db, text):
    make_network().years.create(year=2024, heat_fed_in_mwh=Decimal(text))
    assert str(NetworkYear.objects.get().heat_fed_in_mwh) == text


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("1.234,56", "1234.56"),
        ("1234.56", "1234.56"),
        ("12,345", "12.345"),
        ("0.550", "0.550"),
        ("1.234.567", "1234567"),
        (" −3,5 € ", "-3.5"),
    ],
)
def test_numbers_are_read_as_typed(typed, value):
    assert NumberField().clean(typed) == Decimal(value)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [("12.345", "12345 oder 12,345"), ("1e9", "keine Zahl"), ("NaN", "keine Zahl")],
)
def test_a_doubtful_number_is_refused(typed, cause):
    with pytest.raises(ValidationError, match=cause):
        NumberField().clean(typed)


def test_euros_have_two_places():
    with pytest.raises(ValidationError, match="2 Dezimalstellen"):
        EuroField().clean("1,005")


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("plan.html", b"<p>", "falschen Typ"),
        ("plan.pdf", b"<p>", "keine PDF-Datei"),
        ("plan.pdf", b"%PDF-" + bytes(2**20), "größer als 1 MB"),
    ],
    ids=["type", "content", "size"],
)
def test_a_wrong_upload_is_refused(name, content, cause):
    with pytest.raises(ValidationError, match=cause):
        UploadField(megabytes=1).clean(SimpleUploadedFile(name, content))
