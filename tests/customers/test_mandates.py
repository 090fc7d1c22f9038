from dataclasses import replace
from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from core import audit, pdf
from core.errors import Refused
from customers.mandates import operations, queries, rules
from customers.mandates.identifiers import checked_iban, masked_iban
from customers.mandates.queries import Payer, debit_details
from customers.models import Mandate
from tests.customers.factories import make_customer
from tests.customers.mandates import make_mandate, new_mandate
from tests.networks.factories import make_iban, make_supplier

TODAY = date(2025, 3, 3)
IBAN = "DE89370400440532013000"


@pytest.fixture
def parties(db):
    supplier = make_supplier()
    return {"supplier": supplier, "customer": make_customer(suppliers=[supplier])}


def references(parties, on=TODAY):
    payers = [Payer(n, parties["customer"].pk, parties["supplier"].pk) for n in ("V-1", "V-2")]
    return {number: found.reference for number, found in debit_details(payers, on=on).items()}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("DE89370400440532013001", "Prüfziffer"),
        ("DE8937040044053201300", "diese hat 21"),
        ("532013000", "Länderkürzel"),
        ("TR330006100519786457841326", "nicht am SEPA-Verfahren"),
    ],
)
def test_a_wrong_iban_is_refused_with_its_cause(parties, text, cause):
    with pytest.raises(Refused, match=cause):
        make_mandate(**parties, iban=text)
    assert not Mandate.objects.exists()


def test_an_iban_as_people_type_it():
    assert checked_iban("IBAN: de89 3704 0044\u00a00532 0130 00") == IBAN
    assert masked_iban(IBAN) == "DE89 XXXX XXXX XXXX XX30 00"


@pytest.mark.parametrize(
    ("today", "earliest"),
    [
        (date(2025, 3, 3), date(2025, 3, 4)),
        (date(2025, 3, 8), date(2025, 3, 11)),
        (date(2025, 4, 17), date(2025, 4, 22)),
        (date(2025, 10, 2), date(2025, 10, 3)),
    ],
)
def test_collection_is_one_target_day_ahead(today, earliest):
    assert rules.earliest_collection_day(today) == earliest


def test_a_mandate_lapses_36_months_after_its_last_use(parties):
    mandate = make_mandate(**parties, signed_on=date(2022, 3, 3))
    assert references(parties) and not queries.lapsed(TODAY)
    assert not references(parties, date(2025, 3, 4)) and queries.lapsed(date(2025, 3, 4))
    operations.record_use([mandate.pk], date(2024, 1, 15))
    operations.record_use([mandate.pk], date(2023, 1, 15))
    assert references(parties, date(2027, 1, 15))
    assert not references(parties, date(2027, 1, 16))


def test_a_named_contract_never_falls_back_to_another_account(parties):
    make_mandate(**parties, reference="ALL")
    own = make_mandate(**parties, reference="OWN", contract_numbers=("V-2",))
    assert references(parties) == {"V-1": "ALL", "V-2": "OWN"}
    operations.revoke(own, on=TODAY, reason="Widerruf", actor=None)
    assert references(parties) == {"V-1": "ALL"}
    make_mandate(**parties, reference="NEW")
    assert references(parties) == {"V-1": "NEW", "V-2": "NEW"}
    assert Mandate.objects.get(reference="ALL").state == "revoked"


def test_choosing_contracts_ends_a_mandate_that_is_left_with_none(parties):
    old = make_mandate(**parties, contract_numbers=("V-1",))
    new = make_mandate(**parties, reference="NEW", contract_numbers=("V-2",))
    operations.set_coverage(new, ["V-1"], today=TODAY, actor=None)
    assert references(parties) == {"V-1": "NEW"}
    with pytest.raises(operations.MandateEnded):
        operations.resume(old, actor=None)
    operations.set_coverage(new, [], today=TODAY, actor=None)
    assert references(parties) == {"V-1": "NEW", "V-2": "NEW"}


def test_a_new_account_ends_a_halt_and_is_in_the_history(parties):
    mandate = operations.suspend(make_mandate(**parties), reason="Konto aufgelöst", actor=None)
    assert not references(parties)
    operations.change_account(mandate, iban=IBAN, bic="", holder="Erika", actor=None)
    assert references(parties)
    assert f"{mandate.iban} → {IBAN}" in audit.history_of(mandate)[0].text


def test_rows_with_one_reference_are_one_mandate(parties):
    row = new_mandate(**parties, reference="M-000001", contract_numbers=("V-1",))
    rows = [row, replace(row, reference="m-000001", contract_numbers=("V-2",))]
    bad = [
        replace(row, iban=IBAN),
        replace(row, reference="Müller"),
        replace(row, signed_on=date(2025, 3, 4)),
        replace(row, reference="", iban="CH9300762011623852957"),
    ]
    refusals = operations.check_all(rows + bad, today=TODAY)
    assert {index: refusal.field for index, refusal in refusals.items()} == {
        2: "reference",
        3: "reference",
        4: "signed_on",
        5: "bic",
    }
    first, second = operations.grant_all(rows, today=TODAY, actor=None)
    assert first == second and references(parties) == {"V-1": "M-000001", "V-2": "M-000001"}
    assert make_mandate(supplier=parties["supplier"]).reference == "M-000002"


def test_queries_do_not_grow_with_the_rows(parties):
    def queries_for(numbers):
        rows = [new_mandate(**parties, contract_numbers=(f"V-{n}",)) for n in numbers]
        with CaptureQueriesContext(connection) as captured:
            operations.grant_all(rows, today=TODAY, actor=None)
        return len(captured)

    queries_for([0])
    assert queries_for(range(1, 3)) == queries_for(range(3, 30))


@pytest.mark.real_pdfs
def test_a_clerk_enters_prints_and_ends_a_mandate(office, parties):
    url = reverse("customers:mandate-new", args=[parties["customer"].pk])
    typed = {"supplier": parties["supplier"].pk, "holder": "Erika <b>", "notice_days": 5}
    typed |= {"signed_on": "1.3.2025", "iban": make_iban(7)[:-1] + "8"}
    assert "Prüfziffer" in office.post(url, typed).text
    page = office.post(url, typed | {"iban": IBAN}, follow=True)
    assert "DE89 3704 0044 0532 0130 00" in page.text and "Erika &lt;b&gt;" in page.text
    mandate = Mandate.objects.get()
    form = pdf.text(office.get(reverse("customers:mandate-pdf", args=[mandate.pk])).getvalue())
    assert "DE98ZZZ09999999999" in form and "5 Tage" in form and mandate.reference in form
    url = reverse("customers:mandate-revoke", args=[mandate.pk])
    assert "Beendet" in office.post(url, {"on": "2.3.2025", "reason": "Widerruf"}, follow=True).text
    assert not references(parties)
