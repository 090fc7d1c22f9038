"""What the four example contracts print, and how a stored template gets corrected clauses."""

from decimal import Decimal
from unittest.mock import patch

import pytest

from commissioning.engine.steps import Step
from commissioning.operations import offers
from contracts import library, operations
from contracts.dates.rules import monthly_reading
from contracts.documents import contract as document
from contracts.models import Deadline, LibraryClause, Template, TemplateAnnex
from contracts.operations import own_clauses, samples, templates
from contracts.operations.library import install_library
from contracts.queries.samples import with_newer_samples
from contracts.queries.warnings import contract_warnings
from contracts.wording.clauses import Clause
from core import pdf
from core.pdf import engine
from payments.dunning.models import DunningRules
from tariffs.models import Series, Tariff
from tests.commissioning.factories import THEN, make_case, make_network_with_rules, make_terms
from tests.contracts.factories import make_contract, make_draft
from tests.contracts.support import NOW, TODAY, D, words

pytestmark = pytest.mark.django_db

OLD_BOUNDARY = """\
Der Kunde stellt für die Übergabestation unentgeltlich einen geeigneten, frostfreien und \
abschließbaren Raum sowie den Betriebsstrom zur Verfügung.
Soweit die Anlagen zu diesem Vertrag nichts anderes zeigen, gilt:
- Liefergrenze ist der Ausgang der Übergabestation; dort geht die Wärme auf den Kunden über.
- Baugrenze sind die Absperrarmaturen hinter der Station; bis dorthin baut der Versorger.
- Eigentumsgrenze ist die Baugrenze; jede Seite hält instand, was ihr gehört."""


def printed(contract):
    """The HTML that would be laid out."""
    with patch.object(engine, "_written", return_value=b"") as written:
        document.contract_pdf(contract, TODAY)
    return " ".join(written.call_args.args[0].split())


def example(code, **overrides):
    return make_draft(tariff=Tariff.objects.get(code=code), **overrides)


def test_each_example_prints_what_sets_it_apart(examples):
    expected = {
        "berlin-fernwaerme": [
            "Tabelle 61241-0004, Code GP19-161025",
            "September des Vorjahres bis November des Vorjahres",
            "ohne den Versorger zu fragen",
            "9,267 ct/kWh",
            "0,13 m³/h",  # 10 kW / (1.163 × 68 K)
            "Regelkonzept",
            "kein elektrischer Betriebsraum",
        ],
        "berlin-sportforum": [
            "vor dem Wärmeübertrager",
            "Bundesamt für Wirtschaft und Ausfuhrkontrolle",
            "fL beträgt rund 1,2219",
            "zweiten Werktag",
            "Energiesteuergesetz",
        ],
        "hanau-pioneer": ["Gruppe L9", "BEHG-AUKTION", "0,758 für", "Druckprobe am", "ESU = 2,026"],
        "kehl-huehnerbund": ["hinter der Hauseinführung", "nicht vom Wetter", "0,29 m³/h"],
    }
    for code, texts in expected.items():
        contract = example(code)
        html = printed(contract)
        assert [text for text in texts if text not in html] == []
        assert "auf Anfrage" not in html
        assert not [w for w in contract_warnings(contract, TODAY) if "keine Quelle" in w]


def test_a_doubtful_price_clause_warns_before_signing(examples):
    Series.objects.filter(code="HEIZOEL").update(source="")
    warnings = " ".join(contract_warnings(example("berlin-sportforum"), TODAY))
    assert "keine Quelle für HEIZOEL" in warnings
    assert "fehlt eine Größe für den Wärmemarkt" in warnings


@pytest.mark.real_pdfs
def test_the_contract_comes_with_the_offer_and_prints_its_amounts(examples):
    case = make_case(Step.OFFER, network=Tariff.objects.get(code="kehl-huehnerbund").network)
    items = [offers.TariffItem("BKZ", "contribution", amount=Decimal(2400))]
    offer = words(offers.make_offer(case, make_terms(case, items=items), **THEN))
    letter, _, contract = offer.partition("Das Wichtigste auf einen Blick")
    assert "2.400,00" in letter and "Baukostenzuschuss 2.400,00" in contract
    assert "8.806,00" in contract  # (2,400 € + 5,000 €) × 1.19
    assert "1.680" not in offer
    assert pdf.text(document.contract_pdf(case.contract, TODAY)).count("8.806,00") == 3


