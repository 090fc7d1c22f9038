from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from importlib import import_module
from io import BytesIO
from zipfile import ZipFile

import pytest
import time_machine
from django.apps import apps
from django.utils import timezone

from billing.account.queries import balance
from billing.invoices.corrections import cancel
from contracts.models import Contract
from core.errors import Refused
from core.jobs import run_pending
from core.models import AuditEntry, Document, Message, Note
from core.outbox.operations import queue_mail, send_again, send_by_post
from customers.addresses import Address
from customers.estates import Agent, record_death
from customers.mandates.operations import resume
from customers.models import Estate
from customers.queries import unreachable
from payments.debits.deaths import may_be_one
from payments.debits.operations import NothingToCollect
from payments.debits.returns import record_return, take_back
from payments.dunning.holds import agree_payment_plan
from payments.dunning.models import DunningRules
from payments.dunning.operations import approve, propose, send
from portal.accounts.logins import send_reset_links
from tests.billing.factories import make_billable
from tests.billing.running import issued
from tests.customers.factories import make_customer
from tests.customers.mandates import make_mandate
from tests.payments.bank_files import batch_entry, return_entry
from tests.payments.debtors import LATER, Debtors, owe
from tests.portal.factories import make_login
from tests.workflows.post import going_out, tasks, text_of, write
from workflows.estates.deaths import name_heirs, take_back_death
from workflows.privacy.erasure import complete, erase
from workflows.privacy.export import export_archive

pytestmark = pytest.mark.django_db
NOW = {"today": LATER, "actor": None}
SON = Agent("Karl Alt", Address("Bergstraße 3", "54321", "Fernstadt"))
TO_SON = ["Karl Alt", "für die Erben von Erna Alt", "Bergstraße 3", "54321 Fernstadt"]


@pytest.fixture(autouse=True)
def _clock():
    with time_machine.travel(f"{LATER} 09:00Z"):
        yield


@pytest.fixture
def debtors():
    return Debtors()


@pytest.fixture
def contract(debtors):
    erna = make_customer(name="Erna Alt", email="Erna@post.example", street="Lindenweg 1")
    return debtors.add("250.00", customer=erna)


def returned(debtors, code="MD07"):
    item = debtors.collect().items.get()
    record_return(item, day=LATER, code=code, fee=Decimal(3), **NOW)
    run_pending()
    return item


def test_nothing_reaches_the_dead_whatever_the_way(contract):
    customer = contract.customer
    login = make_login(customer, email="anders@post.example")
    sent = write(contract, "sent")
    Message.objects.update(state="printed")
    write(contract, "waits")
    queue_mail(to="erna@post.example", subject="Antwort", body="x", key="mail waits")
    record_death(customer, **NOW)
    write(contract, "later")
    send_reset_links(login.username, now=timezone.now())
    send_by_post(sent, actor=None)
    queue_mail(to="nachbar@post.example", subject="Antwort", body="x", key="other")
    assert going_out() == {"other": "nachbar@post.example"}
    assert Message.objects.filter(state="held").count() == 5
    with pytest.raises(Refused, match="verstorben"):
        send_again(Message.objects.get(key="other"), email="erna@post.example", actor=None)
    assert list(unreachable()) == [customer]


def test_a_mailbox_that_the_living_share_stays_open(contract):
    make_customer(email="erna@post.example")
    record_death(contract.customer, **NOW)
    queue_mail(to="erna@post.example", subject="Antwort", body="x", key="mail")
    assert going_out() == {"mail": "erna@post.example"}


@pytest.mark.real_pdfs
def test_the_heirs_get_what_waited_but_no_reminder_and_no_personal_mail(contract):
    write(contract, "waits")
    write(contract, "dunning:1")
    queue_mail(to="erna@post.example", subject="Link", body="x", key="link", confidential=True)
    estate = record_death(contract.customer, **NOW)
    name_heirs(estate, SON, **NOW)
    first = f"heirs:{estate.pk}:{contract.supplier.pk}:0"
    assert going_out() == {"waits": TO_SON, first: TO_SON}
    cover, _, enclosure = text_of("waits").partition("Mit freundlichen Grüßen")
    assert "Guten Tag Karl Alt," in cover and "Lindenweg 1" not in cover
    assert "ein Hinweis" in enclosure
    # Six weeks from 20 March.
    assert "250,00" in text_of(first) and "01.05.2025" in text_of(first)
    assert Message.objects.get(key="link").body == ""


