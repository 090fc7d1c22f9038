import re
import zipfile
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal as D
from io import BytesIO

import pytest

from billing.account import deposits, operations
from billing.invoices.corrections import cancel
from contracts.facts import TakeoverFacts
from core import registry
from core.errors import Refused
from core.periods import Period
from payments.bookkeeping import exports, extf, reports, unbilled
from payments.bookkeeping.chart import Account, Chart, Purpose
from payments.bookkeeping.forms import SettingsForm
from payments.bookkeeping.models import DatevExport, DatevSettings
from payments.bookkeeping.retention import Record, keep_until
from payments.debits import returns
from tests.billing.accounts import (
    annual_bill,
    book_instalments,
    claim_of,
    make_account,
    one_off_invoice,
    pay,
    pay_each,
    send_back,
    supplier_of,
)
from tests.networks.factories import make_supply_point
from tests.payments.books import balances, export_file, make_datev_settings, rows_of
from tests.payments.debtors import LATER, Debtors

BILL_DAY = date(2025, 1, 2)
JANUARY = Period.month(2025, 1)
BEFORE_THE_BILL = Period(date(2024, 1, 1), date(2024, 12, 30))


@pytest.fixture
def billed(db):
    """2024 with eleven of twelve instalments of 300.00 paid, three of them at 7 %.

    The bill is 1,474.32 + 103.20 at 7 % and 2,025.68 + 384.88 at 19 %.
    """
    contract = make_account(2024, instalment=300)
    make_datev_settings(supplier_of(contract))
    pay_each(book_instalments(contract, date(2024, 12, 31))[:11])
    annual_bill(contract, BILL_DAY)
    return contract


def test_the_file_has_datevs_layout():
    header = extf.Header(
        1001, 456, date(2025, 1, 1), 4, "04", JANUARY, datetime(2025, 2, 3, 4, 5, 6, 789000)
    )
    text = '=HYPERLINK("x");\r\nŁukasz Żółć, Größe – ' + "x" * 80
    content = extf.write(
        header, [extf.Booking(D("-1234.50"), 10000, 1800, date(2025, 1, 5), "Ä 1.2/3", text)]
    )
    first, names, row, end = content.decode("cp1252").split("\r\n")
    assert first.startswith('"EXTF";700;21;"Buchungsstapel";13;20250203040506789;;')
    assert first.split(";")[10:16] == ["1001", "456", "20250101", "4", "20250101", "20250131"]
    assert (len(first.split(";")), first.split(";")[26], end) == (31, '"04"', "")
    assert (len(names.split(";")), names.split(";").index("Festschreibung") + 1) == (125, 114)
    assert row.startswith('1234,50;"H";"EUR";;;"";10000;1800;"";0501;')
    (read,) = rows_of(content)
    assert re.fullmatch(r"[\w$&%*+\-/]{1,36}", read["Belegfeld 1"], re.ASCII)
    assert read["Buchungstext"] == ('HYPERLINK("x");  ?ukasz Zó?c, Größe – ' + "x" * 80)[:60]


def test_received_instalments_are_advances_until_the_bill_clears_them_to_the_cent(billed):
    supplier = supplier_of(billed)
    year = export_file(supplier, BEFORE_THE_BILL)
    assert balances(year) == {
        1200: 3300,
        1711: 3 * D("-280.37"), 1771: 3 * D("-19.63"),
        1718: 8 * D("-252.10"), 1776: 8 * D("-47.90"),
    }  # fmt: skip
    assert balances(year, export_file(supplier, Period.year(2024))) == {
        1200: 3300, 10000: D("688.08"),
        8300: D("-1474.32"), 1771: D("-103.20"),
        8400: D("-2025.68"), 1776: D("-384.88"),
    }  # fmt: skip


def test_a_bill_belongs_to_its_last_day_of_supply(db, staff):
    def reminders():
        items = [item for find in registry.worklist for item in find(staff, date(2025, 2, 1))]
        return [item.url for item in items if item.text.startswith("DATEV")]

    contract = make_account(2024, instalment=300)
    supplier = make_datev_settings(supplier_of(contract)).supplier
    pay_each(book_instalments(contract, date(2024, 12, 31)))
    export_file(supplier, Period.year(2024))
    assert reminders() == []
    annual_bill(contract, BILL_DAY)
    assert [url.partition("&")[2] for url in reminders()] == ["first=01.12.2024&last=31.12.2024"]

    with pytest.raises(Refused, match="keine Buchung"):
        export_file(supplier, JANUARY)
    december = export_file(supplier, Period.month(2024, 12))
    days = ("Belegdatum", "Leistungsdatum", "Datum Zuord. Steuerperiode")
    assert {tuple(row[name] for name in days) for row in rows_of(december)} == {
        ("3112", "31122024", "31122024")
    }
    assert (balances(december)[8400], reminders()) == (D("-2025.68"), [])