def test_the_flow_follows_the_agreed_capacity_where_the_design_was_for_another():
    case = make_case(
        Step.CONTRACT, network=make_network_with_rules(spread=30), capacity_kw=Decimal(30)
    )
    assert "höchstens 0,86 m³/h" in printed(case.contract)  # 30 kW / (1.163 × 30 K), not 15 kW


def test_a_tariff_without_formulas_gets_no_word_of_them_but_the_fees_and_quantities():
    contract = make_draft(heated_area=Decimal(145), dwellings=2)
    DunningRules.objects.create(supplier=contract.supplier, reconnection_cost=Decimal("59.50"))
    html = printed(contract)
    assert "Formel" not in html and "Basispreis" not in html
    for text in ("an keinen Index gebunden", "59,50", "Mahnung per Brief", "145 m² beheizte"):
        assert text in html
    assert "Verzugspauschale" not in html


def test_the_statutory_instruction_can_take_the_samples_place():
    contract = make_draft()
    version = templates.open_draft(contract.template_version.template, actor=None)
    templates.remove_clause(version.clauses.get(key="widerruf"), actor=None)
    templates.save_clause(version, library.samples()["widerruf_muster"].clause, {}, actor=None)
    templates.publish(version, title="Vertrag", reviewed=True, **NOW)
    own_clauses.switch_template(contract, version, **NOW)
    html = printed(contract)
    assert ">Folgen des Widerrufs</h3>" in html and "Hiermit widerrufe(n)" in html
    operations.sign(contract, signed_on=TODAY, **NOW)
    assert contract.instructed_on == TODAY


@pytest.mark.parametrize(
    ("today", "due"),
    [("2026-12-20", "2027-01-04"), ("2027-01-04", "2027-01-04"), ("2027-01-05", "2027-02-02")],
)
def test_the_monthly_reading_is_due_on_the_second_werktag(today, due):
    assert monthly_reading(D(today), "BE").day == D(due)  # 2 January 2027 is a Saturday


def test_only_a_contract_that_says_so_has_that_deadline():
    make_contract(), make_contract(terms={"monthly_reading": True})
    assert Deadline.objects.get(kind=Deadline.Kind.READING).due_on == D("2027-01-04")


def test_a_stored_template_gets_the_corrections_as_a_new_version():
    contract = make_draft()
    template = Template.objects.create(supplier=contract.supplier, name="Nahwärme Hühnerbund")
    old = template.versions.create(number=1, title="Vertrag", values={"notice_months": 4})
    for clause in library.blueprints()[template.name].clauses:
        own = {"uebergabe": OLD_BOUNDARY, "haftung": "Unser Text."}.get(clause.key, clause.text)
        if clause.key != "vertraulichkeit":
            templates.save_clause(
                old, Clause(clause.key, clause.title, own), {"notice_months": 4}, actor=None
            )
    old.annexes.create(title="Datenblatt")
    templates.publish(old, title="Vertrag", reviewed=False, **NOW)
    assert with_newer_samples(Template.objects.all()) == [template]

    samples.renew_examples(TODAY)
    new = template.current_version()
    texts = dict(new.clauses.values_list("key", "text"))
    assert (new.number, new.values["boundary"], new.values["notice_months"]) == (
        2,
        "house_entry",
        4,
    )
    assert texts["haftung"] == "Unser Text." and "vertraulichkeit" in texts
    assert new.annexes.get(title="Datenblatt").kind == TemplateAnnex.Kind.DATA_SHEET
    assert old.clauses.get(key="uebergabe").text == OLD_BOUNDARY
    assert with_newer_samples(Template.objects.all()) == []


def test_the_library_renews_only_what_nobody_edited():
    LibraryClause.objects.filter(key="uebergabe").update(text=OLD_BOUNDARY)
    LibraryClause.objects.filter(key="zutritt").update(text="Unser Text.")
    install_library()
    texts = dict(LibraryClause.objects.values_list("key", "text"))
    assert "{regel_grenze}" in texts["uebergabe"] and texts["zutritt"] == "Unser Text."
