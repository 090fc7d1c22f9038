import io
import zipfile
from datetime import date
from decimal import Decimal as D

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.errors import Refused
from payments.formats import entries
from payments.formats.entries import CutOff, UnknownFile, is_account
from payments.formats.reading import read_statements
from tests.payments.camt_files import ACCOUNT, DAY, PAYER, camt, detail, entry

MT940 = """\
:20:STARTUMSE
:25:12030000/202051
:28C:00001/001
:60F:C241230EUR100,00
:61:2501021231CR80,NTRFNONREF
:86:166?00GUTSCHRIFT?20SVWZ+Abschlag Vertrag  V-10?2
101 Grüße?31DE89370400440532013000?32Erika Bei?33spiel
:61:2501020102DR53,00NRTINONREF//4711
/OCMT/EUR50,00//CHGS/EUR3,00/
:86:109?00RUECKLASTSCHRIFT?20EREF+LS-7-1?21MREF+M-1?22SVWZ+Abschlag?34902
:61:2501020102RC5,00NMSCNONREF
:62F:C250102EUR122,00
-
""".replace("\n", "\r\n")

SAVINGS_BANK = f"""\
"Auftragskonto";"Buchungstag";"Valutadatum";"Buchungstext";"Verwendungszweck";"Mandatsreferenz";\
"Lastschrift Ursprungsbetrag";"Auslagenersatz Ruecklastschrift";\
"Beguenstigter/Zahlungspflichtiger";"Kontonummer/IBAN";"Betrag";"Waehrung";"Info"
"{ACCOUNT}";"18.03.25";"18.03.25";"GUTSCHRIFT";"V-2";"";"";"";"Max";"{PAYER}";"9,99";"EUR";\
"Umsatz vorgemerkt"
"{ACCOUNT}";"17.03.25";"17.03.25";"GUTSCHRIFT";"V-1";"";"";"";"Jürgen Groß";"{PAYER}";"1.200,50";\
"EUR";"Umsatz gebucht"
"{ACCOUNT}";"17.03.25";"17.03.25";"LS RUECKBELASTUNG";"Konto aufgelöst";"M-1";"50,00";"3,00";"Max";\
"{PAYER}";"-53,00";"EUR";"Umsatz gebucht"
"""

CAMT = camt(
    entry("80.00", detail(purpose="V-1")),
    entry("30.00", detail("10.00"), detail("20.00")),
    opening="0.00",
    closing="110.00",
)


def read(content):
    [statement] = read_statements(content.encode() if isinstance(content, str) else content)
    return statement


def zipped(*contents):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, content in enumerate(contents):
            archive.writestr(f"{number}.xml", content)
    return buffer.getvalue()


@pytest.mark.parametrize("kind", ["052", "053", "054"])
@pytest.mark.parametrize("version", range(2, 9))
def test_every_camt_version_gives_the_same_payments(kind, version):
    v = {"version": version}
    statement = read(
        camt(
            entry("80.5", detail(purpose=["Vertrag V-10", "01"], name="Jürgen Groß", **v), **v),
            entry("999.00", detail(**v), status="PDNG", **v),
            entry("30.00", detail("10.00", **v), detail("20.00", **v), batch="LS-1", **v),
            entry("-53.00", detail(original="50", fee="3", reason="AC04", mandate="M", **v), **v),
            kind=kind,
            **v,
        )
    )
    transfer, batch, returned = statement.entries
    assert (statement.format, statement.account, statement.pending) == (f"camt.{kind}", ACCOUNT, 1)
    assert (statement.credits, statement.debits) == (D("110.50"), D("53.00"))
    assert (transfer.name, transfer.iban, transfer.booked_on) == ("Jürgen Groß", PAYER, DAY)
    assert (transfer.purpose, transfer.end_to_end_id) == ("Vertrag V-10 01", "")
    assert [(p.amount, p.batch_reference) for p in batch.parts] == [(10, "LS-1"), (20, "LS-1")]
    assert (returned.return_code, returned.original_amount, returned.fee) == ("AC04", 50, 3)
    assert (returned.is_return, returned.iban, returned.mandate_reference) == (True, PAYER, "M")


def test_a_batch_of_returns_is_split_with_its_fees():
    returns = [detail(original=amount, fee="3.00", reason="AM04") for amount in ("50", "70")]
    [batch] = read(camt(entry("-126.00", *returns))).entries
    assert [part.amount for part in batch.parts] == [-53, -73]


def test_a_batch_whose_parts_do_not_add_up_stays_whole():
    statement = read(camt(entry("31.00", detail("10.00"), detail("20.00"))))
    assert (statement.entries[0].parts, statement.credits) == ((), 31)
    assert "ergeben nicht deren Summe" in statement.warnings[0]


