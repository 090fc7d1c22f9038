"""An invented former customer who has left a trace in every kind of record."""

import json
from dataclasses import replace
from datetime import date

from django.apps import apps
from django.contrib.admin.models import CHANGE, LogEntry
from django.core.files.storage import default_storage
from django.utils import timezone

from billing.account.payments import Incoming, book_payments
from billing.account.queries import balance
from commissioning.engine.steps import Step
from commissioning.models import Case, Protocol
from commissioning.operations import links
from contracts.models import Key
from contracts.operations.drafts import discard_draft
from contracts.operations.endings import end_on
from core import audit, documents, pdf
from core.imports import uploads
from core.imports.importer import registered
from core.jobs import run_pending
from core.models import Document, Import, Job, Message, Note
from core.outbox.operations import queue_mail
from core.outbox.printing import start_batches
from core.periods import Period
from customers.delivery import deliver
from payments.refunds.operations import set_account
from portal.accounts.invitations import invite
from tests.billing.running import run_year
from tests.commissioning.factories import hand_in
from tests.contracts.factories import make_draft
from tests.customers.factories import make_customer
from tests.meters.factories import make_installation, make_reading
from tests.networks.factories import make_iban, make_supply_point
from tests.payments.bank_files import batch_entry
from tests.payments.books import export_file, make_datev_settings
from tests.payments.camt_files import detail, entry
from tests.payments.debtors import Debtors
from tests.portal.factories import make_login
from workflows.requests.models import CustomerRequest
from workflows.requests.operations import NewRequest, file_request

NAME, FORMER_NAME = "Zäzilie Quastenflosser", "Zäzilie Yggdrasil"
EMAIL, FORMER_EMAIL = "zq@post.example", "zy@post.example"
LOGIN = "zaezilie@portal.example"
PHONE, STREET = "0171 5550199", "Xylophonweg 77"
REFUND_IBAN = make_iban(990_001)
NOTE = "Hat einen bissigen Dackel"
TODAY = date(2025, 9, 1)


def former_customer(staff):
    """Supplied until 30 June 2025, billed and settled. A neighbour shares the bank files."""
    debtors = Debtors()
    customer = make_customer(name=FORMER_NAME, email=FORMER_EMAIL, street=STREET, phone=PHONE)
    customer.name, customer.email = NAME, EMAIL
    customer.delivery, customer.email_consent_on = "email", date(2025, 1, 1)
    customer.save()
    contract = debtors.add("80.00", customer=customer, supply_start=date(2025, 1, 1))
    contract.neighbour = debtors.add("95.00")
    _pay_and_leave(debtors, contract)
    _correspond(debtors.supplier, contract, staff)
    _use_the_portal(debtors.supplier, contract)
    _ask_for_a_connection(contract)
    Message.objects.filter(state="waiting").update(state="sent")
    _be_mentioned(contract, staff)
    return contract


def _pay_and_leave(debtors, contract):
    purpose = f"{contract.number} {NAME}"
    transfer = entry("10.00", detail(purpose=purpose, name=NAME, iban=contract.mandate.iban))
    debtors.read(batch_entry(debtors.collect()), transfer)
    installation = make_installation(supply_point=contract.supply_point)
    make_reading(installation, date(2024, 6, 30), 111)
    make_reading(installation, date(2024, 12, 31), 1000)
    make_reading(installation, date(2025, 6, 30), 5432, note=f"Im Beisein von {NAME}")
    make_reading(installation, date(2025, 8, 31), 7777)
    end_on(contract, date(2025, 6, 30), TODAY)
    run_year(2025, today=TODAY, contract=contract, issue=True).invoices.issued().get()
    book_payments([Incoming(contract.pk, balance(contract), TODAY)], actor=None)
    set_account(contract, holder=NAME, iban=REFUND_IBAN, bic="", actor=None)
    make_datev_settings(debtors.supplier)
    export_file(debtors.supplier, Period(date(2025, 1, 1), TODAY))
    run_pending()


