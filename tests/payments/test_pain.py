from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal as D

import pytest
from lxml import etree

from payments.formats import pain
from payments.formats.text import sepa_text
from tests.payments.camt_files import ACCOUNT, PAYER

ORDER = pain.Order(
    "LS-1", datetime(2025, 3, 10, 9), date(2025, 3, 17), pain.Party("Wärme & Licht eG", ACCOUNT)
)
DEBIT = pain.Debit(
    "LS-1-1", D("80.50"), pain.Party("Jürgen Müller", PAYER), "März", "M-1", date(2024, 1, 2)
)
CREDITOR_ID = "DE98ZZZ09999999999"


def texts(content, path):
    steps = "/".join(f"{{*}}{step}" for step in path.split("/"))
    return [element.text for element in etree.fromstring(content).iterfind(f".//{steps}")]


def test_direct_debits():
    swiss = pain.Party(
        "Zoë <b>",
        "CH9300762011623852957",
        "UBSWCHZH80A",
        pain.Address("Weg 1", "8000", "Zürich", "CH"),
    )
    second = replace(DEBIT, end_to_end_id="LS-1-2", amount=D(20), party=swiss, account_changed=True)
    content = pain.direct_debits(ORDER, CREDITOR_ID, [DEBIT, second])
    assert b"pain.008.001.08" in content
    assert texts(content, "CtrlSum") == ["100.50", "100.50"]
    assert texts(content, "InstdAmt") == ["80.50", "20.00"]
    assert texts(content, "Dbtr/Nm") == ["Juergen Mueller", "Zoe b"]
    assert texts(content, "Cdtr/Nm") == ["Waerme + Licht eG"]
    assert texts(content, "DbtrAgt/FinInstnId/Othr/Id") == ["NOTPROVIDED"]
    assert (texts(content, "TwnNm"), texts(content, "AdrLine")) == (["Zuerich"], [])
    assert texts(content, "OrgnlDbtrAcct/Id/Othr/Id") == ["SMNDA"]


def test_transfers():
    content = pain.transfers(ORDER, [DEBIT])
    assert b"pain.001.001.09" in content
    assert texts(content, "ReqdExctnDt/Dt") == ["2025-03-17"]
    assert texts(content, "CdtrAcct/Id/IBAN") == [PAYER]
    assert texts(content, "DbtrAcct/Id/IBAN") == [ACCOUNT]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"party": pain.Party("A", "keine")}, "„keine“ im Feld IBAN"),
        ({"mandate_reference": "M" * 36}, "MndtId"),
        ({"amount": D(0)}, "Betrag"),
    ],
)
def test_a_file_that_fails_its_schema_is_never_returned(change, cause):
    with pytest.raises(pain.InvalidOrder, match=cause):
        pain.direct_debits(ORDER, CREDITOR_ID, [replace(DEBIT, **change)])


def test_text_keeps_to_the_sepa_characters():
    assert sepa_text("Mu\u0308ller\n„Straße“ Łódź 5 €", 70) == "Mueller Strasse Lodz 5 EUR"
    assert sepa_text("ü" * 70, 70) == "ue" * 35
