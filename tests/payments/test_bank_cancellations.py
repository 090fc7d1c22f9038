from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from billing.account.models import Entry
from billing.account.payments import Incoming, book_payments
from core.errors import Refused
from payments.checks import bank_faults
from payments.statements import operations
from payments.statements.models import BankLine
from tests.payments.bank_files import batch_entry, import_bank
from tests.payments.camt_files import ACCOUNT, PAYER, camt, detail, entry
from tests.payments.debtors import LATER, Debtors

PURPOSE = "Abschlag V-1001"
CREDIT = entry("80.00", detail(purpose=PURPOSE))


def reversal(amount="-80.00", *details, **more):
    return entry(amount, *details, day=LATER, **more).replace(
        "<Sts>", "<RvslInd>true</RvslInd><Sts>"
    )


CAMT = camt(reversal("-80.00", detail(purpose=PURPOSE)))
MT940 = (
    f":20:X\n:25:{ACCOUNT}\n:60F:C250319EUR80,\n:61:2503170320RCR80,NTRFNONREF\n"
    f":86:166?00STORNO?20SVWZ+{PURPOSE}?31{PAYER}\n:62F:C250320EUR0,\n"
).encode()
CSV = (
    "Auftragskonto;Buchungstag;Buchungstext;Verwendungszweck;Name;IBAN;Betrag\n"
    f"{ACCOUNT};20.03.2025;{{}};{{}};Erika Beispiel;{PAYER};-80,00\n"
)


@pytest.fixture
def debtors(db):
    debtors = Debtors()
    debtors.add("80.00", number="V-1001", mandate=False)
    debtors.add("45.00", number="V-1002")
    yield debtors
    assert list(bank_faults()) == []


def states():
    return list(BankLine.objects.order_by("pk").values_list("state", flat=True))


@pytest.mark.parametrize(
    "content",
    [
        CAMT,
        MT940,
        CSV.format("Storno", PURPOSE).encode(),
        CSV.format("", f"Storno {PURPOSE}").encode(),
        CSV.format("Stornobuchung", "").encode(),
    ],
)
def test_a_cancellation_reverses_its_credit(debtors, content):
    debtors.read(CREDIT)
    assert [import_bank(content, today=LATER).created for _ in range(2)] == [1, 0]
    assert (debtors.balances(), states()) == ([80, 45], ["booked", "booked"])
    assert Entry.objects.get(reverses__isnull=False).date == LATER


def test_of_a_credit_that_came_twice_one_stays(debtors):
    result = debtors.read(CREDIT, CREDIT, reversal("-80.00", detail(purpose=PURPOSE)))
    assert (debtors.balances(), result.as_json()["unmatched"]) == ([0, 45], 0)


def test_a_split_credit_is_reversed_on_each_account(debtors):
    both = detail(purpose="V-1001 V-1002")
    debtors.read(entry("125.00", both))
    debtors.read(reversal("-125.00", both))
    assert (debtors.balances(), states()) == ([80, 45], ["booked", "booked"])


def test_an_open_credit_and_its_cancellation_close_each_other(debtors):
    stray = detail(purpose="Miete")
    result = debtors.read(entry("80.00", stray), reversal("-80.00", stray))
    assert (states(), result.as_json()["unmatched"]) == (["ignored", "ignored"], 0)


def test_a_cancelled_transfer_is_no_return_of_the_same_customers_debit(debtors):
    batch = debtors.collect()
    paid = detail(purpose="V-1002 Sonderzahlung", iban=debtors.contracts[1].mandate.iban)
    debtors.read(batch_entry(batch), entry("45.00", paid))
    debtors.read(reversal("-45.00", paid))
    assert (debtors.balances(), batch.items.get().state) == ([80, 0], "settled")


def test_a_cancelled_batch_credit_waits_for_the_bank_again(debtors):
    batch = debtors.collect()
    debtors.read(batch_entry(batch))
    debtors.read(reversal("-45.00", batch=batch.reference, text="Storno"))
    assert (debtors.balances(), batch.items.get().state) == ([80, 45], "open")
    debtors.read(entry("45.00", batch=batch.reference, day=date(2025, 3, 21)))
    assert debtors.balances() == [80, 0]


def test_a_clerk_decides_between_two_credits_and_can_undo_it(office, debtors):
    debtors.read(CREDIT, entry("80.00", detail(purpose="V-1002")), entry("81.00", detail()))
    debtors.read(reversal("-80.00", detail(purpose="Storno")))
    first, second, other, line = BankLine.objects.order_by("pk")
    page = office.get(line.get_absolute_url()).text
    assert line.state == "open" and page.count("Als Storno buchen") == 2
    with pytest.raises(Refused, match="gleich hoch"):
        operations.assign_cancellation(line, other, actor=None)
    office.post(reverse("payments:bank-line-accept", args=[line.pk]), {"credit": second.pk})
    assert debtors.balances() == [0, 45] and list(bank_faults()) == []
    assert "Storniert durch" in office.get(second.get_absolute_url()).text

    office.post(reverse("payments:bank-line-undo", args=[second.pk]))
    assert states() == ["booked", "open", "open", "open"]
    operations.assign_cancellation(line, first, actor=None)
    accept = reverse("payments:bank-line-accept", args=[second.pk])
    office.post(accept, {"contract": debtors.contracts[1].pk})
    assert debtors.balances() == [80, -35]


def test_a_cancellation_without_details_is_never_an_expense(debtors):
    debtors.read(CREDIT)
    debtors.read(entry("-80.00", text="STORNO", day=LATER))
    assert (debtors.balances(), states()) == ([0, 45], ["booked", "open"])


def test_verify_finds_a_cancelled_credit_that_is_still_booked(debtors):
    debtors.read(CREDIT, entry("-80.00", text="Miete"))
    credit, line = BankLine.objects.order_by("pk")
    BankLine.objects.filter(pk=line.pk).update(cancels=credit)
    assert "noch gebucht" in next(bank_faults())
    BankLine.objects.update(cancels=None)


def test_a_cancellation_waits_for_a_credit_that_is_read_later(debtors):
    import_bank(CAMT, today=LATER)
    debtors.read(CREDIT)
    assert (debtors.balances(), states()) == ([80, 45], ["booked", "booked"])


def test_a_credit_that_was_booked_by_hand_is_not_closed_silently(debtors):
    book_payments([Incoming(debtors.contracts[0].pk, Decimal(80), LATER)], actor=None)
    debtors.read(CREDIT)
    import_bank(CAMT, today=LATER)
    assert states() == ["open", "open"]
