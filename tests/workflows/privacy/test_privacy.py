import zipfile
from datetime import UTC, date, datetime
from decimal import Decimal
from io import BytesIO

import pytest
import time_machine
from django.db import IntegrityError, transaction
from django.test import Client
from django.utils import timezone

from billing.account.models import Entry
from billing.account.payments import Incoming, Outgoing, book_payments, book_refunds
from contracts.models import Contract
from core import pdf
from core.errors import Refused
from core.imports import storage
from core.models import Document, Note
from core.rights import Role
from customers.models import Customer
from customers.operations import save_customer
from meters.models import Reading
from office.maintenance.verification import CHECKS
from payments.debits.models import DebitBatch
from tests.contracts.factories import make_contract, make_draft
from tests.core.factories import make_user
from tests.customers.factories import make_customer
from tests.networks.factories import make_supplier
from tests.payments.debtors import Debtors
from tests.workflows.privacy import people
from tests.workflows.privacy.people import TODAY, files_with, tables_with
from workflows.privacy import erasure
from workflows.privacy.export import export_archive
from workflows.privacy.models import Erasure

pytestmark = pytest.mark.django_db

_CONTACT = (
    people.LOGIN,
    people.EMAIL,
    people.FORMER_EMAIL,
    people.PHONE,
    people.REFUND_IBAN,
    people.NOTE,
)
_NAMES = ("Quastenflosser", "Yggdrasil", "Xylophonweg")