def test_a_balance_that_does_not_add_up_is_a_warning():
    assert read(CAMT).warnings == ()
    [warning] = read(camt(entry("80.00"), opening="-10.00", closing="70.01")).warnings
    assert "0,01" in warning


def test_pages_of_one_statement_are_joined_but_a_copy_is_not():
    payment = entry("80.00", detail(purpose="V-1"))
    other = entry("5.00")
    [statement] = read_statements(zipped(camt(payment), camt(payment, other, page=2)))
    assert statement.credits == 165
    assert len(read_statements(zipped(CAMT, CAMT))) == 2


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
def test_mt940(encoding):
    statement = read(MT940.encode(encoding))
    transfer, returned, cancelled = statement.entries
    assert (statement.credits, statement.debits, statement.warnings) == (80, 58, ())
    assert is_account(statement.account, ACCOUNT)
    assert (transfer.booked_on, transfer.value_on) == (date(2024, 12, 31), date(2025, 1, 2))
    assert (transfer.purpose, transfer.name) == ("Abschlag Vertrag V-1001 Grüße", "Erika Beispiel")
    assert (returned.end_to_end_id, returned.mandate_reference) == ("LS-7-1", "M-1")
    assert (returned.return_code, returned.original_amount, returned.fee) == ("AC04", 50, 3)
    assert cancelled.amount == -5


@pytest.mark.parametrize(
    ("account", "expected"),
    [
        (ACCOUNT + "EUR", True),
        ("12030000/0000202051", True),
        ("BYLADEM1001/202051", True),
        ("202051", True),
        ("12030001/202051", False),
        ("12030000/202052", False),
        (PAYER, False),
        ("", False),
    ],
)
def test_an_account_is_recognised_in_each_spelling(account, expected):
    assert is_account(account, ACCOUNT) is expected


def test_savings_bank_csv_skips_pending_rows_and_knows_a_return():
    statement = read(SAVINGS_BANK.encode("cp1252"))
    transfer, returned = statement.entries
    assert (statement.account, statement.pending) == (ACCOUNT, 1)
    assert (transfer.amount, transfer.name) == (D("1200.50"), "Jürgen Groß")
    assert (returned.return_code, returned.original_amount, returned.fee) == ("AC04", 50, 3)


@pytest.mark.parametrize(
    "content",
    [
        "IBAN Auftragskonto;Buchungstag;Name Zahlungsbeteiligter;Verwendungszweck;Betrag\n"
        f"{ACCOUNT};17.03.2025;Erika;V-1 EREF: 7 IBAN: {PAYER};1200,00\n"
        f"{ACCOUNT};17.03.2025;;Abschluss;-6,30\n",
        f'"Girokonto";"{ACCOUNT}"\n\n"Kontostand vom 17.03.2025:";"4.000,00 €"\n'
        '"Buchungsdatum";"Status";"Zahlungspflichtige*r";"Zahlungsempfänger*in";'
        '"Verwendungszweck";"Betrag (€)"\n'
        '"17.03.25";"Gebucht";"Erika";"Wärme eG";"V-1";"1.200"\n'
        '"17.03.25";"Gebucht";"Wärme eG";"Bank";"Abschluss";"-6,3"\n',
        "Umsatzanzeige\nIBAN;DE02 1203 0000 0000 2020 51\n\n"
        "Buchung;Auftraggeber/Empfänger;Buchungstext;Verwendungszweck;Saldo;Betrag;Währung\n"
        "17.03.2025;Erika;Gutschrift;V-1;9,00;1.200,00;EUR\n17.03.2025;;Entgelt;;2,70;-6,30;EUR\n",
        f"Konto;{ACCOUNT}\nBuchungstag;Umsatzart;Verwendungszweck;Soll;Haben;Währung\n"
        "17.3.2025;Gutschrift;V-1;;1.200;EUR\n17.3.2025;Entgelt;;-6,30;;EUR\n"
        "Kontostand;17.3.2025;;;1.193,70;EUR\n",
        f"IBAN:;{ACCOUNT}\nBuchungstag;Valuta;Vorgang/Verwendungszweck;Währung;Umsatz; \n"
        "17.03.2025;17.03.2025;V-1;EUR;1.200,00;H\n17.03.2025;30.02.2025;Abschluss;EUR;6,30;S\n"
        "01.03.2025;;Anfangssaldo;EUR;5,00;H\n",
        "Buchungstag,Umsatzart,Buchungstext,Betrag,IBAN Kontoinhaber\n"
        f'2025-03-17,Gutschrift,V-1,"1,200.00",{ACCOUNT}\n2025-03-17,Entgelt,,-6.3,{ACCOUNT}\n',
    ],
    ids=["cooperative", "payer-and-payee", "title-rows", "two-columns", "side-mark", "english"],
)
def test_csv_layouts(content):
    statement = read(content)
    assert (statement.account, statement.credits, statement.debits) == (ACCOUNT, 1200, D("6.30"))
    assert (statement.entries[0].booked_on, statement.entries[0].purpose) == (DAY, "V-1")


