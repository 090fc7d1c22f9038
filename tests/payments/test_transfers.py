"""Which transfers are booked by themselves, and what a clerk is offered for the others."""

from datetime import date
from decimal import Decimal as D

import pytest
from django.urls import reverse

from billing.account.invoices import book_invoices
from billing.account.models import Entry
from billing.account.operations import write_off
from billing.instalments.models import Plan
from billing.invoices.corrections import cancel
from billing.invoices.models import Invoice
from contracts.models import Contract
from payments.statements import booking, operations, queries
from payments.statements.matching import Share
from payments.statements.models import BankLine
from tests.billing.factories import make_billable, make_invoice
from tests.billing.running import run_year
from tests.customers.factories import make_customer
from tests.payments.bank_files import camt_for_transfer, import_bank
from tests.payments.camt_files import ACCOUNT, DAY, detail, entry
from tests.payments.debtors import LATER, Debtors, owe

OFFICE, MANAGER, DORN = "DE92500105170000000091", "DE22500105170000000090", "DE53500105170000000017"


class Street(Debtors):
    def house(self, number, name, amount, customer=None):
        customer = customer or make_customer(name=name)
        contract = self.add(amount, number=number, mandate=False, customer=customer)
        Plan.objects.create(
            contract=contract,
            amount=D(amount),
            start=DAY,
            day=17,
            per_year=12,
            start_month=1,
            origin=Plan.Origin.STAFF,
            announced_on=date(2025, 1, 2),
        )
        return contract

    def pay(self, amount, purpose, name="Unbekannt", iban=""):
        reference = str(BankLine.objects.count() + 1)
        self.read(entry(amount, detail(purpose=purpose, name=name, iban=iban), reference=reference))
        return BankLine.objects.latest("pk")

    def suggested(self, line):
        found = queries.suggested_contracts(line, [self.supplier.pk])
        return [(suggestion.contract.number, suggestion.reasons) for suggestion in found]


@pytest.fixture
def street(db):
    street = Street()
    street.anna = street.house("V-1014", "Anna Amsel", "150.00")
    street.bert = street.house("V-1015", "Bert Buche", "150.00")
    street.cora = street.house("V-1016", "Cora Claus", "120.00")
    street.dirk = street.house("V-1017", "Dirk Dorn", "333.00")
    return street


@pytest.fixture
def block(db):
    """Four flats of one owner: 200, 210, 220 and 230 € a month."""
    block, owner = Street(), make_customer(name="Wohnbau Musterau GmbH")
    for index in range(4):
        block.house(f"V-100{index + 1}", "", 200 + 10 * index, owner)
    return block


@pytest.fixture
def named(monkeypatch):
    """The claims that each booked payment has named."""
    seen, book = [], booking.book_payments

    def recording(payments, *, actor):
        seen.extend(payment.item_ids for payment in payments)
        return book(payments, actor=actor)

    monkeypatch.setattr(booking, "book_payments", recording)
    return seen


def booked(line):
    return {a.contract.number: a.amount for a in line.assignments.all()}


FLATS = {"V-1001": 200, "V-1002": 210, "V-1003": 220, "V-1004": 230}


@pytest.mark.parametrize(
    "purpose",
    [
        "Abschlaege V-1001, 1002, 1003, 1004",
        "V-1001/02/03/04",
        "V-1001 bis 1004",
        "V-1001-1004 März",
        "V-1001 - V-1004",
        "V-1001, V-1002, 3 und 4",
        "V-1001 200,00 1002 210,00 1003 220,00 1004 230,00",
        "Abschläge 1001 1002 1003 1004",
    ],
)
def test_abbreviated_contracts_wait_with_a_ready_split(block, purpose):
    line = block.pay("860.00", purpose, "Hausverwaltung Ott", MANAGER)
    assert line.state == "open" and len(queries.waiting_credits()) == 4
    operations.assign(line, queries.suggested_split(line), today=LATER, actor=None)
    assert booked(line) == FLATS


@pytest.mark.parametrize(
    "purpose, arrears", [("V-1001/02", None), ("V-1001/02", "900.00"), ("V-1001/02/03", "900.00")]
)
def test_short_endings_wait_also_where_the_amount_is_rounded_up(block, purpose, arrears):
    if arrears:
        owe(block.contracts[0], arrears, due=date(2025, 2, 17))
    assert block.pay("650.00", purpose, "Hausverwaltung Ott", MANAGER).state == "open"


def test_the_amount_tells_two_endings_from_a_month(block):
    block.house("V-1024", "Dirk Dorn", "333.00")
    assert (
        block.pay("753.00", "Abschlag V-1001/03/24", "Hausverwaltung Ott", MANAGER).state == "open"
    )
    assert booked(block.pay("200.00", "Abschlag V-1001/03/24")) == {"V-1001": 200}


