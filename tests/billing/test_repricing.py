from datetime import date
from decimal import Decimal

import pytest
from django.test import Client
from django.urls import reverse

from billing.account.queries import balance
from billing.models import BillingRun, Invoice
from billing.repricing.operations import cancel_outdated
from billing.runs import execution
from contracts.models import AgreedPrice
from core.jobs import Progress, run_pending
from core.models import Job
from tariffs.models import Price
from tariffs.operations import prices
from tests.billing.factories import make_billable
from tests.billing.running import TODAY, run_year
from tests.core.factories import make_user
from tests.networks.factories import make_supplier

pytestmark = pytest.mark.django_db


def energy_price(contract):
    tariff = contract.conditions.first().tariff
    return Price.objects.get(version__tariff=tariff, component="AP")


def corrected(contract):
    return prices.correct(energy_price(contract), {"": Decimal(9)}, reason="Tippfehler", actor=None)


def test_a_corrected_prices_invoices_are_cancelled_and_drafted_together(office):
    listed = make_billable()
    agreed, other_tariff = make_billable(like=listed), make_billable()
    AgreedPrice.objects.create(
        contract=agreed, component="AP", price=Decimal(10), valid_from=date(2024, 1, 1)
    )
    run_year(2024, issue=True)
    run_year(2025, issue=True)
    never_billed = make_billable(like=listed)
    price = corrected(listed)
    url = reverse("billing:price-rebill", args=[price.pk])
    assert url in office.get(price.get_absolute_url()).text
    assert "4 Rechnungen" in office.get(url).text

    for _ in range(2):
        Job.objects.all().delete()
        office.post(url, {"reason": "Arbeitspreis berichtigt"})
        run_pending()

    cancellations = Invoice.objects.filter(cancels__isnull=False)
    assert [one.contract for one in cancellations] == [listed, listed]
    run = BillingRun.objects.latest("pk")
    assert "Preisberichtigung" in office.get(run.get_absolute_url()).text
    assert execution.issue_drafts(run, today=date.today(), progress=Progress()) == (2, 0)
    assert all(invoice.replaces for invoice in run.invoices.all())
    # Two years at 500 €, and 19,000 kWh at 9 or 10 ct. The first quarter of 2024, with 124.32 €
    # and 4,500 kWh, bears 7 % VAT and the rest 19 %.
    balances = [balance(one) for one in (listed, agreed, other_tariff, never_billed)]
    assert balances == [Decimal("3161.38"), Decimal("3382.08"), Decimal("3382.08"), 0]


def test_an_invoice_that_could_not_be_made_again_stays():
    contract = make_billable()
    run_year(2025, issue=True)
    price = prices.withdraw(energy_price(contract), reason="Falsch", actor=None)
    assert cancel_outdated(price, reason="Falsch", today=TODAY, progress=Progress()) == 0


def test_another_suppliers_clerk_cannot_start_it():
    price = corrected(make_billable())
    client = Client()
    client.force_login(make_user(suppliers=[make_supplier()]))
    response = client.post(reverse("billing:price-rebill", args=[price.pk]), {"reason": "x"})
    assert response.status_code == 404
    assert not BillingRun.objects.exists()
