from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from billing.invoices.models import Invoice
from billing.runs.operations import bill_contract
from contracts import operations, queries
from contracts.models import AgreedPrice, Contract
from contracts.operations import Changes, Ground, Notice, Party, Succession
from core.errors import Refused
from core.models import Message
from tests.contracts.factories import make_contract
from tests.customers.factories import make_customer
from tests.meters.factories import make_installation, make_reading
from workflows.customer_change.operations import change_customer

D = date.fromisoformat
NOW = {"today": D("2025-07-10"), "actor": None}
pytestmark = pytest.mark.django_db


@pytest.fixture
def contract():
    return make_contract(supply_start=D("2025-01-01"))


@pytest.fixture
def meter(contract):
    return make_installation(
        supply_point=contract.supply_point, installed_on=D("2025-01-01"), opening_value=100
    )


@pytest.fixture
def sale():
    return Succession(make_customer(), last_day=D("2025-06-30"), told_on=D("2025-07-03"))


def test_seller_and_buyer_share_the_year_and_the_term(contract, meter, sale):
    AgreedPrice.objects.create(
        contract=contract, component="AP", price=8, valid_from=D("2025-01-01")
    )
    operations.amend(
        contract,
        Changes(D("2025-10-01"), {"capacity_kw": Decimal(20)}, {"notice_months": 3}),
        **NOW,
    )
    term = queries.term_dates(contract, D("2026-01-01"))
    handover = change_customer(contract, sale, readings={meter: Decimal(6100)}, **NOW)
    buyer = handover.successor
    assert (contract.state, buyer.state, buyer.supply_start) == (
        "ended",
        "in_supply",
        D("2025-07-01"),
    )
    assert queries.term_dates(buyer, D("2026-01-01")) == term
    # 6,000 kWh in 583 ‰ of a year are 10,290 a year; with 10 kW, 1,323.20 € net, or 131 € a month
    assert (handover.plan.contract, handover.plan.amount) == (buyer, 131)
    assert Message.objects.filter(subject__contains="Wärmevertrag").count() == 2
    assert not contract.deadlines.filter(kind="pipes")

    # 500 € × 181/365 + 6,000 kWh × 0.08 €
    final = Invoice.objects.get(contract=contract)
    assert (final.kind, final.is_draft, final.net) == ("final", True, Decimal("727.95"))
    # (500 € + 1,000 €) × 92/365, line by line, + 4,000 kWh × 0.08 €
    make_reading(meter, D("2025-12-31"), 10_100)
    first = bill_contract(buyer, today=D("2026-01-10"), actor=None).invoices.get()
    assert first.net == Decimal("126.03") + Decimal("252.05") + 320


def test_the_supplier_may_terminate_until_two_weeks_before_the_next_months_end(contract, sale):
    handover = change_customer(contract, sale, readings={}, **NOW)
    assert handover.final_bill.state == "blocked"
    notice = Notice(D("2025-08-17"), Party.SUPPLIER, Ground.CUSTOMER_CHANGE, note="zahlungsunfähig")
    assert operations.notice_takes_effect(handover.successor, notice).day == D("2025-08-31")
    with pytest.raises(Refused, match="zu spät"):
        operations.notice_takes_effect(
            handover.successor, replace(notice, received_on=D("2025-08-18"))
        )


@pytest.mark.parametrize(
    ("changes", "terms", "value", "field"),
    [
        ({}, {}, 99, "reading_"),
        ({"last_day": D("2024-12-31")}, {}, 200, "last_day"),
        ({"entered_on": D("2025-07-01")}, {"succession_needs_consent": True}, 200, "consented_on"),
    ],
)
def test_a_refused_change_leaves_nothing_behind(
    contract, meter, sale, changes, terms, value, field
):
    Contract.objects.update(own_values=terms, individual_agreement="Ausgehandelt")
    with pytest.raises(Refused) as refusal:
        change_customer(contract, replace(sale, **changes), readings={meter: Decimal(value)}, **NOW)
    assert refusal.value.field.startswith(field)
    assert (Contract.objects.get().supply_end, Message.objects.count()) == (None, 0)