def test_a_bill_for_the_days_before_the_first_export_is_not_forgotten(billed):
    pay(billed, 10, date(2025, 1, 10))
    export_file(supplier_of(billed), JANUARY)
    assert exports.first_day_left_behind(supplier_of(billed)) == date(2024, 12, 31)


def test_a_bill_that_left_by_its_own_date_does_not_leave_again(billed):
    supplier = supplier_of(billed)
    old = DatevExport.objects.create(
        supplier=supplier, first_day=JANUARY.first, last_day=JANUARY.last,
        last_entry=10**9, last_receipt=10**9,
    )  # fmt: skip
    assert {booking.day for booking in exports.bookings_of(old)} == {BILL_DAY}
    assert 8400 not in balances(export_file(supplier, Period.year(2024)))


def test_accounts_that_are_not_automatic_book_the_same_vat(billed):
    own = {"revenue_19": 8190, "revenue_7": 8191, "advances_19": 1719}
    DatevSettings.objects.update(accounts=own, clears=True)
    assert balances(export_file(supplier_of(billed), Period.year(2024))) == {
        1360: 3300, 10000: D("688.08"),
        8191: D("-1474.32"), 1771: D("-103.20"),
        8190: D("-2025.68"), 1776: D("-384.88"),
    }  # fmt: skip


def test_accounts_have_the_length_that_datev_expects(billed):
    settings = DatevSettings.objects.get()
    values = {"consultant": 1001, "client": 4, "chart_name": "03", "first_month": 1}
    form = SettingsForm(values | {"account_length": 6, "revenue_19": 8410}, instance=settings)
    assert form.errors == {"revenue_19": ["Das Konto braucht 6 Stellen. Meinen Sie 841000?"]}

    chart = Chart("03", 6, {"revenue_19": 8410, "revenue_7": 830500, "debtor": 12000})
    at_19, at_7 = (Account(Purpose.REVENUE, D(rate)) for rate in (19, 7))
    assert (chart.number(at_19), chart.number(Account(Purpose.DEBTOR))) == (841000, 1200000)
    assert (chart.is_automatic(at_19), chart.is_automatic(at_7)) == (False, True)
    assert replace(chart, automatic=[8410]).is_automatic(at_19)


def test_a_return_fee_that_the_supplier_bears_is_posted_and_taken_back(db):
    debtors, march = Debtors(), Period.month(2025, 3)
    debtors.add("50.00")
    make_datev_settings(debtors.supplier)
    item = debtors.collect().items.get()
    # BE05: the creditor's id is wrong.
    returns.record_return(item, day=LATER, code="BE05", fee=D(3), today=LATER, actor=None)
    first = export_file(debtors.supplier, march)
    assert (balances(first), debtors.balances()) == ({4970: 3, 1200: -3}, [50])

    returns.revoke_return(item, today=LATER, actor=None)
    second = export_file(debtors.supplier, march)
    assert (balances(first, second)[1200], balances(first, second).get(4970)) == (50, None)
    returns.record_return(item, day=LATER, code="BE05", fee=D(4), today=LATER, actor=None)
    assert balances(first, second, export_file(debtors.supplier, march)) == {4970: 4, 1200: -4}


def test_every_other_kind_has_its_account_in_skr_04(db):
    contract, day = make_account(), date(2025, 1, 10)
    make_datev_settings(supplier_of(contract), chart_name="04", accounts={"bank": 1810})
    operations.book_opening_balances({contract.pk: D(-1000)}, day=date(2025, 1, 1), actor=None)
    deposits.book_demand(contract, amount=D(1000), due=day, today=date(2025, 1, 1), actor=None)
    deposits.release(contract, amount=D(400), today=date(2025, 1, 31), actor=None)
    operations.charge_fee(contract, amount=D(7), text="Kosten", due=day, today=day, actor=None)
    pay(contract, 2, day, method="cash")
    send_back(pay(contract, 50, day), day, "3")
    operations.reverse(contract.entries.get(kind="bank_fee"), reason="Kulanz", day=day, actor=None)
    assert balances(export_file(supplier_of(contract), JANUARY)) == {
        9008: 1000, 3550: -600, 7300: D("1.87"), 4830: -7,
        1600: 2, 1810: -3, 6855: 3, 10000: D("-396.87"),
    }  # fmt: skip


def test_a_row_leaves_in_exactly_one_export(billed):
    supplier = supplier_of(billed)
    pay(billed, 10, date(2025, 1, 10))
    export_file(supplier, JANUARY)
    with pytest.raises(Refused, match="keine Buchung"):
        export_file(supplier, JANUARY)
    first = DatevExport.objects.get()
    assert not exports.has_latecomers(first)
    pay(billed, 50, date(2025, 1, 20))
    assert exports.has_latecomers(first)
    assert balances(export_file(supplier, Period.year(2025))) == {1200: 50, 10000: -50}
    assert len(list(exports.bookings_of(first))) == first.count


