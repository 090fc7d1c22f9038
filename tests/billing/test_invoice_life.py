from datetime import date
from decimal import Decimal

import pytest
from django.core.management.sql import emit_post_migrate_signal, emit_pre_migrate_signal
from django.db import IntegrityError, transaction

from billing.account.queries import balance
from billing.calculation.charges import Charge
from billing.invoices import corrections, operations, queries
from billing.invoices.one_off import draft_one_off_invoice
from billing.models import Invoice, InvoiceVat, OneOffLine, SharedContent
from billing.one_offs import operations as one_offs
from billing.one_offs.importer import OneOffImporter
from billing.one_offs.queries import left_over
from contracts.queries import billed_until
from core.errors import Refused
from core.imports.operations import import_file
from core.periods import Period
from meters.models import Reading
from tests.billing.factories import make_billable, make_invoice
from tests.billing.running import TODAY, drafted, issued, run_year
from tests.tariffs.factories import release_price

pytestmark = pytest.mark.django_db

DEC_24, DEC_25 = date(2024, 12, 31), date(2025, 12, 31)


def issue(draft, today=TODAY):
    return operations.issue(draft, today=today, actor=None)


def cancel(invoice):
    return corrections.cancel(invoice, reason="Ablesefehler", today=TODAY, actor=None)


def correct_reading(contract, day, value):
    Reading.objects.filter(installation=contract.installation, day=day).update(value=value)


def add_fee(contract, price="20"):
    return one_offs.add_line(
        contract, label="Ablesung", price=Decimal(price), service_date=DEC_25, actor=None
    )


class TestIssuing:
    def test_it_numbers_dates_books_and_freezes(self):
        contract = make_billable(terms={"delivery_days": 3, "payment_days": 14})
        draft = drafted(contract, 2025)
        assert balance(contract) == 0
        issue(draft, today=date(2026, 3, 17))
        name = contract.customer.name
        contract.customer.name = "Neuer Name"
        contract.customer.save()

        invoice = Invoice.objects.get(pk=draft.pk)
        assert invoice.number.endswith("-2026-000001")
        assert (invoice.date, invoice.due_date) == (date(2026, 3, 17), date(2026, 4, 7))
        assert invoice.content.buyer.address.name == name
        assert balance(contract) == 1666
        assert list(invoice.vat_sums.values_list("rate", "net", "vat")) == [(19, 1400, 266)]
        assert invoice.run.outcomes.get().state == "issued"

    def test_a_second_click_issues_nothing(self):
        draft = drafted(make_billable(), 2025)
        issue(draft)
        for step in (issue, lambda one: operations.discard(one, actor=None)):
            with pytest.raises(operations.NotADraft, match="schon ausgestellt"):
                step(draft)

    @pytest.mark.parametrize(
        ("change", "named"),
        [
            (lambda c: correct_reading(c, DEC_25, 20_000), "Zählerstände.*1.785,00"),
            (
                lambda c: release_price(
                    c.conditions.get().tariff, "AP", date(2025, 7, 1), "12", "Neu"
                ),
                "Preise",
            ),
            (lambda c: type(c.customer).objects.update(street="Neuer Weg 1"), "zum Kunden"),
            (add_fee, "Positionen"),
        ],
    )
    def test_a_stale_draft_is_refused_until_it_is_calculated_anew(self, change, named):
        contract = make_billable()
        draft = drafted(contract, 2025)
        change(contract)
        with pytest.raises(operations.StaleDraft, match=named):
            issue(draft)
        assert not Invoice.objects.issued()
        assert issue(operations.recalculate(draft, today=TODAY, actor=None)).number

    def test_a_draft_stays_fresh_when_the_year_before_is_issued(self):
        contract = make_billable()
        first, second = drafted(contract, 2024), drafted(contract, 2025)
        assert [issue(first).kwh, issue(second).kwh] == [10_000, 9000]


