from datetime import date
from decimal import Decimal as D

import pytest
from django.db import IntegrityError, connection, transaction
from django.test.utils import CaptureQueriesContext

from billing.account import deposits, operations, queries
from billing.account.checks import account_faults
from billing.account.models import Allocation, Entry, OpenItem, Receipt
from billing.account.payments import (
    Incoming,
    Outgoing,
    Returned,
    book_payments,
    book_refunds,
    book_returns,
)
from billing.instalments.booking import book_due
from core.errors import Refused
from core.periods import Period
from tests.billing.accounts import (
    book_instalments,
    claim_of,
    make_account,
    one_off_invoice,
    open_items,
    pay,
    pay_each,
    send_back,
)

pytestmark = pytest.mark.django_db

MARCH = date(2025, 3, 20)


@pytest.fixture(autouse=True)
def _sound_accounts(db):
    yield
    assert list(account_faults()) == []


@pytest.fixture
def contract():
    return make_account(instalment=400)


def add_to(claim, kind, amount):
    entry = Entry(
        contract=claim.contract, kind=kind, amount=D(amount), date=MARCH, text=kind, parent=claim
    )
    return operations.charge([entry], actor=None)[0]


def test_an_unnamed_payment_pays_the_oldest_and_leaves_a_part(contract):
    book_instalments(contract, MARCH)
    pay(contract, "550", MARCH)
    assert open_items(contract) == [
        ("Abschlag Februar 2025", "250.00"),
        ("Abschlag März 2025", "400.00"),
    ]
    assert queries.balance(contract) == D("650.00")


@pytest.mark.parametrize(
    ("always_oldest", "method", "left"),
    [(False, "transfer", "Januar"), (True, "transfer", "Februar"), (True, "debit", "Januar")],
)
def test_a_named_payment_pays_its_item_unless_the_contract_says_oldest(always_oldest, method, left):
    contract = make_account(instalment=400, terms={"allocate_to_oldest": always_oldest})
    _, february = book_instalments(contract, date(2025, 2, 20))
    pay(contract, "400", MARCH, february, method=method)
    assert open_items(contract) == [(f"Abschlag {left} 2025", "400.00")]


def test_within_a_debt_costs_come_before_interest_before_principal(contract):
    january, february, _ = book_instalments(contract, MARCH)
    add_to(february, "interest", "2.00")
    add_to(february, "fee", "5.00")
    add_to(january, "fee", "1.00")
    pay(contract, "6", MARCH, february)
    assert dict(open_items(contract))["interest"] == "1.00"
    pay(contract, "402.50", MARCH)
    assert open_items(contract) == [
        ("Abschlag Februar 2025", "399.50"),
        ("Abschlag März 2025", "400.00"),
    ]


def test_an_overpayment_waits_for_the_next_instalment(contract):
    book_instalments(contract, date(2025, 1, 10))
    pay(contract, "500", date(2025, 1, 15))
    assert queries.balance(contract) == D("-100.00")
    book_instalments(contract, date(2025, 2, 10))
    assert open_items(contract) == [("Abschlag Februar 2025", "300.00")]


def test_a_credit_marked_for_refund_is_not_spent_and_is_paid_out_once(contract):
    pay(contract, "100", date(2025, 1, 2))
    operations.mark_for_refund(contract, to_refund=True, actor=None)
    book_instalments(contract, date(2025, 1, 10))
    with pytest.raises(Refused, match="Das Guthaben beträgt 100,00"):
        book_refunds([Outgoing(contract.pk, D("100.01"), MARCH)], actor=None)
    refund = Outgoing(contract.pk, D(100), MARCH, key="once")
    assert book_refunds([refund], actor=None) == book_refunds([refund], actor=None)
    assert open_items(contract) == [("Abschlag Januar 2025", "400.00")]


def test_a_key_books_once_but_two_equal_payments_are_both_kept(contract):
    payments = [Incoming(contract.pk, D(10), MARCH, key=key) for key in ("a", "a", "b", None, None)]
    first = book_payments(payments, actor=None)
    assert first[0] == first[1]
    assert book_payments(payments[:3], actor=None) == first[:3]
    assert queries.balance(contract) == D(-40)


@pytest.mark.parametrize("amount", ["0", "-5", "1.005"])
def test_a_bad_amount_books_none_of_the_payments(contract, amount):
    with pytest.raises(Refused, match="größer als null"):
        book_payments([Incoming(contract.pk, D(a), MARCH) for a in ("5", amount)], actor=None)
    assert not Entry.objects.exists()


def test_a_return_reopens_the_claim_and_charges_the_fee_once(contract):
    _, payment, _ = pay_each(book_instalments(contract, MARCH))
    assert send_back(payment, MARCH, "3") == send_back(payment, MARCH, "3")
    assert open_items(contract) == [
        ("Abschlag Februar 2025", "400.00"),
        ("Bankentgelt für die Rücklastschrift", "3.00"),
    ]


def test_part_payments_carry_exactly_the_vat_of_the_whole(contract):
    book_instalments(contract, date(2025, 1, 10))
    pay(contract, "200", date(2025, 1, 15))
    pay(contract, "200", date(2025, 2, 1))
    # 200 × 19/119 is 31.93 twice, but 400 × 19/119 is 63.87.
    assert list(Receipt.objects.order_by("pk").values_list("date", "vat")) == [
        (date(2025, 1, 15), D("31.93")),
        (date(2025, 2, 1), D("31.94")),
    ]


