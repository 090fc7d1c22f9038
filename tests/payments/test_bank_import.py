import json
from datetime import date
from decimal import Decimal as D

import pytest
from django.core.management import CommandError, call_command

from billing.account.invoices import book_invoices
from billing.account.models import Entry
from billing.account.payments import Incoming, book_payments
from core.errors import Refused
from core.rights import Role
from payments.statements import operations
from payments.statements.matching import Share
from payments.statements.models import BankLine, BankStatement
from tests.billing.factories import make_invoice
from tests.core.factories import make_user
from tests.payments.bank_files import batch_entry, import_bank, return_entry
from tests.payments.camt_files import ACCOUNT, DAY, PAYER, camt, detail, entry
from tests.payments.debtors import LATER, Debtors, owe
from tests.payments.test_statement_files import zipped


@pytest.fixture
def debtors(db):
    debtors = Debtors()
    debtors.add("80.00", number="V-1001", mandate=False)
    debtors.add("45.00", number="V-1002")
    return debtors


@pytest.fixture
def command(tmp_path, capsys):
    def run(content, *flags):
        (tmp_path / "auszug").write_bytes(content)
        call_command("import_bank", tmp_path / "auszug", "--json", *flags)
        return json.loads(capsys.readouterr().out)

    return run


def transfer(amount, purpose, **more):
    return entry(amount, detail(purpose=purpose), **more)


def test_the_command_books_reports_and_repeats_nothing(debtors, command):
    content = camt(
        transfer("80.00", ["Abschlag V-10", "01"]),
        transfer("12.00", "Spende"),
        entry("-5.95", text="Kontoführung"),
        transfer("45.00", "V-1002", status="PDNG"),
        opening="0.00",
        closing="1.00",
    )
    assert command(content, "--dry-run")["created"] == 3 and not BankLine.objects.exists()
    first, second = command(content), command(content)
    expected = {"created": 3, "unchanged": 0, "errors": [], "credits": "92.00", "debits": "5.95"}
    assert first.items() >= (expected | {"matched": 1, "unmatched": 1, "pending": 1}).items()
    assert second.items() >= (expected | {"created": 0, "unchanged": 3}).items()
    assert "Saldo nicht auf" in first["notes"][0]
    assert debtors.balances() == [0, 45]


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (camt(transfer("1.00", "x"), account=PAYER), "DE89 3704 .* gehört keinem"),
        (camt(transfer("1.00", "x"))[:-50], "abgeschnitten"),
        (b"Sehr geehrte Damen und Herren", "kein bekannter Kontoauszug"),
    ],
)
def test_a_refused_file_books_nothing(debtors, command, bad, cause):
    for content in (bad, zipped(camt(transfer("80.00", "V-1001")), bad)):
        with pytest.raises(CommandError, match=cause):
            command(content)
    assert debtors.balances() == [80, 45] and not BankStatement.objects.exists()


def test_a_dry_run_sums_a_foreign_account(debtors, command):
    result = command(camt(transfer("7.00", "x"), account=PAYER), "--dry-run")
    assert (result["credits"], result["errors"]) == ("7.00", [])
    assert "würde abgelehnt" in result["notes"][0]


def test_a_clerk_cannot_import_for_another_supplier(debtors):
    clerk = make_user(role=Role.ACCOUNTING, suppliers=[Debtors(iban=PAYER).supplier])
    with pytest.raises(Refused, match="gehört keinem"):
        import_bank(camt(transfer("80.00", "V-1001")), today=LATER, actor=clerk)


def test_another_suppliers_contract_is_never_matched(debtors):
    Debtors(iban=PAYER).read(transfer("80.00", "V-1001"))
    assert debtors.balances() == [80, 45]
    with pytest.raises(Refused, match="anderem Bankkonto"):
        shares = [Share(debtors.contracts[0].pk, D(80))]
        operations.assign(BankLine.objects.get(), shares, today=LATER, actor=None)