def test_corrected_heirs_get_the_post_instead(contract):
    original = write(contract, "waits").document
    estate = record_death(contract.customer, **NOW)
    name_heirs(estate, Agent("Falsch", SON.address), **NOW)
    name_heirs(estate, SON, **NOW)
    assert list(going_out().values()) == [TO_SON, TO_SON]
    assert Message.objects.get(key="waits").enclosure == original


def test_the_cancellation_of_an_old_invoice_is_not_addressed_to_the_dead():
    contract = make_billable(customer=make_customer(name="Erna Alt"))
    invoice = issued(contract, 2024)
    run_pending()
    Message.objects.update(state="printed")
    name_heirs(record_death(contract.customer, **NOW), SON, **NOW)
    cancellation = cancel(invoice, reason="Falscher Stand", today=invoice.date, actor=None)
    run_pending()
    assert going_out()[f"invoice:{cancellation.pk}"] == TO_SON


def test_dunning_waits_for_the_heirs_and_gives_them_six_weeks(debtors, contract):
    def dunned(day):
        return propose(debtors.supplier, today=day, actor=None) is not None

    may = date(2025, 5, 2)
    assert dunned(may)
    estate = record_death(contract.customer, **NOW)
    assert not dunned(may)
    name_heirs(estate, SON, **NOW)
    assert (dunned(may - timedelta(days=1)), dunned(may)) == (False, True)


@pytest.mark.real_pdfs
def test_the_heirs_learn_of_a_payment_plan(contract):
    first_due = date(2025, 4, 1)
    agree_payment_plan(contract, [contract.claim], rate=Decimal(100), first_due=first_due, **NOW)
    estate = record_death(contract.customer, **NOW)
    name_heirs(estate, SON, today=date(2025, 4, 10), actor=None)
    text = " ".join(text_of(Message.objects.get(key__startswith="heirs:").key).split())
    assert "Rate vom 01.04.2025 aus dem Ratenplan 22.05.2025 100,00" in text  # after six weeks
    assert "Rate vom 01.06.2025 aus dem Ratenplan 01.06.2025 50,00" in text


def test_a_reminder_that_never_left_costs_the_heirs_nothing(debtors, contract):
    DunningRules.objects.create(supplier=debtors.supplier, charges_from=1)
    day = date(2025, 4, 1)
    run = propose(debtors.supplier, today=day, actor=None)
    approve(run, today=day, actor=None)
    send(run.notices.get().pk, today=day, actor=None)
    assert balance(contract) > 250
    record_death(contract.customer, today=day, actor=None)
    assert balance(contract) == 250


def test_md07_in_a_statement_is_a_death(debtors, contract):
    batch = debtors.collect()
    debtors.read(batch_entry(batch), return_entry(batch.items.get(), day=LATER, reason="MD07"))
    run_pending()
    assert (list(unreachable()), going_out()) == ([contract.customer], {})


def test_nothing_is_debited_even_under_a_new_mandate(debtors, contract):
    record_death(contract.customer, **NOW)
    with pytest.raises(Refused, match="verstorben"):
        resume(contract.mandate, actor=None)
    make_mandate(contract)
    with pytest.raises(NothingToCollect):
        debtors.collect()


def test_a_mistake_is_taken_back_without_a_trace(debtors, contract):
    letter = write(contract, "waits")
    queue_mail(to="erna@post.example", subject="Antwort", body="x", key="mail")
    take_back_death(record_death(contract.customer, **NOW), reason="Verwechselt", **NOW)
    assert going_out().keys() == {"waits", "mail"}
    assert Message.objects.get(key="waits").document == letter.document
    assert debtors.collect().items.count() == 1