class TestCorrections:
    def test_cancel_and_rebill(self):
        contract = make_billable()
        wrong = issued(contract, 2025)
        correct_reading(contract, DEC_25, 18_000)
        mirror = cancel(wrong)
        assert (mirror.gross, mirror.kwh, balance(contract)) == (-1666, -9000, 0)
        assert mirror.content.cancels.number == wrong.number
        assert billed_until([contract.pk]) == {}
        assert list(queries.awaiting_rebill()) == [mirror]

        right = issued(contract, 2025)
        assert (right.replaces, right.gross, balance(contract)) == (wrong, 1547, 1547)
        assert [one.number[-1] for one in (wrong, mirror, right)] == ["1", "2", "3"]
        assert not queries.awaiting_rebill()

    def test_only_a_live_invoice_can_be_cancelled(self):
        contract = make_billable()
        invoice = issued(contract, 2024)
        for other in (cancel(invoice), invoice, drafted(contract, 2025)):
            with pytest.raises(corrections.NotCancellable):
                cancel(other)

    @pytest.mark.parametrize(("both", "expected"), [(False, [10_000, 9000]), (True, [9500, 9500])])
    def test_a_wrong_closing_reading_moves_only_with_the_next_invoice(self, both, expected):
        contract = make_billable()
        first, second = issued(contract, 2024), issued(contract, 2025)
        assert list(queries.later_invoices(first)) == [second]
        correct_reading(contract, DEC_24, 9500)
        chosen = [first, second] if both else [first]
        corrections.cancel_all(chosen, reason="Ablesefehler", today=TODAY, actor=None)
        run = run_year(None, issue=True)
        assert [one.kwh for one in contract.invoices.live().order_by("first_day")] == expected
        warnings = " ".join(run.outcomes.get().warnings)
        assert "§ 21 Abs. 2" in warnings
        assert ("stornieren Sie auch die folgende" in warnings) is not both

    def test_a_price_points_to_the_invoices_of_its_days(self):
        contract, other = make_billable(), make_billable()
        price = release_price(contract.conditions.get().tariff, "AP", date(2025, 7, 1), "12", "Neu")
        run_year(None, issue=True)
        assert other.invoices.count() == 2
        assert list(queries.billed_with(price)) == [contract.invoices.get(last_day=DEC_25)]