@pytest.fixture(autouse=True)
def clock(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    with time_machine.travel(datetime(2025, 9, 1, 10, tzinfo=UTC)) as traveller:
        yield traveller


def unpacked(content):
    with zipfile.ZipFile(BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.mark.real_pdfs
def test_the_export_holds_all_on_the_customer_and_nothing_on_others(office, staff):
    contract = people.former_customer(staff)
    Note.objects.create(owner=contract.customer, text="=1+1 <script>")
    files = unpacked(office.post(f"/kunden/{contract.customer_id}/auskunft/").content)
    page = files["Auskunft.html"].decode()
    tables = "".join(data.decode() for name, data in files.items() if name.endswith(".csv"))

    own = (*_CONTACT, *_NAMES, contract.mandate.iban, "Die Heizung gluckert", "80,00", "5432")
    for word in own:
        assert word in tables and word in page.replace("5.432", "5432"), word
    neighbour = contract.neighbour
    for word in (
        neighbour.number,
        neighbour.customer.name,
        "7777",
        staff.username,
        "md5$",
        "applicant_street",
    ):
        assert word not in tables, word
    assert "'=1+1" in tables and "<script>" not in page
    documents = [data for name, data in files.items() if name.startswith("Dokumente/")]
    assert people.NAME.encode() in documents
    assert any(people.STREET in pdf.text(data) for data in documents if data.startswith(b"%PDF"))
    assert not any(neighbour.mandate.iban.encode() in data for data in documents)
    assert "Auskunft nach Art. 15" in office.get(contract.customer.get_absolute_url()).text


@pytest.mark.real_pdfs
def test_erasure_keeps_what_the_law_asks_for_and_in_the_end_nothing(
    office, staff, clock, django_capture_on_commit_callbacks
):
    contract = people.former_customer(staff)
    customer, iban = contract.customer, contract.mandate.iban
    neighbours_entries = list(contract.neighbour.entries.values())
    assert len(tables_with(*_CONTACT)) >= 8

    url = f"/kunden/{customer.pk}/loeschen/"
    page = office.get(url).text
    assert all(f"31.12.{year}" in page for year in (2031, 2033, 2035)), page
    assert "Die Kundennummer lautet" in office.post(url, {"number": "falsch"}).text
    with django_capture_on_commit_callbacks(execute=True):
        done = office.post(url, {"number": customer.number}, follow=True)
    assert "31.12.2035" in done.text

    # An issued invoice and a form that was handed in are kept as they are.
    assert tables_with(*_CONTACT) <= {"billing.Invoice", "commissioning.Sheet"}
    assert contract.manager.portal_accesses.get().customer == contract.neighbour.customer
    assert tables_with(*_NAMES) == {
        "billing.Entry",
        "billing.Invoice",
        "commissioning.Case",
        "commissioning.Protocol",
        "commissioning.Sheet",
        "customers.HistoricalMandate",
        "customers.Mandate",
        "payments.BankLine",
        "payments.DebitItem",
        "workflows.CustomerRequest",
        "workflows.Erasure",
    }
    assert files_with(*_NAMES) >= {"datev", "invoice", "print_batch", "sepa", "request_upload"}
    assert not storage.exists(contract.upload)
    assert storage.exists(contract.other_upload)
    assert not customer.invitations.usable(timezone.now()).exists()
    assert customer.mandates.get().state == "revoked"
    for record in (customer, contract, contract.invoices.get()):
        assert office.get(record.get_absolute_url()).status_code == 200
    assert "Quastenflosser" not in office.get("/kunden/").text

    record = Erasure.objects.get()
    last_step = f"/loeschungen/{record.pk}/abschliessen/"
    clock.move_to(datetime(2035, 12, 31, 10, tzinfo=UTC))
    office.force_login(staff)
    assert "vollständig zu löschen" not in office.get("/").text
    assert "noch bis zum 31.12.2035" in office.post(last_step, {"number": customer.number}).text

    clock.move_to(datetime(2036, 1, 1, 10, tzinfo=UTC))
    office.force_login(staff)
    assert "1 Kunde ist vollständig zu löschen" in office.get("/").text
    with django_capture_on_commit_callbacks(execute=True):
        assert office.post(last_step, {"number": customer.number}).status_code == 302

    assert tables_with(*_CONTACT, *_NAMES, iban, "gluckert") == set()
    assert files_with(*_CONTACT, *_NAMES, iban) == set()
    assert people.stored_files() == set(Document.objects.values_list("file", flat=True))
    assert not Contract.history.filter(customer_id=customer.pk).exists()
    assert list(Contract.objects.all()) == [contract.neighbour]
    assert list(contract.neighbour.entries.values()) == neighbours_entries
    assert Reading.objects.filter(note="Im Beisein von [gelöscht]").exists()
    for left in (record, DebitBatch.objects.get(), contract.supply_point):
        assert office.get(left.get_absolute_url()).status_code == 200
    assert [fault for _, _, find in CHECKS for fault in find()] == []
    with pytest.raises(IntegrityError), transaction.atomic():
        Entry.objects.update(text="geändert")


def test_somebody_with_nothing_to_retain_goes_at_once():
    customer = make_customer(name=people.NAME, email=people.EMAIL)
    Note.objects.create(owner=customer, text=people.NOTE)
    assert erasure.erase(customer, today=TODAY, actor=None).completed_on == TODAY
    assert tables_with(*_CONTACT, *_NAMES) == set()


def test_a_namesake_keeps_their_name():
    gone, staying = make_customer(name="Hans Müller"), make_customer(name="Hans Müller")
    note = Note.objects.create(owner=staying, text="Hans Müller rief an")
    erasure.erase(gone, today=TODAY, actor=None)
    assert Note.objects.get().text == note.text


def test_unfinished_business_is_named_and_nothing_is_erased(office):
    contract = Debtors().add("80.00")
    customer = contract.customer
    draft = make_draft(customer=customer)
    page = office.post(f"/kunden/{customer.pk}/loeschen/", {"number": customer.number}).text
    for cause in (f"{contract} ist noch nicht beendet", f"{draft} ist ein Entwurf", "Forderung"):
        assert cause in page
    assert Customer.objects.get(pk=customer.pk).name == customer.name
    assert not Erasure.objects.exists()


def _withdrawn():
    contract = make_contract()
    Contract.objects.update(
        state="withdrawn", signed_on=TODAY, supply_start=None, fixed_prices_from=None
    )
    return contract


def test_an_erased_customer_is_not_used_again():
    customer = _withdrawn().customer
    erasure.erase(customer, today=TODAY, actor=None)
    customer.refresh_from_db()
    for use in (save_customer, lambda customer: make_draft(customer=customer)):
        with pytest.raises(Refused, match="ist gelöscht"):
            use(customer)
    with pytest.raises(Refused, match="schon am 01"):
        erasure.erase(customer, today=TODAY, actor=None)


def test_a_later_booking_starts_a_new_period(clock):
    contract = _withdrawn()
    assert erasure.erase(contract.customer, today=TODAY, actor=None).keep_until.year == 2031
    clock.move_to(datetime(2027, 5, 3, 10, tzinfo=UTC))
    book_payments([Incoming(contract.pk, Decimal(5), date(2027, 5, 3))], actor=None)
    book_refunds([Outgoing(contract.pk, Decimal(5), date(2027, 5, 3))], actor=None)
    erasure.postpone_where_needed(date(2032, 1, 1))
    assert Erasure.objects.get().keep_until == date(2037, 12, 31)


def test_of_a_shared_customer_each_supplier_gets_its_own_part():
    ours, theirs = make_contract(), make_contract()
    customer = ours.customer
    Contract.objects.filter(pk=theirs.pk).update(customer=customer)
    customer.suppliers.set([ours.supplier, theirs.supplier])
    admin = make_user(role=Role.ADMIN, suppliers=[ours.supplier])
    stranger = make_user(suppliers=[theirs.supplier, make_supplier()])
    Note.objects.create(owner=customer, text="Unsere Notiz", created_by=admin)
    Note.objects.create(owner=customer, text="Fremde Notiz", created_by=stranger)
    client = Client()
    client.force_login(admin)

    copy = unpacked(export_archive(customer, today=TODAY, actor=admin))["Auskunft.html"].decode()
    for text in (copy, client.get(customer.get_absolute_url()).text):
        assert ours.number in text and "Unsere Notiz" in text
        assert theirs.number not in text and "Fremde Notiz" not in text
    with pytest.raises(Refused, match="für den Sie nicht arbeiten"):
        erasure.erase(customer, today=TODAY, actor=admin)