def test_more_than_one_files_worth_is_zipped(billed, monkeypatch):
    monkeypatch.setattr(extf, "MOST_BOOKINGS", 10)
    with zipfile.ZipFile(BytesIO(export_file(supplier_of(billed), BEFORE_THE_BILL))) as archive:
        assert [len(rows_of(archive.read(name))) for name in archive.namelist()] == [10, 10, 2]


def test_what_datev_cannot_take_is_refused(billed):
    supplier = supplier_of(billed)
    with pytest.raises(Refused, match="nur ein Wirtschaftsjahr"):
        export_file(supplier, Period(date(2024, 12, 1), date(2025, 1, 31)))
    with pytest.raises(Refused, match="Berater- und Mandantennummer"):
        export_file(supplier_of(make_account()), JANUARY)
    one_off_invoice(billed, BILL_DAY, (100, 16))
    with pytest.raises(Refused, match="Erlöse 16 %"):
        export_file(supplier, JANUARY)


def test_open_items_are_aged_as_of_a_past_day(db):
    contract = make_account(instalment=100)
    book_instalments(contract, date(2025, 5, 10))
    pay(contract, 30, date(2025, 5, 1))
    pay(contract, 1000, date(2025, 6, 1))
    then = reports.open_items_by_age(supplier_of(contract), date(2025, 5, 15))
    assert (then.rows, then.receivable) == ({"instalment": [100, 100, 0, 200, 70, 0]}, 0)
    now = reports.open_items_by_age(supplier_of(contract), date(2025, 6, 1))
    assert (now.rows, now.receivable) == ({"payment": [0, 0, 0, 0, 0, -530]}, -530)


def test_revenue_instalments_and_sales(billed):
    supplier = supplier_of(billed)
    extra = one_off_invoice(billed, BILL_DAY, (100, 19))
    operations.write_off(claim_of(extra), amount=D(119), reason="x", day=BILL_DAY, actor=None)
    turn = Period(date(2024, 12, 31), JANUARY.last)
    assert reports.revenue_and_vat(supplier, JANUARY)[19].invoiced.net == 100
    at_19 = reports.revenue_and_vat(supplier, turn)[19]
    assert (at_19.invoiced.net, at_19.deducted.vat, at_19.written_off.vat) == (
        D("2125.68"),
        D("-383.20"),
        -19,
    )
    assert at_19.taxable.vat == D("1.68")
    year = reports.instalments_received(supplier, BEFORE_THE_BILL)
    assert (year.received.gross, year.held, year.months[date(2024, 3, 1), 7].vat) == (
        3300,
        3300,
        D("19.63"),
    )
    assert reports.instalments_received(supplier, Period.year(2024)).held == 0
    (sales,) = reports.heat_sold(supplier, turn)
    assert (sales.bills, sales.kwh, sales.heat, sales.other) == (1, 30_000, 3500, 100)
    cancel(billed.invoices.get(kind="periodic"), reason="x", today=BILL_DAY, actor=None)
    assert reports.heat_sold(supplier, turn)[0].kwh == 0


def test_unbilled_at_the_years_end_is_what_the_bill_later_charges(billed):
    line = unbilled.make_report(supplier_of(billed), date(2024, 12, 31), actor=None).lines.get()
    assert (line.kwh, line.estimated_kwh, line.net, line.advances) == (30_000, 0, 3500, 3300)


def test_unbilled_use_without_a_reading_is_projected_and_marked(billed):
    point = make_supply_point(network=billed.supply_point.network)
    make_account(kwh=None, supply_point=point, takeover=TakeoverFacts(last_year_kwh=10_000))
    line = unbilled.make_report(supplier_of(billed), date(2025, 1, 31), actor=None).lines.get()
    # January takes 170 ‰ of 30,000 and of 10,000 kWh; 31/365 of 500 € are 42.47.
    assert (line.contracts, line.estimated_kwh, line.net) == (2, 6800, 680 + 2 * D("42.47"))


def test_unknown_use_is_not_counted_as_none(db):
    line = unbilled.make_report(
        supplier_of(make_account(kwh=None)), date(2025, 1, 31), actor=None
    ).lines.get()
    assert (line.incomplete, line.net) == (1, 0)


def test_retention_runs_from_the_years_end():
    kinds = (Record.INVOICE, Record.BOOKS, Record.LETTER)
    assert [keep_until(kind, date(2025, 1, 2)) for kind in kinds] == [
        date(y, 12, 31) for y in (2033, 2035, 2031)
    ]
