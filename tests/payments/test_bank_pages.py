from datetime import UTC, datetime

import pytest
import time_machine
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse

from core.jobs import run_pending
from core.rights import Role
from payments.debits.models import DebitBatch
from payments.refunds.models import RefundBatch
from payments.statements.models import BankLine
from tests.core.factories import make_user
from tests.customers.factories import make_customer
from tests.payments.bank_files import batch_entry, return_entry
from tests.payments.camt_files import PAYER, camt, detail, entry
from tests.payments.debtors import LATER, Debtors, owe
from tests.payments.test_refunds import overpay


@pytest.fixture(autouse=True)
def clock():
    with time_machine.travel(datetime(2025, 3, 10, 9, tzinfo=UTC)) as clock:
        yield clock


@pytest.fixture
def debtors(db):
    debtors = Debtors()
    debtors.add("80.00", number="V-1001", customer=make_customer(name="Jürgen <b>Groß"))
    debtors.add("45.00", number="V-1002")
    return debtors


def url(name, record=None):
    return reverse(f"payments:{name}", args=[record.pk] if record else [])


def test_from_the_work_list_to_a_booked_batch(office, staff, debtors, clock):
    owe(debtors.contracts[0], "9.00", announced_on=None)
    assert "3 Forderungen per Lastschrift einziehen" in office.get("/").text
    proposal = office.get(url("debit-proposal")).text
    assert "2 Posten über 125,00" in proposal and "Vorabankündigung fehlt" in proposal
    assert "Jürgen &lt;b&gt;Groß" in proposal and 'value="17.03.2025"' in proposal
    assert "kein Bankarbeitstag" in office.get(url("debit-proposal"), {"day": "15.3.2025"}).text
    assert "Nicht gefunden: V-9" in office.get(url("debit-proposal"), {"without": "V-9"}).text
    assert "1 Vertrag" in office.get(url("debit-announce", debtors.supplier)).text

    order = {"supplier": debtors.supplier.pk, "day": "17.03.2025", "without": "V-1002"}
    office.post(url("debit-batch-new"), order)
    run_pending()
    batch = DebitBatch.objects.get()
    assert "bei der Bank einreichen" in office.get("/").text
    assert b"Juergen b Gross" in office.get(url("debit-batch-file", batch)).getvalue()
    office.post(url("debit-batch-submit", batch))
    assert "bei der Bank einreichen" not in office.get("/").text
    assert "zwischen dem Einzug" in office.post(url("debit-batch-settle", batch), order).text

    clock.move_to(datetime(2025, 3, 20, 9, tzinfo=UTC))
    office.force_login(staff)  # the session has run out
    assert "Kontoauszug zum Lastschriftlauf" in office.get("/").text
    office.post(url("debit-batch-settle", batch), order)
    run_pending()
    assert debtors.balances() == [9, 45]
    typed = {"day": "19.3.2025", "code": "AC04", "fee": "2,50"}
    page = office.post(url("debit-return", batch.items.get()), typed, follow=True).text
    assert "Das Konto ist aufgelöst" in page and "AC04" not in page
    assert "aufgelöst" in office.get(url("debits"), {"unpaid": "true"}).text
    assert "kein gültiges Mandat" in office.post(url("debit-retry", batch.items.get())).text


def test_a_cancelled_batch_cannot_be_downloaded(office, debtors):
    batch = debtors.collect()
    office.post(url("debit-batch-cancel", batch), {"reason": "Falscher Tag"})
    assert "schon verworfen" in office.get(url("debit-batch-file", batch)).text


def test_a_batch_warns_of_what_changed_before_it_goes_to_the_bank(office, debtors):
    batch = debtors.collect()
    assert "neu erstellen" not in office.get(batch.get_absolute_url()).text
    debtors.read(entry("10.00", detail(purpose="V-1002")))
    assert "neu erstellen" in office.get(batch.get_absolute_url()).text


