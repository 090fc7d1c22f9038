import re
from datetime import date

import pytest
from django.test import Client
from django.urls import reverse

from billing.models import BillingRun, Invoice, OneOffLine
from contracts.facts import TakeoverFacts
from core import registry
from core.jobs import run_pending
from core.models import Job
from core.rights import Role
from meters.models import Reading
from tariffs.models import Price
from tests.billing.factories import make_billable
from tests.billing.running import TODAY, drafted, issued, run_year
from tests.core.factories import make_user

pytestmark = pytest.mark.django_db


def url(name, record=None):
    return reverse(f"billing:{name}", args=[record.pk] if record else [])


def text(response):
    assert response.status_code == 200
    return response.content.decode().replace("\xa0", " ")


def work(user):
    return {item.text: item.url for source in registry.worklist for item in source(user, TODAY)}


def signed_in(**options):
    client = Client()
    client.force_login(make_user(**options))
    return client


def work_off_billing_jobs():
    Job.objects.exclude(
        task__in=["billing.run", "billing.issue", "billing.estimate", "billing.discard"]
    ).delete()
    run_pending()


def test_a_run_from_its_form_to_issued_invoices(office, staff):
    good = make_billable()
    make_billable({date(2024, 12, 31): 10_000}, like=good)
    assert "Die Abrechnung 2025 steht an" in work(staff)
    assert "Fortschritt" in text(office.post(url("run-new"), {"year": 2025}, follow=True))
    run = BillingRun.objects.get()
    office.post(url("run-again", run))
    assert Job.objects.filter(task="billing.run").count() == 1
    work_off_billing_jobs()

    page = text(office.get(url("run", run)))
    assert "fehlt ein Zählerstand" in page and ">Schätzen</a>" in page and "1.666,00 €" in page
    assert work(staff)["Abrechnung 2025: 1 Vertrag lässt sich nicht abrechnen"] == url("run", run)
    exported = office.get(url("run", run), {"export": "csv", "state": "blocked"})
    assert "fehlt ein Zählerstand" in exported.getvalue().decode()

    for step in ("run-estimate", "run-discard", "run-again", "run-issue"):
        text(office.get(url(step, run)))
        office.post(url(step, run))
        work_off_billing_jobs()
        assert Invoice.objects.count() == (0 if step == "run-discard" else 2)
    assert sorted(one.gross for one in Invoice.objects.issued()) == [1666, 1785]
    assert "2 Rechnungen ausgestellt." in text(office.get(url("run", run)))


def test_a_drafts_page_explains_it_and_says_when_it_is_stale(office):
    draft = drafted(make_billable(), 2024)
    page = text(office.get(url("invoice", draft)))
    for shown in (
        "10 kW × 50,00 €/kW/Jahr × 91/366",
        "4.500 kWh × 10,00 ct/kWh",
        "rechnerisch ermittelt",
    ):
        assert shown in page
    assert url("invoice-issue", draft) in page
    assert f'{url("invoice", draft)}">Entwurf' in text(office.get(url("invoices")))
    exported = office.get(url("invoices"), {"export": "csv"}).getvalue().decode()
    assert "01.01.2024;31.12.2024;10000" in exported

    Reading.objects.filter(day=date(2024, 12, 31)).update(value=11_000)
    page = text(office.get(url("invoice", draft)))
    assert "veraltet" in page and url("invoice-issue", draft) not in page
    assert "wurde nicht ausgestellt" in text(office.post(url("invoice-issue", draft)))
    office.post(url("invoice-recalculate", draft))
    office.post(url("invoice-issue", draft))
    assert Invoice.objects.issued().get().kwh == 11_000


def test_cancel_with_the_later_invoice_and_rebill(office, staff):
    contract = make_billable()
    first, second = issued(contract, 2024), issued(contract, 2025)
    form = text(office.get(url("invoice-cancel", first)))
    assert "§ 21 Abs. 2" in form and second.number in form
    answer = {"reason": "<b>Zahlendreher</b>", "later": [second.pk]}
    assert "Neu abrechnen" in text(office.post(url("invoice-cancel", first), answer, follow=True))
    mirror = Invoice.objects.get(cancels=first)
    assert "&lt;b&gt;Zahlendreher" in text(office.get(url("invoice", mirror)))
    waiting = work(staff)["2 stornierte Rechnungen sind noch nicht neu berechnet"]
    assert first.number in text(office.get(waiting))
    response = office.post(url("invoice-rebill", first))
    assert response.url == url("invoice", Invoice.objects.drafts().get(replaces=first))