class TestOneOffs:
    def test_a_line_goes_on_the_next_bill_only_and_returns_with_its_cancellation(self):
        contract = make_billable()
        line = add_fee(contract, "-20")
        first, second = drafted(contract, 2024), drafted(contract, 2025)
        assert (first.net, second.net) == (1480, 1400)
        issue(second)
        line.refresh_from_db()
        assert line.invoice is None
        first = issue(first)
        with pytest.raises(Refused, match="Stornieren Sie sie zuerst"):
            one_offs.delete_line(line, actor=None)
        cancel(first)
        assert issued(contract, 2024).net == 1480

    def test_a_line_after_the_final_bill_gets_an_invoice_of_its_own(self):
        contract = make_billable(supply_end=DEC_25)
        issued(contract, 2025)
        line = add_fee(contract)
        assert list(left_over(OneOffLine.objects.all())) == [line]
        options = {"subject": "Ablesung", "property_work": False, "today": TODAY, "actor": None}
        draft = one_offs.invoice_lines(contract, [line], **options)
        with pytest.raises(Refused, match="inzwischen berechnet"):
            one_offs.invoice_lines(contract, [line], **options)
        assert issue(draft).gross == Decimal("23.80")
        assert not left_over(OneOffLine.objects.all())

    def test_a_line_of_a_cancelled_bill_waits_for_the_new_one(self):
        contract = make_billable(supply_end=DEC_25)
        add_fee(contract)
        first = issued(contract, 2024)
        issued(contract, 2025)
        cancel(first)
        assert OneOffLine.objects.get().invoice is None
        assert not left_over(OneOffLine.objects.all())
        drafted(contract, 2024)
        assert not left_over(OneOffLine.objects.all())

    def test_a_one_off_invoice_covers_no_days(self):
        contract = make_billable()
        draft = draft_one_off_invoice(
            contract,
            subject="Hausanschluss",
            charges=[Charge("Leitung", Decimal("12.5"), "m", Decimal(80), Decimal(19))],
            service_date=DEC_25,
            property_work=True,
            payment_days=30,
            today=TODAY,
            actor=None,
        )
        invoice = issue(draft)
        assert (invoice.period, invoice.gross, balance(contract)) == (None, 1190, 1190)
        assert invoice.content.retention_notice
        assert invoice.due_date >= date(2026, 2, 11)
        assert billed_until([contract.pk]) == {}
        assert issued(contract, 2025).gross == 1666

    def test_import(self, tmp_path):
        number, path = make_billable().number, tmp_path / "posten.csv"
        head = "Vertragsnummer;Bezeichnung;Leistungsdatum;Menge;Nettopreis;Umsatzsteuer %\n"
        good = (
            f"{number};Entlastung;31.12.2025;;-1.250,50;0\n"
            + f"{number};Gebühr;1.6.2025;2;5;19\n" * 2
        )

        def load(rows):
            path.write_text(head + rows, encoding="cp1252")
            return import_file(OneOffImporter(), path, actor=None, today=TODAY)

        bad = f"V-404;X;31.12.2025;1;5;19\n{number};X;31.12.2025;1;5;0,19\n"
        bad += f"{number};X;31.12.2025;0;5;19"
        errors = load(good + bad).errors
        assert [(error.row, error.column) for error in errors] == [
            (5, "Vertragsnummer"),
            (6, "Umsatzsteuer %"),
            (7, "Menge"),
        ]
        assert not OneOffLine.objects.exists()
        assert (load(good).created, load(good).unchanged) == (3, 3)
        assert run_year(2025).invoices.get().gross == Decimal("439.30")  # 1,420 × 1.19 − 1,250.50


@pytest.mark.parametrize("migrated_again", [False, True])
class TestTheDatabaseItself:
    @pytest.fixture(autouse=True)
    def _migrate(self, migrated_again):
        if migrated_again:
            emit_pre_migrate_signal(0, False, "default", plan=[])
            emit_post_migrate_signal(0, False, "default", plan=[])

    def test_refuses_any_change_to_an_issued_invoice(self):
        invoice = make_invoice()
        rows = Invoice.objects.filter(pk=invoice.pk)
        for change in (
            lambda: rows.update(stored="{}"),
            lambda: rows.update(number=None),
            lambda: rows._raw_delete("default"),
            lambda: InvoiceVat.objects.update(vat=0),
            lambda: SharedContent.objects.update(stored="{}"),
        ):
            with pytest.raises(IntegrityError, match="immutable"), transaction.atomic():
                change()

    def test_refuses_a_second_live_invoice_over_the_same_days(self):
        contract = make_invoice().contract
        one_day_shared = Period(DEC_25, date(2026, 12, 31))
        draft = make_invoice(contract, number=None, period=one_day_shared)
        for write in (
            lambda: make_invoice(contract, period=one_day_shared),
            lambda: Invoice.objects.filter(pk=draft.pk).update(number="X-1"),
        ):
            with pytest.raises(IntegrityError, match="covers these days"), transaction.atomic():
                write()
        make_invoice(contract, period=Period.year(2026))
        make_invoice(contract, kind="one_off", period=None)
        assert contract.invoices.live().count() == 3

    def test_refuses_a_cancellation_that_is_no_mirror(self):
        invoice = make_invoice()
        copy = Invoice.objects.get(pk=invoice.pk)
        copy.pk, copy.number, copy.kind, copy.cancels = None, "X-1", "cancellation", invoice
        with pytest.raises(IntegrityError, match="mirrors"):
            copy.save()