def test_uploading_a_statement(office, debtors):
    file = SimpleUploadedFile("auszug.xml", camt(entry("80.00", detail(purpose="V-1001"))))
    preview = office.post(reverse("core:import-upload", args=["kontoauszug"]), {"file": file}).url
    result = office.post(preview, {"step": "import"}).url
    run_pending()
    assert "Automatisch zugeordnet" in office.get(result, follow=True).text
    assert debtors.balances() == [0, 45]


def test_clearing_the_open_lines(office, debtors):
    debtors.read(
        entry("81.00", detail(name="Groß, Jürgen", purpose="Heizung <i>")),
        entry("50.00", detail(name="Hausverwaltung", iban="")),
        entry("7.00", detail(name="Finanzamt", iban="")),
    )
    named, shared, foreign = BankLine.objects.order_by("pk")
    assert "3 Bankumsätze klären" in office.get("/").text
    page = office.get(named.get_absolute_url()).text
    assert "V-1001" in page and "V-1002" not in page and "Heizung &lt;i&gt;" in page

    done = office.post(url("bank-line-accept", named), {"contract": debtors.contracts[0].pk})
    assert done.url == shared.get_absolute_url()
    split = {"contract_1": "V-1002", "amount_1": "45", "contract_2": "V-1001"}
    too_much = office.post(url("bank-line-assign", shared), split | {"amount_2": "6"})
    assert "ergeben 51,00" in too_much.text
    office.post(url("bank-line-assign", shared), split)
    office.post(url("bank-line-ignore", foreign), {"reason": "Steuer"})
    assert debtors.balances() == [-6, 0] and "klären" not in office.get("/").text
    office.post(url("bank-line-undo", shared))
    assert debtors.balances() == [-1, 45]


def test_a_clerk_picks_the_debit_for_an_anonymous_return(office, debtors):
    batch = debtors.collect()
    debtors.read(batch_entry(batch), entry("-48.00", text="RUECKLASTSCHRIFT", day=LATER))
    line, item = BankLine.objects.get(state="open"), batch.items.last()
    assert f'name="debit" value="{item.pk}"' in office.get(line.get_absolute_url()).text
    office.post(url("bank-line-accept", line), {"debit": item.pk})
    assert debtors.balances() == [0, 48]


def test_refunding_in_the_browser(office, debtors):
    contract = debtors.add(mandate=False)
    overpay(contract, "30.00")
    assert "1 Guthaben erstatten" in office.get("/").text
    assert "Konto erfassen" in office.get(url("refund-proposal")).text
    typed = {"holder": "Erika", "iban": PAYER}
    page = office.post(url("refund-account", contract), typed, follow=True)
    assert "1 Posten über 30,00" in page.text
    office.post(url("refund-batch-new"), {"supplier": debtors.supplier.pk, "day": "10.3.2025"})
    batch = RefundBatch.objects.get()
    assert PAYER.encode() in office.get(url("refund-batch-file", batch)).getvalue()
    assert "Gebucht" in office.post(url("refund-batch-settle", batch), follow=True).text


def test_another_suppliers_clerk_sees_none_of_it(office, debtors):
    batch = debtors.collect()
    debtors.read(batch_entry(batch, itemised=True), return_entry(batch.items.last(), day=LATER))
    line, contract = BankLine.objects.first(), debtors.contracts[1]
    stranger = Client()
    stranger.force_login(make_user(role=Role.ADMIN, suppliers=[Debtors(iban=PAYER).supplier]))
    records = [batch, batch.items.last(), line, line.statement, contract.mandate]
    for path in [url("debit-batch-file", batch), *(r.get_absolute_url() for r in records)]:
        assert (office.get(path).status_code, stranger.get(path).status_code) == (200, 404)
    for name in ("debit-batches", "debits", "bank-lines", "statements"):
        assert "Export" in office.get(url(name)).text
        assert "Export" not in stranger.get(url(name)).text
    asked = {"supplier": debtors.supplier.pk}
    assert "V-1002" not in stranger.get(url("debit-proposal"), asked).text