def test_a_due_final_bill_is_made_from_the_work_list(office, staff):
    contract = make_billable(supply_start=date(2025, 1, 1), supply_end=date(2025, 3, 31))
    listed = text(office.get(work(staff)["1 Schlussrechnung ist fällig"]))
    assert url("contract-bill", contract) in listed
    assert "Schlussrechnung (Entwurf)" in text(
        office.post(url("contract-bill", contract), follow=True)
    )
    office.post(url("invoice-discard", Invoice.objects.get()))
    assert not Invoice.objects.exists()


def test_one_off_lines_in_the_browser(office):
    contract = make_billable()
    values = {
        "contract": contract.number,
        "label": "Netzwasser",
        "service_date": "30.06.2025",
        "quantity": "2,5",
        "price": "15",
        "vat_rate": "19",
    }
    for wrong, message in (
        ({"vat_rate": "91"}, "91 % gibt es nicht"),
        ({"price": "0"}, "nicht null"),
    ):
        assert message in text(office.post(url("one-off-new"), values | wrong))
    office.post(url("one-off-new"), values)
    line = OneOffLine.objects.get()
    office.post(url("one-off-edit", line), values | {"quantity": "4"})
    assert "60,00 €" in text(office.get(url("one-offs")))
    answer = {"subject": "Nachfüllung", "lines": [line.pk]}
    assert "71,40 €" in text(office.post(url("one-off-invoice", contract), answer, follow=True))
    assert "Verwerfen Sie sie zuerst" in text(office.post(url("one-off-delete", line)))


def test_an_invoice_is_found_from_wherever_it_matters(office):
    contract = make_billable()
    invoice = issued(contract, 2025)
    for page in (
        contract.get_absolute_url(),
        contract.customer.get_absolute_url(),
        Price.objects.first().get_absolute_url(),
        f"{reverse('office:search')}?q={invoice.number}",
        f"{url('invoices')}?state=issued&year=2025&q={contract.number}",
    ):
        assert url("invoice", invoice) in text(office.get(page, follow=True)), page
    assert "Offen: 01.01.2024 bis 31.12.2024" in text(office.get(contract.get_absolute_url()))
    assert url("invoice", invoice) not in text(office.get(url("invoices"), {"year": 2024}))


def test_staff_bill_and_see_their_own_supplier_only():
    own, foreign = make_billable(), make_billable()
    others = drafted(foreign, 2024)
    clerk = signed_in(role=Role.CLERK, suppliers=[own.supply_point.network.supplier])
    clerk.post(url("run-new"), {"year": 2025})
    work_off_billing_jobs()
    assert [one.contract for one in Invoice.objects.exclude(pk=others.pk)] == [own]
    for page in (
        url("invoice-issue", others),
        url("run-issue", others.run),
        url("contract-bill", foreign),
    ):
        assert clerk.post(page).status_code == 404
    assert not Invoice.objects.issued()


def test_a_reader_looks_but_changes_nothing():
    contract = make_billable()
    run = run_year(2025)
    draft = run.invoices.get()
    reader = signed_in(role=Role.READ_ONLY, suppliers=[contract.supply_point.network.supplier])
    assert url("invoice-issue", draft) not in text(reader.get(url("invoice", draft)))
    for page in (url("invoice-issue", draft), url("run-issue", run), url("run-new")):
        assert reader.post(page).status_code == 403
    assert Invoice.objects.get().is_draft


@pytest.mark.parametrize(
    ("taken_over", "gap"),
    [
        (None, "01.01.2024 bis 31.12.2024"),
        (date(2024, 6, 30), "01.07.2024 bis 31.12.2024"),
        (date(2024, 12, 31), None),
    ],
)
def test_the_contract_names_the_unbilled_days_before_its_last_bill(office, taken_over, gap):
    contract = make_billable(takeover=taken_over and TakeoverFacts(billed_until=taken_over))
    issued(contract, 2025)
    page = text(office.get(contract.get_absolute_url()))
    assert re.findall("Offen: ([^<]+)", page) == ([gap] if gap else [])
    assert ("Abgerechnet bis 31.12.2025, aber" in page) == bool(gap)