def test_abbreviations_wait_even_if_the_first_contract_owes_it_all(block):
    owe(block.contracts[0], "660.00", due=date(2025, 2, 17))
    assert block.pay("860.00", "V-1001, 1002, 1003, 1004").state == "open"


@pytest.mark.parametrize("purpose", ["V-1001, 1002", "V-1001 u.a.", "V-1001 und V-1002"])
def test_several_contracts_and_another_amount_wait(block, purpose):
    line = block.pay("500.00", purpose)
    assert (line.state, line.split) == ("open", [])


@pytest.mark.parametrize(
    "purpose",
    ["V-1001 02/25", "V-1001 03.04.2025", "V-1001 Weg 2", "V-1001, 2. OG", "V-1001/2025-03"],
)
def test_other_digits_after_a_number_abbreviate_nothing(block, purpose):
    assert booked(block.pay("205.00", purpose)) == {"V-1001": 205}


def test_contracts_named_in_full_are_split_whoever_pays(block):
    block.house("V-1017", "Dirk Dorn", "333.00")
    block.pay("333.00", "V-1017", "Dirk Dorn", DORN)
    purpose = "V-1001, V-1002, V-1003, V-1004"
    assert booked(block.pay("860.00", purpose, "Dirk Dorn", DORN)) == FLATS
    # The next instalments are not on the accounts yet.
    assert booked(block.pay("860.00", f"April {purpose}", "Dirk Dorn", DORN)) == FLATS


def test_a_clerk_takes_or_changes_the_split_in_the_browser(office, block):
    line = block.pay("860.00", "V-1001, 1002, 1003, 1004")
    assert "So aufteilen" in office.get(line.get_absolute_url()).text
    form = office.get(reverse("payments:bank-line-assign", args=[line.pk]) + "?vorschlag").text
    assert 'value="V-1004"' in form and 'value="230,00"' in form
    office.post(reverse("payments:bank-line-accept", args=[line.pk]), {"split": "on"})
    assert block.balances() == [0, 0, 0, 0]


@pytest.mark.parametrize("payer", ["Bundesagentur fuer Arbeit", "Wohnhilfe e.V."])
@pytest.mark.parametrize("purpose", ["Bert Buche Weg 15 Heizkosten", "BG 4711 Heizkosten"])
def test_an_account_that_pays_for_others_is_no_evidence(street, payer, purpose):
    street.pay("150.00", "V-1014 Anna Amsel", payer, OFFICE)
    line = street.pay("150.00", purpose, payer, OFFICE)
    assert line.state == "open"
    if "Buche" in purpose:
        assert street.suggested(line)[0] == ("V-1015", ["Name", "Betrag"])


def test_an_office_pays_for_those_whom_it_names(street):
    for purpose in ("V-1014", "V-1015", "Heizkosten Buche, Bert"):
        street.pay("150.00", purpose, "Jobcenter", OFFICE)
    assert street.balances()[:2] == [0, -150]
    assert street.pay("150.00", "Heizkosten", "Jobcenter", OFFICE).state == "open"


def test_a_relatives_standing_order_needs_a_clerk_once(street):
    line = street.pay("120.00", "Heizung Oma März", "Paul Enkel", OFFICE)
    operations.assign(line, [Share(street.cora.pk, D(120))], today=LATER, actor=None)
    assert booked(street.pay("120.00", "Heizung Oma April", "Paul Enkel", OFFICE)) == {
        "V-1016": 120
    }


@pytest.mark.parametrize("amount", ["333.00", "335.00"])
def test_a_typo_does_not_beat_the_payers_account(street, amount):
    street.pay("333.00", "V-1017", "Dirk Dorn", DORN)
    line = street.pay(amount, "Abschlag V-1016", "D. Dorn", DORN)
    assert line.state == "open" and "anderen Kunden" in line.remark
    assert {number for number, _ in street.suggested(line)} == {"V-1016", "V-1017"}
    assert street.suggested(line)[0][0] == ("V-1017" if amount == "333.00" else "V-1016")


def test_a_typo_waits_where_both_owe_the_same(street):
    street.pay("150.00", "V-1014", "Anna Amsel", DORN)
    assert street.pay("150.00", "V-1015", "Anna Amsel", DORN).state == "open"


def test_a_typo_does_not_beat_name_and_amount(street):
    assert street.pay("333.00", "V-1016", "Dorn, Dirk", DORN).state == "open"


@pytest.mark.parametrize(("amount", "purpose"), [(120, "V-1016"), (50, "V-1016 für Cora Claus")])
def test_a_customer_may_pay_for_another(street, amount, purpose):
    street.pay("333.00", "V-1017", "Dirk Dorn", DORN)
    assert booked(street.pay(amount, purpose, "Dirk Dorn", DORN)) == {"V-1016": amount}
    assert booked(street.pay("333.00", "Abschlag", "Dirk Dorn", DORN)) == {"V-1017": 333}


