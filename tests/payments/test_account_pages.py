"""The clerk's way through accounts, dunning and the books, by the pages' own links and forms."""

import html
import re
from datetime import datetime
from decimal import Decimal as D

import pytest
import time_machine
from django.urls import reverse

from billing.account.queries import balance
from billing.instalments.queries import current_plan
from contracts.facts import TakeoverFacts
from core import documents, pdf
from core.jobs import run_pending
from core.models import Document, Job
from core.rights import Role
from payments.bookkeeping.models import DatevExport, UnbilledReport
from payments.dunning.models import DunningRun, Hold, Suspension
from tests.billing.accounts import book_instalments, make_account, open_items, supplier_of
from tests.core.factories import make_user
from tests.customers.factories import make_customer
from tests.payments.books import balances

NOW = datetime(2025, 3, 25, 12)
TODAY = "25.03.2025"


@pytest.fixture(autouse=True)
def _in_march():
    with time_machine.travel(NOW):
        yield


@pytest.fixture
def contract(db):
    contract = make_account(instalment=400, customer=make_customer(name="<b>Meier</b> & Co"))
    book_instalments(contract, NOW.date())
    return contract


def url(name, record=None):
    return reverse(name, args=[record.pk] if record else [])


def text_of(response):
    assert response.status_code == 200
    assert b"<b>Meier" not in response.content
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", response.content.decode())).split())


def submit(client, name, record=None, /, **data):
    text_of(client.get(url(name, record)))
    response = client.post(url(name, record), data)
    assert response.status_code == 302, response.context["form"].errors
    run_pending()
    assert not Job.objects.filter(state=Job.State.FAILED).exists()
    return text_of(client.get(response.url, follow=True))


def last_letter():
    return " ".join(pdf.text(documents.read(Document.objects.latest("pk"))).split())


def test_a_payment_sent_twice_is_booked_once_and_can_be_reversed(office, contract):
    february = contract.entries.get(text="Abschlag Februar 2025")
    form = {
        "amount": "150,50",
        "day": TODAY,
        "method": "cash",
        "claims": february.pk,
        "token": "9b2f6c1e-5d0a-4c57-8e43-2f7a1b6d9c30",
    }
    for _ in range(2):
        page = submit(office, "billing:account-payment", contract, **form)
    assert "Saldo 1.049,50 €" in page and "400,00 € 249,50 €" in page
    payment = contract.entries.get(kind="payment")
    assert "Abschlag Februar 2025" in text_of(office.get(payment.get_absolute_url()))
    assert "Saldo 1.200,00 €" in submit(office, "billing:entry-reverse", payment, reason="Irrtum")
    future = office.post(url("billing:account-payment", contract), {**form, "day": "26.03.2025"})
    assert "liegt in der Zukunft" in text_of(future)


def test_the_lists_filter_and_export(office, contract):
    page = text_of(
        office.get(url("billing:open-items"), {"stand": "ueberfaellig", "bis": "20.02.2025"})
    )
    assert "Abschlag Februar" in page and "Abschlag März" not in page
    for name in ("billing:open-items", "billing:entries", "billing:plans"):
        exported = b"".join(office.get(url(name), {"export": "csv", "q": contract.number}))
        assert b";400,00" in exported
    for record in (contract, contract.customer):
        assert "1.200,00 €" in text_of(office.get(record.get_absolute_url()))


@pytest.mark.real_pdfs
def test_the_statement_is_a_pdf_of_the_period(office, contract):
    response = office.post(
        url("billing:account-statement", contract), {"first": "01.02.2025", "last": "28.02.2025"}
    )
    text = " ".join(pdf.text(b"".join(response)).split())
    assert (
        "Anfangssaldo 400,00 €" in text and "Endsaldo 800,00 €" in text and "<b>Meier</b>" in text
    )


@pytest.mark.real_pdfs
def test_plans_are_set_and_adjusted(office, contract):
    assert "450,00 €" in submit(office, "billing:plan-new", contract, amount="450", day=15)
    assert "378,15 €" in text_of(office.get(current_plan(contract).get_absolute_url()))
    tariff = contract.conditions.get().tariff
    submit(office, "billing:plans-adjust", tariff=tariff.pk, percent="10", start="01.06.2025")
    assert "um 10 % gestiegen" in last_letter()
    by_prices = {"tariff": tariff.pk, "start": "01.07.2025"}
    assert "kein Preis freigegeben" in office.post(reverse("billing:plans-adjust"), by_prices).text
    rules = {"lead_days": 28, "lower_percent": 5, "raise_percent": 5}
    submit(office, "billing:instalment-rules", supplier_of(contract), **rules)
    submit(office, "billing:plans-book")
    assert open_items(contract)[-1] == ("Abschlag April 2025", "450.00")


@pytest.mark.real_pdfs
def test_contracts_without_a_plan_are_listed_and_planned(office, db):
    contract = make_account(takeover=TakeoverFacts(last_year_kwh=30_000))
    assert "1 neuer Vertrag ohne Abschlagsplan" in text_of(office.get("/"))
    assert contract.number in text_of(office.get(url("billing:plans-missing")))
    submit(office, "billing:plans-fill")
    assert current_plan(contract).amount == 347 and "4.165,00" in last_letter()


