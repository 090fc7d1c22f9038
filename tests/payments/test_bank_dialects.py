"""Returns and rejections as banks report them. All names and accounts are invented."""

from datetime import date, timedelta
from decimal import Decimal as D

import pytest

from core import documents
from core.errors import Refused
from payments.checks import bank_faults
from payments.formats.reading import read_statements
from payments.formats.reasons import reason_for, return_code
from tests.payments.bank_files import batch_entry, import_bank, return_entry
from tests.payments.camt_files import ACCOUNT, DAY, camt, entry
from tests.payments.debtors import LATER, TODAY, Debtors, owe

APRIL = date(2025, 4, 1)
DKB = """"Girokonto";"{account}"
"Buchungsdatum";"Zahlungsempfänger*in";"Verwendungszweck";"Umsatztyp";"Betrag (€)";"Kundenreferenz"
20.03.25;Erika Beispiel;{text};Ausgang;-83,00;{reference}
"""
COMMERZBANK = """Buchungstag;Umsatzart;Buchungstext;Betrag;IBAN Kontoinhaber
20.03.2025;Lastschrift;Erika Beispiel {text} End-to-End-Ref.: {reference};-83,00;{account}
"""


@pytest.fixture
def debtors(db):
    made = Debtors()
    made.add("80.00"), made.add("50.00")
    return made


def status(batch, inner="", group="", version="03"):
    return (
        f'<?xml version="1.0" encoding="UTF-8"?><Document xmlns="urn:iso:std:iso:20022:tech:xsd:'
        f'pain.002.001.{version}"><CstmrPmtStsRpt><GrpHdr><MsgId>1</MsgId><CreDtTm>2025-03-12T08:00'
        f":00</CreDtTm></GrpHdr><OrgnlGrpInfAndSts><OrgnlMsgId>{batch.reference}</OrgnlMsgId>"
        f"{group}</OrgnlGrpInfAndSts>{inner}</CstmrPmtStsRpt></Document>"
    ).encode()


def why(code):
    return f"<StsRsnInf><Rsn><Cd>{code}</Cd></Rsn></StsRsnInf>"


def rejecting(item, code):
    return (
        f"<OrgnlPmtInfAndSts><OrgnlPmtInfId>{item.batch.reference}</OrgnlPmtInfId><PmtInfSts>PART"
        f"</PmtInfSts><TxInfAndSts><OrgnlEndToEndId>{item.end_to_end_id}</OrgnlEndToEndId><TxSts>"
        f"RJCT</TxSts>{why(code)}</TxInfAndSts></OrgnlPmtInfAndSts>"
    )


@pytest.mark.parametrize(
    ("layout", "text", "code"),
    [
        (DKB, "Rücklastschrift MD06 Vertrag", "MD06"),
        (COMMERZBANK, "Rücklastschrift Konto aufgelöst", "AC04"),
        (DKB, "Widerspruch durch Zahler", "MD06"),
    ],
)
def test_a_csv_without_a_column_for_returns_gives_the_reason(debtors, layout, text, code):
    item = debtors.collect().items.get(amount=80)
    content = layout.format(account=ACCOUNT, text=text, reference=item.end_to_end_id)
    import_bank(content.encode(), today=LATER)
    item.refresh_from_db()
    assert (item.return_code, item.bank_fee, item.mandate.state) == (code, 3, "suspended")


@pytest.mark.parametrize(
    ("national", "text", "code"),
    [
        ("914", "Rueckgabegrund: MS02", "MS02"),
        ("914", "Konto gesperrt", "AC06"),
        ("914", "", "MS03"),
        ("902", "Deckung", "AC04"),
        ("920", "", "DUPL"),
        ("928", "", "BE05"),
        ("930", "", "AC13"),
        ("931", "", "FF05"),
        ("932", "", "DNOR"),
        ("990", "", ""),
    ],
)
def test_the_german_banks_codes(national, text, code):
    assert return_code(national=national, text=text) == code


def test_no_fee_is_charged_for_a_reason_that_nobody_knows():
    assert reason_for(return_code(national="949")).ours
    assert not reason_for("").ours