def test_a_standing_order_with_the_number_from_before_a_move_waits(street):
    street.pay("333.00", "V-1017", "Dirk Dorn", DORN)
    Contract.objects.filter(pk=street.dirk.pk).update(supply_end=date(2025, 2, 28))
    street.house("V-1020", "", "333.00", street.dirk.customer)
    line = street.pay("333.00", "V-1017", "Dirk Dorn", DORN)
    assert line.state == "open" and "V-1020" in dict(street.suggested(line))


@pytest.mark.parametrize(("amount", "state"), [("1560.00", "booked"), ("1560.01", "open")])
def test_the_limit_is_the_balance_plus_a_years_instalments(street, amount, state):
    assert street.pay(amount, "V-1016", "Cora Claus").state == state  # 120 + 12 × 120


def test_plain_transfers_need_no_clerk(street):
    street.pay("150.00", "Vertrag V-1014", "Anna Amsel", OFFICE)
    street.pay("150.00", "Dauerauftrag", "Anna Amsel", OFFICE)
    street.pay("155.00", "V-1015 aufgerundet", "Berta Birke", MANAGER)
    street.pay("240.00", "Abschlag V-1016 März und April")
    assert street.balances() == [-150, -5, -120, 333]


def test_a_month_names_its_instalment(street, named):
    january, february = (owe(street.cora, "120.00", due=date(2025, m, 17)) for m in (1, 2))
    street.pay("100.00", "V-1016 Abschlag Feb. 25")
    street.pay("100.00", "V-1016 Januar bis Maerz")
    line = street.pay("10.00", "Heizung 03/25")
    operations.assign(line, [Share(street.cora.pk, D(10))], today=LATER, actor=None)
    march = street.cora.claim.pk
    assert named == [(february.pk,), (january.pk, february.pk, march), (march,)]
    assert street.cora.open_items.get(pk=march).amount == 110


def test_money_for_a_written_off_invoice_names_it(street, named):
    invoice = make_invoice(street.add(mandate=False), number="RE-2025-000017")
    book_invoices([invoice])
    claim = Entry.objects.get(kind="invoice")
    write_off(claim, amount=claim.amount, reason="Verzogen", day=DAY, actor=None)
    street.pay("10.00", "RE-2025-000017")
    assert named == [(claim.pk,)]


def test_a_cancelled_invoices_number_names_its_replacement(db, named):
    supplier = make_billable(number="V-1").supply_point.network.supplier
    supplier.iban = ACCOUNT
    supplier.save()
    run_year(2024, issue=True)
    first = Invoice.objects.get()
    for _ in range(2):
        cancel(Invoice.objects.live().get(), reason="Irrtum", today=first.date, actor=None)
        run_year(2024, issue=True)
    content = camt_for_transfer(supplier, amount="10.00", day=first.date, purpose=first.number)
    import_bank(content, today=first.date)
    assert named == [(Entry.objects.get(kind="invoice", invoice=Invoice.objects.live().get()).pk,)]


def test_a_line_of_an_earlier_version_gets_its_suggestions(street):
    line = street.pay("151.00", "Heizung", "Bert Buche")
    BankLine.objects.update(hints=[], has_all_hints=False)
    assert queries.waiting_credits() == {street.bert.pk: 151}
    assert queries.waiting_credits([street.anna.pk, street.bert.pk]) == {street.bert.pk: 151}
    street.pay("1.00", "V-1014")
    line.refresh_from_db()
    assert (line.hints, line.has_all_hints) == ([[street.bert.pk, "Name"]], True)


def test_paying_a_customer_for_something_else_is_an_expense(street):
    paid = detail(purpose="Hackschnitzel", name="Bert Buche", iban="", role="Cdtr")
    street.read(entry("-900.00", paid))
    assert BankLine.objects.get().state == "ignored"


def test_a_relatives_typo_does_not_beat_the_usual_amount(street):
    street.pay("340.00", "V-1017", "Paul Enkel", DORN)
    assert street.pay("340.00", "V-1016", "Paul Enkel", DORN).state == "open"


def test_a_purpose_may_name_a_customer_by_chance(street):
    street.house("V-1020", "Gemeinde Musterau", "900.00")
    street.pay("333.00", "V-1017", "Dirk Dorn", DORN)
    line = street.pay("333.00", "Nahwärme der Gemeinde Musterau", "Dirk Dorn", DORN)
    assert booked(line) == {"V-1017": 333}
    assert street.pay("150.00", "für Anna Amsel", "Dirk Dorn", DORN).state == "open"