@pytest.mark.parametrize(
    "content",
    [CAMT[:-40], CAMT[:300], MT940[:-30], MT940 + ":20:NEXT\r\n:25:1/2", SAVINGS_BANK[:-32]],
)
def test_a_cut_off_statement_is_refused(content):
    with pytest.raises(CutOff, match="abgeschnitten"):
        read(content)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"%PDF-1.7 ...", "ein PDF"),
        (b"Vertrag;Stand\nV-1;7\n", "Kopfzeile"),
        (b"<html><body>Bitte anmelden</body></html>", "keinen Auszug"),
        (b"<Document><CstmrDrctDbtInitn/></Document>", "Auftrag an die Bank"),
        (b'<!DOCTYPE d [<!ENTITY a "aaaa">]><Document>&a;</Document>', "DOCTYPE"),
    ],
)
def test_an_unknown_file_is_refused_with_its_cause(content, cause):
    with pytest.raises(UnknownFile, match=cause):
        read(content)


def test_one_bad_file_refuses_the_whole_archive():
    with pytest.raises(Refused, match=r"1\.xml.*abgeschnitten"):
        read_statements(zipped(CAMT, CAMT[:-40]))


@pytest.mark.parametrize("amount", [b"80.001", b"NaN", b"1e3", b"-80.00", b"9" * 17])
def test_an_impossible_amount_is_refused(amount):
    with pytest.raises(Refused, match="Betrag"):
        read(CAMT.replace(b"80.00", amount))


@pytest.mark.parametrize("content", [CAMT, MT940, SAVINGS_BANK])
def test_the_limit_on_payments(content, monkeypatch):
    monkeypatch.setattr(entries, "MAX_PAYMENTS", 2)
    with pytest.raises(Refused, match="mehr als 2 Umsätze"):
        read(content)


FILES = [CAMT, MT940.encode(), SAVINGS_BANK.encode(), zipped(CAMT)]
NOISE = st.binary(max_size=6) | st.sampled_from([b"\n", b";", b'"', b"99", b"<", b":61:", b"?"])


@settings(max_examples=400, deadline=None, derandomize=True)
@given(st.sampled_from(FILES), st.lists(st.tuples(st.floats(0, 1), st.integers(0, 30), NOISE)))
def test_a_damaged_file_is_read_in_whole_cents_or_refused(content, damage):
    for position, length, noise in damage:
        start = int(position * len(content))
        content = content[:start] + noise + content[start + length :]
    try:
        statements = read_statements(content)
    except Refused as refusal:
        assert refusal.message
    else:
        assert all(e.amount * 100 % 1 == 0 for s in statements for e in s.entries)


@pytest.mark.parametrize("content", [CAMT, MT940.encode(), zipped(CAMT)])
def test_no_cut_ever_loses_a_payment_unnoticed(content):
    whole = read(content).entries
    for length in range(1, len(content), 3):
        try:
            statement = read(content[:length])
        except Refused:
            continue
        assert statement.entries == whole


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_csv_that_is_cut_within_its_last_cell_is_refused(encoding):
    amounts = "Buchungstag;Verwendungszweck;Betrag\n17.03.2025;V-1;45,00\n17.03.2025;V-2;180,50"
    assert read(amounts.encode(encoding)).credits == D("225.50")
    for lost in range(1, 6):
        with pytest.raises(CutOff, match="mitten im Betrag der Zeile 3"):
            read(amounts[:-lost].encode(encoding))
    states = "Buchungstag;Verwendungszweck;Betrag;Info\n17.03.2025;V-1;45,00;Umsatz vorg"
    with pytest.raises(CutOff, match="mitten im Status"):
        read(states.encode(encoding))


def test_a_csv_from_a_spreadsheet_may_end_with_whole_euros():
    rows = "Buchungstag;Verwendungszweck;Betrag\n17.03.2025;V-1;45,5\n17.03.2025;V-2;180"
    assert read(rows).credits == D("225.50")


def test_a_total_row_below_the_bookings_is_no_booking():
    table = "Buchungstag;Verwendungszweck;Betrag\n17.03.2025;V-1;80,00\nTotal;;80,00\n"
    [statement] = read_statements(table.encode())
    assert [found.amount for found in statement.entries] == [80]
