from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from core import first_start
from core.models import User
from networks.models import Supplier
from tests.core.factories import PASSWORD, make_user
from tests.networks.factories import make_supplier

pytestmark = pytest.mark.django_db

_SUPPLIER = {
    "name": "Nahwärme Au eG",
    "code": "nahwaerme-au",
    "street": "Kesselweg 1",
    "postcode": "01234",
    "city": "Au",
    "federal_state": "BW",
    "tax_number": "000/000/00000",
}


def _typed(**changes):
    person = {"username": "vorstand", "password": PASSWORD, "repetition": PASSWORD}
    code = first_start.code().lower().replace("-", " ")
    return {"setup_code": code, "invoice_prefix": "RE", **person, **_SUPPLIER, **changes}


def _set_up(monkeypatch, password=PASSWORD, **changes):
    monkeypatch.setattr("sys.stdin", StringIO(f"{password}\n"))
    call_command("setup", username="vorstand", **_SUPPLIER | changes, stdout=StringIO())


def _assert_set_up():
    admin = User.objects.get()
    assert admin.is_superuser and admin.check_password(PASSWORD)
    assert Supplier.objects.get().name == "Nahwärme Au eG"


def test_the_page_creates_admin_and_supplier_once(client):
    assert "/einrichten/" in client.get("/", follow=True).text
    assert first_start.code() not in client.get("/einrichten/").text
    after = client.post("/einrichten/", _typed(), follow=True)
    assert after.request["PATH_INFO"] == "/schnellstart/" and after.context["user"].is_superuser
    _assert_set_up()
    assert client.post("/einrichten/", _typed(username="zweiter")).status_code == 404


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        ({"setup_code": "AAAA-AAAA-AAAA-AAAA"}, "Code stimmt nicht"),
        ({"setup_code": "--"}, "Code stimmt nicht"),
        ({"password": "kurz", "repetition": "kurz"}, "zu kurz"),
        ({"repetition": "etwas anderes"}, "verschieden"),
        ({"tax_number": ""}, "Steuernummer oder die USt-IdNr."),
    ],
)
def test_a_mistake_creates_nothing(client, mistake, message):
    assert message in client.post("/einrichten/", _typed(**mistake)).text
    assert not User.objects.exists() and not Supplier.objects.exists()


def test_each_installation_has_its_own_code(settings):
    first = first_start.code()
    settings.SECRET_KEY = "another installation"
    assert not first_start.accepts(first)


def test_with_a_supplier_only_the_admin_is_taken(client):
    make_supplier(name="Nahwärme Au eG")
    client.post("/einrichten/", _typed(name=""))
    _assert_set_up()


def test_the_command_does_the_same(monkeypatch):
    with pytest.raises(CommandError, match="--postcode"):
        _set_up(monkeypatch, postcode="12")
    with pytest.raises(CommandError, match=r"Passwort: .*zu kurz"):
        _set_up(monkeypatch, password="kurz")
    _set_up(monkeypatch)
    _assert_set_up()


def test_the_command_refuses_once_there_is_a_user(monkeypatch):
    make_user()
    with pytest.raises(CommandError, match="schon eingerichtet"):
        _set_up(monkeypatch)