def test_two_identical_payments_stay_two_through_every_format(debtors):
    payment = transfer("30.00", "Vertrag V-1001 für März")
    line = f":61:2503170317CR30,NTRFNONREF\n:86:166?20SVWZ+VERTRAG V-1001 FUER?21MAERZ?31{PAYER}\n"
    mt940 = f":20:X\n:25:12030000/202051\n:60F:C250316EUR0,\n{line * 2}:62F:C250317EUR60,\n-"
    row = "17.03.2025;Erika Beispiel;Vertrag V-1001 für März;30,00\n"
    table = f"IBAN;{ACCOUNT}\nBuchung;Auftraggeber/Empfänger;Verwendungszweck;Betrag\n{row * 2}"
    files = [
        camt(payment, kind="052"),
        camt(payment, payment),
        camt(payment, payment, kind="054"),
        mt940.encode(),
        table.encode("cp1252"),
    ]
    assert [import_bank(content, today=LATER).created for content in files] == [1, 1, 0, 0, 0]
    assert debtors.balances() == [20, 45]


def test_identical_payments_in_separate_statements_of_one_day(debtors):
    debtors.read(transfer("10.00", "V-1001", reference="A"), kind="052")
    debtors.read(transfer("10.00", "V-1001", reference="B"), kind="052")
    for opening in (0, 7, 0, 7):
        debtors.read(transfer("7.00", "V-1002"), opening=opening, closing=opening + 7)
    assert debtors.balances() == [60, 31]


@pytest.mark.parametrize("openings", [(0, 7, 14), (14, 7, 0), (7, 14, 0)])
def test_a_row_of_statements_keeps_each_identical_payment(debtors, openings):
    for opening in openings * 2:
        debtors.read(transfer("7.00", "V-1002"), opening=opening, closing=opening + 7)
    assert debtors.balances() == [80, 45 - 3 * 7]


def test_a_balance_that_comes_round_again_doubles_nothing(debtors):
    first, out = transfer("7.00", "V-1002"), entry("-7.00", text="Kontoführung")
    debtors.read(first, opening=0, closing=7)
    debtors.read(out, opening=7, closing=0)
    whole_day = debtors.read(first, out, transfer("5.00", "V-1001"), opening=0, closing=5)
    assert (whole_day.created, debtors.balances()) == (1, [75, 38])


@pytest.mark.parametrize("together", [False, True])
def test_details_that_follow_a_bare_total_take_its_place(debtors, together):
    parts = [detail("80.00", purpose="V-1001"), detail("40.00", purpose="V-1002")]
    files = [
        camt(entry("120.00", text="SAMMELGUTSCHRIFT"), entry("5.00")),
        camt(entry("120.00", *parts), transfer("5.00", "V-1002"), kind="054"),
    ]
    for content in ([zipped(*files)] if together else files) * 2:
        import_bank(content, today=LATER)
    assert debtors.balances() == [0, 0]
    assert not BankLine.objects.filter(state="open").exists()


def test_a_batch_is_not_taken_for_a_transfer_of_the_same_sum(debtors):
    batch = debtors.collect()
    debtors.read(transfer("45.00", "V-1001"), kind="052")
    debtors.read(batch_entry(batch))
    assert debtors.balances() == [35, 0]


def test_a_payment_goes_to_the_item_that_it_names(debtors):
    contract = debtors.contracts[0]
    owe(contract, "80.00", due=date(2025, 4, 15))
    debtors.read(transfer("80.00", "V-1001/2025-04"))
    assert contract.open_items.get().pk == contract.claim.pk


def test_an_invoice_number_that_a_line_break_has_cut(debtors):
    invoice = make_invoice(debtors.contracts[0], number="RE-2025-000017")
    book_invoices([invoice])
    debtors.read(transfer(invoice.balance, ["Rechnung RE-2025-00", "0017, danke"]))
    assert BankLine.objects.get().remark == "Rechnungsnummer"
    # The bill has closed the unpaid instalment.
    assert debtors.balances() == [0, 45]


