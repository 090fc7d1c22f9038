import pytest
from django.db import connection

from core import search, spelling
from core.models import Note
from customers.models import Customer
from tests.contracts.factories import make_contract
from tests.core.factories import make_user
from tests.customers.factories import make_customer
from tests.portal.factories import make_request

pytestmark = pytest.mark.django_db

PEOPLE = [
    ("Jörg Jäger", "Lindenstraße 9", "030 / 23125-101"),
    ("Anna Jaeger", "Lindenstr. 19", "+49 (0)171 3920001"),
    ("Ayşe YILMAZ-Voß", "Lindenstrasse 9a", ""),
    ("İpek Yılmaz", "Lindenstr.9", ""),
    ("Rene\u0301 Auerbach", "Große Gasse 1", ""),
    ("Łukasz Öztürk", "Am Markt 9", "0711 2312510"),
]


def suggested(client, text):
    found = client.get("/suche/", {"q": text, "vorschlaege": 1}).json()["suggestions"]
    return [hit["title"] for hit in found]


@pytest.fixture
def people():
    return [
        make_customer(name=name, street=street, phone=phone, number=f"K-9{n}")
        for n, (name, street, phone) in enumerate(PEOPLE)
    ]


def test_a_name_street_or_phone_number_is_found_however_it_is_written(office, people):
    cases = {
        **dict.fromkeys(("Jaeger", "jäger", "JÄGER"), "01"),
        "Jager": "0",
        "Ja\u0308ger": "01",
        "joerg jaeger": "0",
        **dict.fromkeys(("Voss", "voß", "ayse"), "2"),
        **dict.fromkeys(("Yilmaz", "yılmaz"), "23"),
        **dict.fromkeys(("ipek", "İpek"), "3"),
        **dict.fromkeys(("rene", "René", "erbach", "grosse gasse"), "4"),
        **dict.fromkeys(("Oeztuerk", "ozturk", "Lukasz", "öz"), "5"),
        **dict.fromkeys(
            ("Lindenstr. 9", "lindenstraße 9", "Lindenstrasse 9", "Lindenstr.9"), "023"
        ),
        "Lindenstr. 19": "1",
        **dict.fromkeys(("03023125101", "+49 30 23125 101", "23125-101", "(030) 23125101"), "0"),
        **dict.fromkeys(("0171 3920001", "0049171/3920001"), "1"),
        **dict.fromkeys(("Jogger", "J%r", "J_ger", "0301", "SPELLING0"), ""),
    }
    if connection.vendor == "postgresql":
        search.install_indexes()

    found = {text: set(suggested(office, text)) for text in cases}

    assert found == {text: {PEOPLE[int(n)][0] for n in hits} for text, hits in cases.items()}


def test_a_list_searches_by_the_same_spellings(office, people):
    page = office.get("/kunden/", {"q": "jaeger lindenstr. 9"}).text
    assert "Jörg Jäger" in page and "Anna Jaeger" not in page


def test_the_database_folds_as_the_program_does(db):
    letters = "".join(spelling.PLAIN) + "ßẞ"
    for text in (letters[:60], letters[60:], letters[:60].upper(), letters[60:].upper()):
        make_customer(name=text)
        assert Customer.objects.filter(name=text, name__folded=spelling.fold(text)).exists(), text


def test_notes_and_follow_ups_are_found_by_whoever_may_read_them(office, client):
    own, foreign = make_contract(), make_contract()
    shared = make_customer(suppliers=[own.supplier, foreign.supplier])
    for owner in (own, foreign, shared):
        Note.objects.create(owner=owner, text="Schlüssel beim Nachbarn", created_by=make_user())
    follow_up = make_request(own, kind="follow_up", text="Wegen des Schlüssels anrufen")
    client.force_login(make_user(suppliers=[own.supplier]))

    assert set(suggested(office, "schluessel")) == set(map(str, (own, foreign, shared, follow_up)))
    assert suggested(client, "schluessel") == [str(follow_up), str(own)]
    assert client.get("/suche/?q=nachbar").url == f"{own.get_absolute_url()}#dokumente-und-notizen"
