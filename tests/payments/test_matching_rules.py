from dataclasses import replace
from decimal import Decimal as D

import pytest

from payments.formats.entries import Entry
from payments.statements.duplicates import Known, pair
from payments.statements.matching import Directory, Rule, Share, Target, match
from tests.payments.camt_files import ACCOUNT, DAY, PAYER


@pytest.fixture
def books():
    books = Directory(instalments={3: D(55)})
    books.numbers.update(
        V1001=[Target(1, Rule.CONTRACT)],
        V1002=[Target(2, Rule.CONTRACT)],
        V10=[Target(3, Rule.CONTRACT)],
        RE2025000017=[Target(1, Rule.ITEM, 11)],
        RE2025000018=[Target(2, Rule.ITEM, 21)],
        K7=[Target(1, Rule.CUSTOMER), Target(2, Rule.CUSTOMER)],
    )
    books.numbers["2025"] = [Target(4, Rule.CONTRACT)]
    books.mandates["M2"] = {2}
    books.ibans[PAYER] = {1, 2, 3}
    books.open_items.update({1: {11: D(300), 12: D(80)}, 2: {21: D(45)}, 4: {41: D(80)}})
    return books


def transfer(amount, purpose="", **fields):
    return Entry(DAY, D(amount), purpose=purpose, **fields)


@pytest.mark.parametrize(
    ("entry", "shares"),
    [
        (transfer(7, "Abschlag v 1002"), [(2, 7, ())]),
        (transfer(7, "VertragV-1002 März"), [(2, 7, ())]),
        (transfer(7, "Rechnung RE-20 25-0000 17"), [(1, 7, (11,))]),
        (transfer(7, end_to_end_id="RE-2025-000018"), [(2, 7, (21,))]),
        (transfer(7, "V-1001", mandate_reference="m-2"), [(2, 7, ())]),
        (transfer(345, "RE-2025-000017, RE-2025-000018"), [(1, 300, (11,)), (2, 45, (21,))]),
        (transfer(80, "V-10 01"), [(1, 80, ())]),
        (transfer(45, "Kunde K-7"), [(2, 45, ())]),
        (transfer(7, "Vertrag 2025"), [(4, 7, ())]),
        (transfer(380, "Wärme", iban=PAYER), [(1, 380, ())]),
        (transfer(55, "Dauerauftrag", iban=PAYER), [(3, 55, ())]),
    ],
)
def test_matched(books, entry, shares):
    assert match(entry, books).shares == tuple(Share(*share) for share in shares)


@pytest.mark.parametrize(
    ("entry", "hinted"),
    [
        (transfer(80, "V-10011"), set()),
        (transfer(80, "Abschlag 03/2025"), {4}),
        (transfer(7, "V-10 01"), {1, 3}),
        (transfer(300, "V-1001 und V-1002"), {1, 2}),
        (transfer(81, iban=PAYER), {1, 2, 3}),
        (transfer(80, "Wärme"), set()),
    ],
)
def test_in_doubt_a_clerk_decides(books, entry, hinted):
    result = match(entry, books)
    assert (result.shares, {hint.contract_id for hint in result.hints}) == ((), hinted)


PAYMENT = transfer(80, "Abschlag März V-1", name="Jürgen Groß", iban=PAYER, bank_reference="A")


@pytest.mark.parametrize(
    ("format", "change", "is_repeat"),
    [
        ("camt.053", {}, True),
        ("camt.054", {"bank_reference": "B"}, True),
        ("MT940", {"purpose": "ABSCHLAG MAERZ V -1 TAN 7", "bank_reference": ""}, True),
        ("CSV", {"iban": "", "name": "JUERGEN GROSS", "bank_reference": ""}, True),
        ("camt.053", {"bank_reference": "B"}, False),
        ("camt.054", {"bank_reference": "", "purpose": "Abschlag März V-2"}, False),
        ("camt.054", {"iban": ACCOUNT}, False),
        ("CSV", {"iban": "", "name": "Erika Beispiel", "bank_reference": ""}, False),
        ("camt.053", {"amount": D(-80)}, False),
    ],
)
def test_a_repeat_is_told_from_a_second_payment(format, change, is_repeat):
    pairs = pair([replace(PAYMENT, **change)], [Known(1, "camt.053", PAYMENT)], format)
    assert bool(pairs) is is_repeat


def test_equal_payments_pair_off_one_to_one():
    known = [Known(pk, "CSV", PAYMENT) for pk in (1, 2)]
    assert sorted(k.id for k in pair([PAYMENT] * 3, known, "CSV").values()) == [1, 2]
