"""A cooperative's first year, from an empty database to DATEV, by links and buttons alone."""

from decimal import Decimal

import pytest
import time_machine
from django.contrib.staticfiles import handlers
from django.views.decorators.cache import cache_control

from core import pdf
from tests.harness.pdfs import real_pdfs
from tests.journeys.year import arithmetic, closing, collecting, connecting, running, setting_up
from tests.journeys.year.clerk import Clerk
from tests.journeys.year.village import CONNECTION_COSTS, LEAVING, MISREAD, NEW_HOUSE, SOLD, german
from tests.payments import books

BILLS = arithmetic.bills()
MISREAD_BILL = arithmetic.bill_of(MISREAD, MISREAD.kwh + closing.MISREAD_BY)
CONNECTION = CONNECTION_COSTS * Decimal("1.19")


@pytest.fixture
def clerk(open_page, monkeypatch, settings):
    settings.SESSION_COOKIE_AGE = 400 * 24 * 3600
    # Else the browser would fetch and parse the style sheets and scripts for each of 200 pages.
    monkeypatch.setattr(handlers, "serve", cache_control(max_age=2**31 - 1)(handlers.serve))
    with time_machine.travel("2025-01-02 09:00+00:00") as clock:
        yield Clerk(open_page(), clock)


def set_up(clerk):
    setting_up.first_start_page(clerk)
    setting_up.bank_and_network(clerk)
    setting_up.tariff(clerk)
    setting_up.first_prices(clerk)
    setting_up.template(clerk)
    setting_up.customers(clerk)
    setting_up.the_rest(clerk)


def go_through_the_year(clerk):
    clerk.comes_in_on("2025-02-10")
    february = collecting.hand_in_debits(clerk)

    clerk.comes_in_on("2025-02-20")
    collecting.a_return_and_a_riddle(clerk, february)

    clerk.comes_in_on("2025-03-31")
    running.notice(clerk)
    connecting.request_and_contract(clerk)

    clerk.comes_in_on("2025-05-12")
    may = collecting.hand_in_debits(clerk)
    running.exchange_meter(clerk)
    connecting.building(clerk)
    running.adjust_prices(clerk)

    clerk.comes_in_on("2025-07-01")
    collecting.read_statement(clerk, may)
    connecting.start_up(clerk)

    clerk.comes_in_on("2025-08-11")
    august = collecting.hand_in_debits(clerk)

    clerk.comes_in_on("2025-10-01")
    collecting.read_statement(clerk, august, collecting.payment_for_the_connection())
    running.sale(clerk)

    clerk.comes_in_on("2025-11-10")
    november = collecting.hand_in_debits(clerk)

    clerk.comes_in_on("2026-01-07")
    collecting.read_statement(clerk, november)
    closing.readings(clerk)
    closing.bill_the_year(clerk)


def expected_invoices():
    for number, bill in BILLS.items():
        is_last = number in (SOLD.contract, LEAVING.contract)
        kind = "Schlussrechnung" if is_last else "Wärmeabrechnung"
        yield number, kind, "Ausgestellt", bill.gross, bill.balance
    wrong = MISREAD_BILL
    yield MISREAD.contract, "Wärmeabrechnung", "Storniert", wrong.gross, wrong.balance
    yield MISREAD.contract, "Stornorechnung", "Ausgestellt", -wrong.gross, -wrong.balance
    yield NEW_HOUSE, "Einzelrechnung", "Ausgestellt", CONNECTION, CONNECTION


def test_a_year_at_a_new_supplier(clerk):
    set_up(clerk)
    go_through_the_year(clerk)

    clerk.comes_in_on("2026-01-14")
    with real_pdfs():
        corrected = pdf.text(closing.correct_a_bill(clerk))
    assert german(BILLS[MISREAD.contract].gross) in corrected
    assert "Es gilt der Basispreis." in corrected
    assert sorted(closing.invoices(clerk)) == sorted(expected_invoices())
    assert closing.balances(clerk) == {number: bill.balance for number, bill in BILLS.items()}
    closing.note_refund_account(clerk)

    net = CONNECTION_COSTS + sum(bill.net for bill in BILLS.values())
    gross = CONNECTION + sum(bill.gross for bill in BILLS.values())
    # The return's fee was passed on and paid, and every instalment has been deducted.
    received = CONNECTION + sum(bill.paid for bill in BILLS.values())
    assert books.balances(closing.export_to_datev(clerk)) == {
        1200: received,
        10000: gross - received,
        8400: -net,
        1776: net - gross,
    }
