import re
from datetime import date, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from core import pdf
from core.models import Message
from tests.contracts.factories import make_contract
from tests.networks.factories import make_supplier
from workflows.requests.models import CustomerRequest

SENDER = {
    "sender_name": "Erika <Muster> & Co",
    "sender_email": "erika@example.org",
    "stated_contract": "Lindenweg 7",
}


@pytest.fixture
def contract(db, time_machine):
    # In Germany it is 1 April already.
    time_machine.move_to("2026-03-31 22:30:05+00:00", tick=False)
    return make_contract(number="V-100")


@pytest.fixture
def home(contract):
    return f"/info/{contract.supplier.code}/"


@pytest.mark.real_pdfs
def test_notice_is_confirmed_alike_on_the_page_by_mail_and_as_pdf(client, office, home):
    form = {**SENDER, "ground": "cause", "text": "Abriss", "wanted_on": "30.06.2026"}
    url = client.post(f"{home}kuendigen/", form).url
    mail = Message.objects.get()
    saved = " ".join(pdf.text(client.get(f"{url}pdf/").getvalue()).split())
    for text in (client.get(url).text, mail.body, saved):
        for words in ("01.04.2026 um 00:30:05", "jetzt kündigen", "Abriss", "30.06.2026", "§ 32"):
            assert words in text
    assert SENDER["sender_name"] in mail.body and SENDER["sender_name"] in saved
    assert mail.email == "erika@example.org" and url in mail.body
    assert CustomerRequest.objects.get().received_on == date(2026, 4, 1)
    assert "1 Kündigung ist eingegangen" in office.get("/").text


def test_notice_without_a_date_is_for_the_earliest_one(client, home):
    page = client.post(f"{home}kuendigen/", {**SENDER, "ground": "ordinary"}, follow=True)
    assert "zum frühestmöglichen Zeitpunkt" in page.text


def test_a_withdrawal_sent_twice_is_filed_once_and_needs_no_signature(client, office, home):
    for _ in range(2):
        page = client.post(f"{home}widerrufen/", SENDER, follow=True).text
    assert "Hiermit widerrufe ich" in page and "Schriftform" not in page
    assert (CustomerRequest.objects.count(), Message.objects.count()) == (1, 1)
    assert "1 Widerruf ist eingegangen" in office.get("/").text


def test_nothing_tells_whether_a_contract_exists(client, home):
    pages = set()
    for number in ("V-100", "V-999"):
        with CaptureQueriesContext(connection) as queries:
            form = {**SENDER, "stated_contract": number}
            page = client.post(f"{home}widerrufen/", form, follow=True).text
            assert not [query for query in queries if "contracts_contract" in query["sql"]]
        pages.add(re.sub(r"V-\d+|KA-\d+|eingang/[^/]+", "", page))
    assert len(pages) == 1


def test_a_mistake_keeps_what_was_typed_and_files_nothing(client, home):
    page = client.post(f"{home}widerrufen/", {**SENDER, "sender_email": "erika"}).text
    assert "noch nicht abgesendet" in page and "Lindenweg 7" in page
    assert not CustomerRequest.objects.exists()


def test_a_receipt_opens_only_by_its_own_link_for_30_days(client, home, time_machine):
    url = client.post(f"{home}widerrufen/", SENDER).url
    assert client.get(f"{url[:-2]}/").status_code == 404
    assert client.get(url.replace(home, f"/info/{make_supplier().code}/")).status_code == 404
    time_machine.shift(timedelta(days=29))
    assert client.get(url).status_code == 200
    time_machine.shift(timedelta(days=2))
    assert client.get(url).status_code == client.get(f"{url}pdf/").status_code == 404
