from datetime import date
from decimal import Decimal as D

import pytest

from billing.account.queries import balance
from billing.invoices.models import Invoice
from core.errors import Refused
from payments.dunning import queries, suspensions
from payments.dunning.forms import RulesForm
from payments.dunning.models import DunningRules
from tests.billing.accounts import make_account, pay
from tests.workflows.post import text_of

pytestmark = pytest.mark.django_db
DAY = date(2025, 8, 11)
NOW = {"today": DAY, "actor": None}


def suspended(**rules):
    contract = make_account()
    DunningRules.objects.create(supplier=contract.supplier, suspension_cost=50, **rules)
    suspension = suspensions.order(contract, ground="unmetered", assessment="Plombe fehlt", **NOW)
    suspensions.carry_out(suspension, day=DAY, **NOW)
    return suspension


@pytest.mark.parametrize(
    ("cost", "rate", "net", "vat"),
    [
        ("59.50", None, "50.00", "9.50"),
        ("53.50", 7, "50.00", "3.50"),
        ("50.00", 0, "50.00", "0.00"),
        ("59.53", None, "50.02", "9.50"),  # 50.03 € net would make 59.54 €
    ],
)
def test_reconnection_is_invoiced_with_vat_and_suspension_is_not(cost, rate, net, vat):
    suspension = suspended(reconnection_cost=D(cost), reconnection_vat_rate=rate)
    content = Invoice.objects.live().get().content
    assert (content.net, content.vat) == (D(net), D(vat))
    assert [fee.amount for fee in suspension.contract.entries.filter(kind="fee")] == [50]
    assert queries.still_owed(suspension, DAY) == 50 + D(net) + D(vat)


@pytest.mark.real_pdfs
def test_the_letter_asks_for_both_and_paying_that_leaves_nothing():
    suspension = suspended(reconnection_cost=D("59.50"))
    letter = text_of(f"suspension:{suspension.pk}")
    assert "109,50" in letter and Invoice.objects.get().number in letter
    pay(suspension.contract, "109.50", DAY)
    assert queries.still_owed(suspension, DAY) == 0


def test_an_unjustified_suspension_costs_nothing():
    suspension = suspended(reconnection_cost=D("59.50"))
    with pytest.raises(Refused, match="warum die Kosten entfallen"):
        suspensions.end(suspension, day=DAY, note="", cancel_costs=True, **NOW)
    suspensions.end(suspension, day=DAY, note="Falsches Haus", cancel_costs=True, **NOW)
    assert (balance(suspension.contract), Invoice.objects.live().count()) == (0, 0)


def test_a_rate_that_does_not_exist_is_refused():
    errors = RulesForm({"reconnection_vat_rate": "91"}).errors
    assert "gibt es nicht" in errors["reconnection_vat_rate"][0]