def test_an_iban_is_known_from_a_mandate_or_an_earlier_payment(debtors):
    debtors.read(entry("45.00", detail(purpose="Wärme", iban=debtors.contracts[1].mandate.iban)))
    debtors.read(transfer("30.00", "V-1001"))
    debtors.read(transfer("50.00", "Rest"))
    assert debtors.balances() == [0, 0]


def test_money_that_a_clerk_has_booked_already_waits(debtors):
    book_payments([Incoming(debtors.contracts[0].pk, D(80), LATER)], actor=None)
    debtors.read(transfer("80.00", "V-1001"))
    assert "von Hand" in BankLine.objects.get(state="open").remark
    assert debtors.balances() == [0, 45]


def test_another_currency_is_never_booked(debtors):
    debtors.read(transfer("80.00", "V-1001", currency="CHF"))
    with pytest.raises(Refused, match="Währung"):
        shares = [Share(debtors.contracts[0].pk, D(80))]
        operations.assign(BankLine.objects.get(), shares, today=LATER, actor=None)


def test_splitting_undoing_and_assigning_anew(debtors):
    first, second = (contract.pk for contract in debtors.contracts)
    debtors.read(transfer("100.00", "V-1001"))
    line = BankLine.objects.get()
    operations.undo(line, today=LATER, actor=None)
    assert operations.match_again(today=LATER, actor=None) == 0
    with pytest.raises(Refused, match="ergeben 80,00"):
        operations.assign(line, [Share(first, D(80))], today=LATER, actor=None)
    assert debtors.balances() == [80, 45]
    shares = [Share(first, D(70)), Share(second, D(30))]
    operations.assign(line, shares, today=LATER, actor=None)
    with pytest.raises(operations.LineClosed):
        operations.assign(line, shares, today=LATER, actor=None)
    assert debtors.balances() == [10, 15]


def test_undoing_a_return_and_then_its_batch(debtors):
    batch = debtors.collect()
    debtors.read(batch_entry(batch), return_entry(batch.items.get(), day=LATER))
    total, returned = BankLine.objects.order_by("pk")
    with pytest.raises(Refused, match="zurückgegeben"):
        operations.undo(total, today=LATER, actor=None)
    operations.undo(returned, today=LATER, actor=None)
    assert debtors.balances() == [80, 0]
    operations.undo(total, today=LATER, actor=None)
    batch.refresh_from_db()
    assert (debtors.balances(), batch.state) == ([80, 45], "open")
    operations.assign_batch(total, batch, today=LATER, actor=None)
    operations.assign_return(returned, batch.items.get(), today=LATER, actor=None)
    assert debtors.balances() == [80, 48]


def test_a_transfer_that_quotes_a_returned_debit_is_a_payment(debtors):
    batch = debtors.collect()
    item = batch.items.get()
    debtors.read(batch_entry(batch), return_entry(item, day=date(2025, 3, 18)))
    debtors.read(transfer("45.00", f"V-1002 {item.end_to_end_id}", day=LATER))
    assert debtors.balances() == [80, 3]
    assert Entry.objects.filter(kind="payment", method="transfer").get().date == LATER


def test_a_batch_and_its_return_in_mt940(debtors):
    batch = debtors.collect()
    reference = batch.items.get().end_to_end_id
    mt940 = (
        f":20:X\n:25:{ACCOUNT}\n:60F:C250316EUR0,\n"
        f":61:2503170317CR45,NDDTKREF+\n:86:192?00SAMMEL-LS-EINZUG?20KREF+{batch.reference}\n"
        f":61:2503200320DR47,50NRTINONREF\n:86:109?20EREF+{reference[:9]}?21{reference[9:]}?34906\n"
        ":62F:D250320EUR2,50\n"
    )
    import_bank(mt940.encode(), today=LATER)
    item = batch.items.get()
    assert (item.return_code, item.bank_fee, item.payment.date) == ("AM04", D("2.50"), DAY)
    assert debtors.balances() == [80, D("47.50")]
