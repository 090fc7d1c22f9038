from dataclasses import replace
from decimal import Decimal as D

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from core.jobs import run_pending
from payments.formats.entries import Entry
from payments.statements.duplicates import Known, pair
from payments.statements.models import BankLine
from tests.payments.bank_files import import_bank
from tests.payments.camt_files import ACCOUNT, DAY, PAYER, camt, detail, entry
from tests.payments.debtors import LATER, Debtors

PARTIES = [
    {},
    {"name": "Erika Beispiel", "iban": PAYER},
    {"iban": PAYER, "end_to_end_id": "Dauerauftrag 1"},
    {"iban": PAYER, "bank_reference": "0001"},
]


def is_repeat(first, second, format, party):
    known = Entry(DAY, D(150), purpose=first, **party)
    return bool(pair([replace(known, purpose=second)], [Known(1, "CSV", known)], format))


@pytest.mark.parametrize("party", PARTIES)
@pytest.mark.parametrize("format", ["CSV", "MT940"])
def test_different_purposes_are_different_payments(format, party):
    for first, second in [
        ("Anna Eins Abschlag V-1001", "Bert Zwei Abschlag V-1002"),
        ("Abschlag V-1", "Abschlag V-12"),
        ("Wärme Haus A", "Wärme Haus E"),
        ("Abschlag Juni", "Abschlag Juli"),
        ("Einzug Wohnung 1", "Einzug Wohnung 2"),
        ("1001", "1002"),
        ("Nachzahlung", "Abschlag V-1002"),
    ]:
        assert not is_repeat(first, second, format, party), first
        assert not is_repeat(second, first, format, party), first


@pytest.mark.parametrize("party", PARTIES)
def test_a_purpose_may_be_cut_short_or_respelled(party):
    whole = "Abschlag März Große Straße 4 Vertrag V-1001"
    for other in (
        "ABSCHLAG MAERZ GROSSE STRASSE 4 VERTRAG V-10 01",
        "Abschlag Marz Grosse Strasse 4 Vertrag V-1001",
        "Abschlag M rz Gro e Stra e 4 Vertrag V-1001",
        "ABSCHLAG MA ERZ GROS SE STRASSE 4 VERTRAG V-1001",
        whole[:16],
        whole[:-2],
        f"Erika Beispiel {whole} TAN 123",
    ):
        assert is_repeat(whole, other, "MT940", party), other
        assert is_repeat(other, whole, "MT940", party), other


def test_each_format_words_a_total_in_its_own_way():
    assert is_repeat("SAMMEL-LS-EINZUG ANZAHL 12", "Sammler 4711 Datei-Nr. 3", "MT940", {})


@pytest.fixture
def debtors(db):
    debtors = Debtors()
    debtors.add("150.00", number="V-1001", mandate=False)
    debtors.add("150.00", number="V-1002")
    return debtors


def table(text):
    heading = "Buchungstag;Umsatzart;Buchungstext;Betrag;IBAN Kontoinhaber"
    return f"{heading}\n17.03.2025;Gutschrift;{text};150,00;{ACCOUNT}\n".encode()


def test_a_second_customers_payment_in_another_file_is_booked(debtors):
    debtors.read(entry("150.00", detail(purpose="Abschlag V-1001")), kind="052")
    import_bank(table("Bert Zwei Abschlag V-1002"), today=LATER)
    assert debtors.balances() == [0, 0]


def test_a_transfer_without_a_payer_is_not_the_batch_of_its_sum(debtors):
    batch = debtors.collect()
    import_bank(table("Anna Eins Abschlag V-1001"), today=LATER)
    assert (debtors.balances(), batch.items.get().state) == ([0, 150], "open")


def test_a_repeat_is_listed_in_the_json_and_on_the_page(office, debtors):
    content = camt(entry("150.00", detail(purpose="<b>Abschlag V-1001")))
    assert import_bank(content, today=LATER).as_json()["repeats"] == []
    [repeat] = import_bank(content, today=LATER).as_json()["repeats"]
    expected = {"booked_on": "2025-03-17", "amount": "150.00", "line": BankLine.objects.get().pk}
    assert repeat.items() >= expected.items()
    file = SimpleUploadedFile("auszug.xml", content)
    preview = office.post(reverse("core:import-upload", args=["kontoauszug"]), {"file": file}).url
    result = office.post(preview, {"step": "import"}).url
    run_pending()
    assert "Erika Beispiel: &lt;b&gt;Abschlag V-1001" in office.get(result, follow=True).text