@pytest.mark.real_pdfs
def test_deposit_prepayment_and_penalty_have_their_letters(office, contract):
    demand = {"amount": "238", "due": "10.04.2025", "reason": "Zweimal gemahnt"}
    submit(office, "billing:account-deposit", contract, **demand)
    assert "238,00 € bis zum 10.04.2025" in last_letter()
    submit(office, "billing:account-prepayment", contract, **demand)
    assert "Umsatzsteuer 19 % 38,00 €" in last_letter()
    offence = {"description": "Plombe fehlt", "discovered_on": "10.01.2025", "capacity_kw": "10"}
    submit(office, "payments:penalty", contract, cents_per_kwh="10", amount="100", **offence)
    assert "= 480,00 €" in last_letter()
    assert balance(contract) == 1200 + 238 + 238 + 100


@pytest.mark.real_pdfs
def test_dunning_from_the_proposal_to_a_payment_plan(office, contract):
    submit(office, "payments:dunning-propose", supplier=supplier_of(contract).pk)
    run = DunningRun.objects.get()
    assert f"{run} freigeben" in text_of(office.get("/"))
    assert "0 Schreiben" in submit(office, "payments:dunning-select", run.notices.get())
    assert "1 Schreiben über 1.200,00 €" in submit(
        office, "payments:dunning-select", run.notices.get()
    )
    submit(office, "payments:dunning-approve", run)
    assert "Zahlungserinnerung" in last_letter()
    assert "Versandt" in text_of(office.get(run.get_absolute_url()))
    assert "1.200,00 €" in text_of(office.get(url("payments:dunning-runs")))
    account = text_of(office.get(url("billing:account", contract)))
    assert "Schreiben Frist Rückstand" in account and "Anlass Im Jahr Abschlag" in account
    january, february, _ = contract.entries.order_by("pk")
    submit(office, "payments:interest", contract, claims=january.pk)
    assert "5,50 € bis zum 11.04.2025" in last_letter()  # 400 × 69/365 × 7.27 %
    submit(office, "payments:dispute", contract, claims=january.pk, reason="Zu hoch")
    submit(
        office,
        "payments:payment-plan",
        contract,
        claims=february.pk,
        rate="250",
        first_due="01.04.2025",
    )
    assert "01.05.2025 150,00 €" in last_letter()
    assert "Aufgehoben am" in submit(office, "payments:hold-lift", Hold.objects.get(kind="dispute"))
    assert "Ratenplan" in text_of(office.get(url("payments:holds")))


@pytest.mark.real_pdfs
def test_a_suspension_is_checked_carried_out_and_ended(office, contract):
    form = {"ground": "danger", "assessment": "Leck in der Station"}
    assert office.post(url("payments:suspension-order", contract), form).context["form"].errors
    submit(office, "payments:suspension-order", contract, proportionate="on", **form)
    suspension = Suspension.objects.get()
    assert "Gesperrt" in submit(office, "payments:suspension-done", suspension, day=TODAY)
    assert "Gefahr für Personen" in last_letter()
    submit(office, "payments:suspension-end", suspension, day=TODAY, note="Repariert")
    assert "Wieder versorgt" in text_of(office.get(url("payments:suspensions")))


def test_consumers_cannot_be_charged_more_than_postage(office, contract):
    page = url("payments:dunning-rules", supplier_of(contract))
    form = {field.name: field.value() for field in office.get(page).context["form"]}
    assert "nur Druck und Porto" in text_of(office.post(page, {**form, "consumer_fee": "9"}))
    assert office.post(page, form).status_code == 302


def test_datev_is_set_up_and_the_reports_agree_with_it(office, contract):
    supplier = supplier_of(contract)
    submit(
        office,
        "billing:account-payment",
        contract,
        amount="400",
        day=TODAY,
        method="transfer",
        token="0" * 32,
    )
    settings = {
        "consultant": 1001,
        "client": 1,
        "chart_name": "03",
        "account_length": 4,
        "first_month": 1,
    }
    refused = office.post(url("payments:datev-settings", supplier), {**settings, "bank": 12000})
    assert "braucht 4 Stellen" in text_of(refused)
    submit(office, "payments:datev-settings", supplier, bank=1210, **settings)
    submit(
        office, "payments:datev-new", supplier=supplier.pk, first="01.03.2025", last="31.03.2025"
    )
    export = DatevExport.objects.get()
    assert "Herunterladen" in text_of(office.get(export.get_absolute_url()))
    assert balances(documents.read(export.document)) == {
        1210: 400,
        1718: D("-336.13"),
        1776: D("-63.87"),
    }
    submit(office, "payments:unbilled-new", supplier=supplier.pk, day="31.01.2025")
    for page, expected in {
        url("payments:report-ageing"): "Saldo aller Kundenkonten 800,00 €",
        url("payments:report-revenue"): "Umsatzsteuer des Zeitraums 63,87 €",
        url("payments:report-instalments"): "März 2025, 19 % 336,13 € 63,87 € 400,00 €",
        url("payments:report-heat"): "keine Buchungen",
        UnbilledReport.objects.get().get_absolute_url(): "5.100 0 552,47 €",
    }.items():
        assert expected in text_of(office.get(page))
    assert b"63,87" in b"".join(office.get(url("payments:report-revenue"), {"export": "csv"}))


def test_staff_of_another_supplier_see_and_change_nothing(client, contract):
    client.force_login(make_user(role=Role.ACCOUNTING, suppliers=[supplier_of(make_account())]))
    entry = contract.entries.first()
    assert client.get(url("billing:account", contract)).status_code == 404
    assert client.post(url("billing:entry-reverse", entry), {"reason": "x"}).status_code == 404
    assert contract.number not in text_of(client.get(url("billing:open-items")))
    report = client.get(url("payments:report-ageing"), {"supplier": supplier_of(contract).pk})
    assert "1.200,00" not in text_of(report)
    assert balance(contract) == 1200