def test_a_balance_from_floating_point_is_read_to_the_cent():
    balance = "<Bal><Tp><CdOrPrtry><Cd>CLBD</Cd></CdOrPrtry></Tp><Amt>{}</Amt>"
    balance += "<CdtDbtInd>CRDT</CdtDbtInd></Bal><Ntry>"
    plain = camt(entry("100.00"), account=ACCOUNT)
    for noisy in ("100.0000000000005", "99.99999999999999"):
        [read] = read_statements(plain.replace(b"<Ntry>", balance.format(noisy).encode(), 1))
        assert read.closing == D("100.00")
    with pytest.raises(Refused, match="Bruchteile"):
        read_statements(plain.replace(b"<Ntry>", balance.format("100.005").encode(), 1))


@pytest.mark.parametrize(("version", "is_netted"), [("03", False), ("10", True)])
def test_a_rejected_debit_is_booked_once_however_the_statement_shows_it(
    debtors, version, is_netted
):
    batch = debtors.collect()
    item = batch.items.get(amount=80)
    report = status(batch, rejecting(item, "AC01"), version=version)
    first, again = (import_bank(report, today=date(2025, 3, 12)) for _ in range(2))
    item.refresh_from_db()
    assert (first.as_json()["rejected"], again.created, again.unchanged) == (1, 0, 1)
    assert (item.state, item.mandate.state, debtors.balances()) == (
        "returned",
        "suspended",
        [80, 50],
    )

    if is_netted:
        debtors.read(entry("50.00", batch=batch.reference, text="SAMMELEINZUG"))
    else:
        debtors.read(batch_entry(batch), return_entry(item, day=DAY, reason="AC01"))
    assert debtors.balances() == [80 if is_netted else 83, 0]
    assert list(bank_faults()) == []


@pytest.mark.parametrize(("code", "state"), [("FF01", "cancelled"), ("AM05", "open")])
def test_a_rejected_file_frees_its_claims_unless_it_was_a_second_copy(debtors, code, state):
    batch = debtors.collect()
    import_bank(status(batch, group=f"<GrpSts>RJCT</GrpSts>{why(code)}"), today=LATER)
    batch.refresh_from_db()
    assert batch.state == state


@pytest.mark.parametrize(
    ("code", "whole", "states"),
    [("AM05", "PART", {"open"}), ("AC01", "RJCT", {"cancelled"})],
)
def test_a_named_payment_is_not_returned_in_a_copy_or_a_rejected_file(debtors, code, whole, states):
    batch = debtors.collect()
    named = rejecting(batch.items.get(amount=80), code).replace("PART", whole)
    import_bank(status(batch, named), today=LATER)
    assert set(batch.items.values_list("state", flat=True)) == states


def test_a_report_on_another_batch_is_refused(debtors):
    batch = debtors.collect()
    batch.reference = "FREMD-1"
    with pytest.raises(Refused, match="FREMD-1"):
        import_bank(status(batch, group="<GrpSts>RJCT</GrpSts>"), today=LATER)


def test_a_batch_lies_at_most_fifteen_days_ahead(debtors):
    with pytest.raises(Refused, match="15 Tage"):
        debtors.collect(TODAY + timedelta(16), TODAY)
    assert debtors.collect(TODAY + timedelta(15), TODAY).total == 130


def test_a_new_creditor_id_is_reported_until_a_debit_has_settled(debtors):
    def next_file(due):
        owe(debtors.contracts[0], "80.00", due=due)
        batch = debtors.collect(due, due - timedelta(5))
        debtors.read(batch_entry(batch), today=due)
        return "".join(documents.read(batch.file).decode().split())

    debtors.read(batch_entry(debtors.collect()))
    old, debtors.supplier.creditor_id = debtors.supplier.creditor_id, "DE79ZZZ01234567890"
    debtors.supplier.save()

    assert (
        "<AmdmntInd>true</AmdmntInd><AmdmntInfDtls><OrgnlCdtrSchmeId><Id><PrvtId><Othr>"
        f"<Id>{old}</Id><SchmeNm><Prtry>SEPA</Prtry></SchmeNm>"
    ) in next_file(APRIL)
    assert "AmdmntInd" not in next_file(date(2025, 5, 2))