def test_md07_is_a_death_until_the_return_is_taken_back(debtors, contract, staff):
    item = returned(debtors)
    assert going_out() == {}
    assert "Erben ermitteln: Erna Alt" in tasks(staff, LATER)
    item.refresh_from_db()
    take_back(item, **NOW)
    assert not Estate.objects.exists()


@pytest.mark.parametrize(("holder", "code"), [("Hans Alt", "MD07"), ("Erna Alt", "AM04")])
def test_another_holders_death_or_another_code_is_an_ordinary_return(
    debtors, contract, holder, code
):
    contract.customer.mandates.update(holder=holder)
    returned(debtors, code)
    assert not Estate.objects.exists()
    assert [key.partition(":")[0] for key in going_out()] == ["debit_return"]


@pytest.mark.parametrize("holder", ["ALT, ERNA", "E. Alt", "Dr. Erna Alt", "Hans und Erna Alt"])
def test_a_holder_may_be_spelt_otherwise(holder):
    assert may_be_one(holder, "Frau Erna Alt")


def test_a_clerk_goes_from_the_news_to_the_heirs(contract, office, staff):
    customer, today = contract.customer, timezone.localdate()
    owe(contract, "250.00", due=date(2025, 2, 17))
    url = f"/kunden/{customer.pk}/todesfall/"
    assert "liegt in der Zukunft" in office.post(url, {"died_on": "21.03.2025"}).text
    page = office.post(url, {"died_on": "01.03.2025"}, follow=True)
    assert "Erben erfassen" in page.text
    assert "schon erfasst" in office.post(url).text
    heirs = {"role": "executor", "name": "N. Notar", "street": "Markt 2", "city": "Musterau"}
    url = f"/todesfaelle/{Estate.objects.get().pk}/erben/"
    assert "keine Postleitzahl" in office.post(url, heirs | {"postcode": "1"}).text
    office.post(url, heirs | {"postcode": "79999"})
    assert "Testamentsvollstreckung für Erna Alt" in office.get(customer.get_absolute_url()).text
    assert "Erben ermitteln: Erna Alt" not in tasks(staff, today)


def test_the_export_names_the_heirs(contract):
    name_heirs(record_death(contract.customer, **NOW), SON, **NOW)
    archive = ZipFile(BytesIO(export_archive(contract.customer, **NOW)))
    [table] = [name for name in archive.namelist() if "Todesfälle" in name]
    assert b"Karl Alt" in archive.read(table)


def test_what_was_filed_with_a_mistaken_death_stays_with_the_customer(contract):
    estate = record_death(contract.customer, **NOW)
    Note.objects.create(owner=estate, text="Sohn ruft zurück")
    name_heirs(estate, SON, **NOW)
    take_back_death(estate, reason="Verwechselt", **NOW)
    assert Note.objects.get().owner == contract.customer
    assert AuditEntry.objects.get(text__contains="Karl Alt").subject == contract.customer
    assert going_out() == {}


def test_erasure_leaves_no_heir_and_no_address(debtors):
    customer = make_customer(name="Erna Alt", suppliers=[debtors.supplier])
    contract = debtors.add(customer=customer, mandate=False)
    write(contract, "waits")
    name_heirs(record_death(customer, **NOW), replace(SON, email="karl@post.example"), **NOW)
    Message.objects.update(state="sent")
    Contract.objects.update(state="withdrawn", fixed_prices_from=None)
    erasure = erase(customer, **NOW)
    assert set(Message.objects.values_list("address", "recipient")) == {("", "[gelöscht]")}
    assert Estate.objects.get().email == ""
    complete(erasure, today=date(2040, 1, 1), actor=None)
    assert not (Estate.objects.exists() or Document.objects.exists())


def test_letters_of_an_earlier_version_learn_their_customer(contract):
    write(contract, "old")
    Message.objects.update(customer_id=None, address="")
    import_module("workflows.migrations.0002_customers_of_messages").name_customers(apps, None)
    name_heirs(record_death(contract.customer, **NOW), SON, **NOW)
    assert going_out()["old"] == TO_SON