def _correspond(supplier, contract, staff):
    customer = contract.customer
    invoice = Document.objects.get(kind="invoice")
    deliver(customer, invoice, supplier=supplier, key="abschrift", subject="Kopie", by_post=True)
    start_batches(supplier.pk, duplex=False, actor=staff)
    run_pending()
    queue_mail(to=FORMER_EMAIL.upper(), subject="Hallo", body=FORMER_NAME, supplier=supplier)
    Message.objects.filter(state="waiting").update(state="sent")
    asked = NewRequest(
        kind="message",
        supplier=supplier,
        contract=contract,
        text="Die Heizung gluckert",
        sender_name=NAME,
        sender_email=EMAIL,
        sender_phone=PHONE,
    )
    file_request(asked, now=timezone.now(), actor=None, files=[("brief.txt", NAME.encode())])
    unmatched = replace(asked, contract=None, kind="withdrawal", channel="website")
    file_request(unmatched, now=timezone.now(), actor=None)
    CustomerRequest.objects.update(state="done")
    point = make_supply_point(network=contract.supply_point.network)
    discard_draft(make_draft(customer=customer, supply_point=point), actor=staff)


def _use_the_portal(supplier, contract):
    customer = contract.customer
    invite(customer, supplier, email=LOGIN, now=timezone.now(), actor=None)
    login = make_login(customer, username=LOGIN, email=LOGIN)
    audit.record(login, contract, f"Im Portal geändert von {LOGIN}")
    contract.manager = make_login(customer, contract.neighbour.customer, email="hv@post.example")


def _ask_for_a_connection(contract):
    case = Case.objects.create(network=contract.supply_point.network)
    hand_in(case, Step.REQUEST, applicant=NAME, email=EMAIL, applicant_street=STREET)
    links.issue_link(
        case, role="applicant", name=NAME, email=EMAIL, valid_until=TODAY, today=TODAY, actor=None
    )
    signed = documents.store(case, content=b"-", filename="p.txt", title="P", kind="protocol")
    visit = case.appointments.create(day=TODAY, technician="Olaf Winter", state="failed")
    Protocol.objects.create(
        appointment=visit, day=TODAY, outcome="reapply", signers={"customer": NAME}, document=signed
    )
    Case.objects.update(state="closed", customer=contract.customer)


def _be_mentioned(contract, staff):
    customer, point = contract.customer, contract.supply_point
    Note.objects.create(owner=customer, text=NOTE)
    Note.objects.create(owner=contract, text=NOTE)
    Note.objects.create(owner=point, text=f"Schlüssel bei {NAME}, Telefon {PHONE}")
    Key.objects.create(supply_point=point, label=f"Keller {NAME}", received_on=TODAY)
    audit.record(staff, contract, f"Rückruf unter {PHONE}")
    audit.record(staff, contract.neighbour, f"Verwechselt mit {FORMER_NAME}")
    LogEntry.objects.log_actions(staff.pk, [customer], CHANGE)
    Job.objects.create(task="x", title="Versand", state="failed", message=f"{EMAIL} unbekannt")
    importer = next(iter(registered().values()))
    rows = f"Vorname;Name\n{NAME.replace(' ', ';')}\n".encode("cp1252")
    contract.upload = uploads.upload(importer, "kunden.csv", [rows], actor=staff)
    contract.other_upload = uploads.upload(importer, "mehr.csv", [b"Name\nMeier\n"], actor=staff)
    Import.objects.filter(pk=contract.upload.pk).update(outcome={"notes": [f"Doppelt: {NAME}"]})


def tables_with(*words):
    """Every table of the database in which one of the words stands, history tables included."""
    found = set()
    for model in apps.get_models(include_auto_created=True):
        rows = list(model._base_manager.values_list())
        text = json.dumps(rows, ensure_ascii=False, default=str).casefold()
        if any(word.casefold() in text for word in words):
            found.add(model._meta.label)
    return found


def files_with(*words):
    """The kinds of stored file in which one of the words stands."""
    found = set()
    for document in Document.objects.all():
        content = documents.read(document)
        text = pdf.text(content) if content.startswith(b"%PDF") else content.decode(errors="ignore")
        if any(word in text for word in words):
            found.add(document.kind)
    return found


def stored_files():
    folders, _ = default_storage.listdir("")
    folders.remove("uploads")
    return {f"{one}/{name}" for one in folders for name in default_storage.listdir(one)[1]}