def test_reversing_a_paid_instalment_frees_the_payment_and_is_not_booked_again(contract):
    january, _ = book_instalments(contract, date(2025, 2, 20))
    pay_each([january])
    reversal = operations.reverse(january, reason="Leerstand", day=date(2025, 2, 20), actor=None)
    assert book_due(today=date(2025, 2, 20)) == 0
    assert open_items(contract) == []
    for entry in (january, reversal):
        with pytest.raises(Refused, match="schon storniert"):
            operations.reverse(entry, reason="noch einmal", day=MARCH, actor=None)


def test_a_payment_can_be_given_to_another_claim(contract):
    _, february = book_instalments(contract, date(2025, 2, 20))
    operations.reassign(pay(contract, "400", MARCH), [february], today=MARCH, actor=None)
    assert open_items(contract) == [("Abschlag Januar 2025", "400.00")]


def test_a_write_off_is_split_by_vat_rate_and_can_be_reversed(contract):
    claim = claim_of(one_off_invoice(contract, MARCH, (100, 7), (100, 19)))
    pay(contract, "113", MARCH)
    with pytest.raises(Refused, match="nur 113,00"):
        operations.write_off(claim, amount=D(114), reason="x", day=MARCH, actor=None)
    operations.write_off(claim, amount=D(113), reason="Insolvenz", day=MARCH, actor=None)
    parts = Entry.objects.filter(kind="write_off").order_by("vat_rate")
    assert [(part.vat_rate, part.amount) for part in parts] == [(7, D("-53.50")), (19, D("-59.50"))]
    assert open_items(contract) == []
    operations.reverse(parts[0], reason="zahlt doch", day=MARCH, actor=None)
    assert queries.balance(contract) == D("53.50")


def test_an_unbilled_instalment_is_no_loss(contract):
    (january,) = book_instalments(contract, date(2025, 1, 20))
    with pytest.raises(Refused, match="nicht ausgebucht"):
        operations.write_off(january, amount=D(400), reason="x", day=MARCH, actor=None)


def test_opening_balances_are_booked_once(contract):
    other = make_account()
    for _ in range(2):
        operations.book_opening_balances(
            {contract.pk: D(70), other.pk: D(-5)}, day=MARCH, actor=None
        )
    expected = {contract.pk: D(70), other.pk: D(-5)}
    assert queries.balances(expected) == queries.opening_balances(expected) == expected


def test_a_deposit_earns_the_base_rate_and_pays_arrears_when_released():
    contract = make_account()
    day = date(2025, 3, 31)
    deposits.book_demand(contract, amount=D(1000), due=day, today=MARCH, actor=None)
    send_back(pay(contract, "1000", MARCH), date(2025, 3, 25))
    pay(contract, "1000", day)
    assert (queries.balance(contract), deposits.deposit_of(contract).held) == (0, 1000)
    operations.book_opening_balances({contract.pk: D(300)}, day=date(2025, 9, 1), actor=None)
    end = date(2025, 9, 30)
    with pytest.raises(Refused, match=r"Hinterlegt sind nur 1\.000,00"):
        deposits.release(contract, amount=D(1001), today=end, actor=None)
    # 1000 × (91 days × 2.27 % + 92 days × 1.27 %) / 365 = 8.8605
    assert deposits.release(contract, amount=D(1000), today=end, actor=None) == D("8.86")
    assert sum(item.amount for item in OpenItem.objects.refundable()) == D("-708.86")
    assert deposits.deposit_of(contract).interest_due(date(2025, 12, 31)) == 0


def test_the_statement_carries_the_balance_forward(contract):
    book_instalments(contract, MARCH)
    pay(contract, "150", date(2025, 2, 20))
    statement = queries.statement(contract, Period.month(2025, 2))
    assert (statement.opening, [balance for _, balance in statement.rows]) == (400, [800, 650])


@pytest.mark.parametrize("model", [Entry, Allocation, Receipt])
def test_the_database_refuses_to_change_the_account(contract, model):
    pay_each(book_instalments(contract, MARCH))
    for statement in ("UPDATE {} SET date = '2020-01-01'", "DELETE FROM {}"):
        with pytest.raises(IntegrityError, match="immutable"), transaction.atomic():
            connection.cursor().execute(statement.format(model._meta.db_table))


def test_the_check_finds_a_planted_cent(contract):
    book_instalments(contract, date(2025, 1, 20))
    OpenItem.objects.update(amount=D("399.99"))
    (fault,) = account_faults()
    assert contract.number in fault and "0,01" in fault
    OpenItem.objects.update(amount=D(400))


def test_queries_do_not_grow_with_the_contracts(contract):
    def queries_for(contracts):
        ids = [one.pk for one in contracts]
        with CaptureQueriesContext(connection) as captured:
            book_due(today=date(2025, 2, 20), contract_ids=ids)
            payments = pay_each(list(Entry.objects.filter(contract__in=ids)))
            book_returns([Returned(p.pk, MARCH, "Widerspruch", D(3)) for p in payments], actor=None)
        return len(captured)

    many = [make_account(instalment=100) for _ in range(6)]
    assert queries_for(many) == queries_for([contract])
