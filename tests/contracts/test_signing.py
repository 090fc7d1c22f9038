from decimal import Decimal
from io import BytesIO

import pytest
from django.db import IntegrityError, transaction
from PIL import Image

from contracts import operations, queries
from contracts.documents.contract import contract_pdf
from contracts.models import Contract, Deadline, LibraryClause, Template, TemplateClause
from contracts.operations import drafts, own_clauses, templates
from contracts.operations.guards import ImpossibleDate, ImpossibleStep, Overlap
from contracts.queries.loading import original_terms
from contracts.queries.prices import estimate_of
from contracts.queries.warnings import contract_warnings, version_warnings
from contracts.queries.wording import clauses_of, facts_in_words, sections_of
from contracts.terms import Terms
from contracts.wording.clauses import FACTS, Clause, parameters_in
from core import documents, pdf
from core.errors import Refused
from core.models import Message
from tariffs.models import Tariff
from tests.contracts.factories import make_contract, make_draft
from tests.contracts.support import NOW, TODAY, D, words
from tests.customers.factories import make_customer

pytestmark = pytest.mark.django_db
State = Contract.State


def clause(contract, key):
    return next(one for one in clauses_of(contract) if one.key == key)


def example(code, **overrides):
    return make_draft(tariff=Tariff.objects.get(code=code), **overrides)


@pytest.mark.real_pdfs
def test_from_draft_to_supply():
    contract = make_draft(agreed_start=D("2026-12-01"))
    assert "ENTWURF" in words(operations.send_contract(contract, **NOW))
    with pytest.raises(ImpossibleStep, match="Holen Sie ihn zurück"):
        own_clauses.drop_clause(contract, "haftung", **NOW)
    with pytest.raises(ImpossibleStep, match="nur im Status „Unterschrieben“"):
        operations.start_supply(contract, day=TODAY, **NOW)
    with pytest.raises(ImpossibleDate, match="in der Zukunft"):
        operations.sign(contract, signed_on=D("2026-12-21"), **NOW)

    event = operations.sign(contract, signed_on=D("2026-11-02"), **NOW)
    assert "ENTWURF" not in words(contract.signed_text.document)
    assert "bestätigen den Vertrag vom 02.11.2026" in words(event.document)
    assert queries.withdrawal_deadline(contract).day == D("2026-11-16")
    assert Message.objects.count() == 2
    assert queries.facts_of(contract).owed is None
    with pytest.raises(Overlap, match=contract.number):
        make_contract(supply_point=contract.supply_point)
    with pytest.raises(ImpossibleStep):
        operations.sign(contract, signed_on=D("2026-11-02"), **NOW)

    operations.start_supply(contract, day=D("2026-12-05"), **NOW)
    assert (contract.state, contract.fixed_prices_from) == (State.IN_SUPPLY, D("2026-12-05"))
    assert queries.term_dates(contract, TODAY).term_end == D("2036-12-04")
    assert not contract.deadlines.filter(kind=Deadline.Kind.SUPPLY_START)


@pytest.mark.real_pdfs
def test_a_notice_period_changes_the_pdf_and_the_deadline_and_a_later_edit_neither():
    contract = make_draft(first_term_end=D("2030-09-30"))
    own_clauses.save_own_clause(contract, clause(contract, "laufzeit"), {"notice_months": 4}, **NOW)
    operations.sign(contract, signed_on=TODAY, **NOW)
    signed, text = contract_pdf(contract, TODAY), sections_of(contract)
    assert "Kündigungsfrist beträgt 4 Monate" in pdf.text(signed)
    assert "endet am 30.09.2030" in pdf.text(signed)
    assert contract.deadlines.get(kind=Deadline.Kind.NOTICE).due_on == D("2030-05-31")

    version = templates.open_draft(contract.template_version.template, actor=None)
    shorter = Clause("laufzeit", "Laufzeit", "Frist: {kuendigungsfrist}, dann {verlaengerung}.")
    templates.save_clause(version, shorter, {"notice_months": 1, "renewal_months": 2}, actor=None)
    templates.publish(version, title="Neu", reviewed=True, **NOW)
    contract.supply_point.street = "Umbenannte Straße 1"
    contract.supply_point.save()

    contract = Contract.objects.get(pk=contract.pk)
    assert (contract_pdf(contract, TODAY), sections_of(contract)) == (signed, text)
    assert queries.terms_of(contract) == Terms(notice_months=4)
    later = make_draft(tariff=contract.conditions.get().tariff)
    assert queries.terms_of(later) == Terms(notice_months=1, renewal_months=2)


def test_a_published_version_is_closed_even_to_the_database():
    version = make_draft().template_version
    with pytest.raises(templates.VersionPublished):
        templates.save_clause(version, Clause("", "Neu", "Text"), {}, actor=None)
    with pytest.raises(IntegrityError), transaction.atomic():
        TemplateClause.objects.filter(version=version).update(text="anders")


def test_a_figure_that_no_clause_prints_does_not_act(examples):
    contract = example("kehl-huehnerbund")
    plain = Clause("laufzeit", "Laufzeit", "Die Frist beträgt sechs Wochen.")
    own_clauses.save_own_clause(contract, plain, {"notice_months": 2}, **NOW)
    assert queries.terms_of(contract).notice_months == 9
    assert any("{kuendigungsfrist}" in warning for warning in contract_warnings(contract, TODAY))
    own_clauses.restore_clause(contract, "laufzeit", **NOW)
    assert (queries.terms_of(contract).notice_months, contract.own_values) == (3, {})


def test_what_stands_in_the_way_of_signing_is_named_and_nothing_changes():
    contract = make_draft(is_tenant=True, first_term_end=D("2036-12-20"))
    own_clauses.drop_clause(contract, "haftung", **NOW)
    with pytest.raises(drafts.NotReadyToSign) as refusal:
        operations.sign(contract, signed_on=TODAY, **NOW)
    for cause in ("{§haftung}", "höchstens zehn Jahre", "Zustimmung des Eigentümers"):
        assert cause in refusal.value.message
    contract.refresh_from_db()
    assert (contract.state, contract.signed_on, contract.events.count()) == (State.DRAFT, None, 0)


@pytest.mark.real_pdfs
def test_markup_in_a_name_or_clause_is_printed_as_typed_and_files_are_appended():
    contract = make_draft(customer=make_customer(name="<b>Weiß</b> & {{ 7 }} {tarif}"))
    typed = "<i>x</i> {% debug %} {{ contract }} für {kunde}"
    own_clauses.save_own_clause(
        contract, Clause("", "<u>Extra</u>", typed), {}, after="preise", **NOW
    )
    picture = BytesIO()
    Image.new("RGB", (60, 40)).save(picture, "PNG")
    own_clauses.attach_annex(
        contract, title="Plan", content=picture.getvalue(), filename="p.png", actor=None
    )
    tab = pdf.render("<p>Inhalt der Bedingungen</p>")
    title = "Technische Anschlussbedingungen"
    own_clauses.attach_annex(contract, title=title, content=tab, filename="t.pdf", actor=None)
    with pytest.raises(Refused, match="beschädigt"):
        own_clauses.attach_annex(
            contract, title="X", content=tab[:200], filename="t.pdf", actor=None
        )
    text = pdf.text(contract_pdf(contract, TODAY))
    assert (
        "<u>Extra</u> <i>x</i> {% debug %} {{ contract }} für <b>Weiß</b> & {{ 7 }} {tarif}" in text
    )
    assert "Anlage 6 Plan" in text
    assert text.index("Inhalt der Bedingungen") > text.index("Ich widerrufe meinen Vertrag")


def test_the_examples_hold_their_terms_and_print_every_figure(examples):
    expected = {
        "berlin-fernwaerme": {
            "late_start_restarts_term": True,
            "instalment_method": "last_cost",
            "allocate_to_oldest": True,
            "easement_weeks": 4,
            "access_notice_days": 14,
        },
        "berlin-sportforum": {"delivery_days": 3, "payment_days": 14, "billing_change_months": 1},
        "kehl-huehnerbund": {
            "in_force_from": "meter_installation",
            "notice_months": 3,
            "renewal_months": 12,
            "renewables_exit": False,
            "credit_days": 14,
        },
        "hanau-pioneer": {
            "fixed_prices_start": "agreed_start",
            "bill_within_months": 6,
            "direct_debit_required": True,
            "supplier_change_exit": False,
            "ordinance": "as_of",
        },
    }
    for code, values in expected.items():
        contract = example(code)
        terms = original_terms(contract)
        assert {name: getattr(terms, name) for name in values} == values
        printed = {p.name for p in parameters_in(c.text for c in clauses_of(contract))}
        assert set(contract.template_version.values) <= printed
        assert all("AVBFernwärmeV ab" in w for w in version_warnings(contract.template_version))
        paragraphs = [p.text for section in sections_of(contract) for p in section.paragraphs]
        assert not [text for text in paragraphs if "{" in text or "___" in text]
        assert set(facts_in_words(contract, terms)) == set(FACTS)
    used = set(TemplateClause.objects.values_list("key", flat=True))
    alternatives = {"unbefristet", "festpreise", "widerruf_muster"}
    assert set(LibraryClause.objects.values_list("key", flat=True)) - used == alternatives
    assert Template.objects.count() == 4


def test_the_estimate_uses_the_last_released_prices(examples):
    estimate = estimate_of(
        example("kehl-huehnerbund", capacity_kw=Decimal(7), expected_kwh=9000), TODAY
    )
    # 7 × 116.73, 9,000 × 0.1059 and the smallest meter; 1,940.59 net
    assert sorted(line.net for line in estimate.lines) == [
        Decimal("170.38"),
        Decimal("817.11"),
        Decimal("953.10"),
    ]
    assert (estimate.price_day, estimate.gross, estimate.instalment) == (
        D("2025-01-01"),
        Decimal("2309.30"),
        192,
    )


def test_fixed_prices_run_from_the_agreed_start_or_from_readiness(examples):
    hanau = example("hanau-pioneer", agreed_start=D("2026-10-01"))
    operations.sign(hanau, signed_on=D("2026-03-02"), **NOW)
    assert (hanau.fixed_prices_from, hanau.supply_start) == (D("2026-10-01"), None)
    operations.start_supply(hanau, day=D("2026-11-16"), **NOW)
    assert hanau.fixed_prices_from == D("2026-10-01")

    berlin = example(
        "berlin-fernwaerme", agreed_start=D("2026-10-01"), first_term_end=D("2035-12-31")
    )
    operations.sign(berlin, signed_on=D("2026-01-05"), **NOW)
    operations.record_readiness(berlin, day=D("2026-10-12"), **NOW)
    operations.start_supply(berlin, day=D("2026-11-16"), **NOW)
    assert berlin.fixed_prices_from == D("2026-10-12")
    assert queries.term_dates(berlin, TODAY).term_end == D("2036-11-15")


@pytest.mark.real_pdfs
def test_drawing_heat_makes_a_contract_that_is_confirmed_in_writing():
    contract = make_draft()
    event = drafts.confirm_drawing(contract, first_day=D("2026-10-01"), **NOW)
    assert (contract.state, contract.supply_start) == (State.IN_SUPPLY, D("2026-10-01"))
    assert "seit dem 01.10.2026 entnehmen Sie" in words(event.document)
    assert "bis zum 04.01.2027 widerrufen" in words(event.document)


def test_signing_the_clause_on_email_invoices_is_the_consent():
    contract = make_draft(customer=make_customer(email="a@example.org"))
    own_clauses.save_own_clause(
        contract, clause(contract, "abrechnung"), {"email_invoices": True}, **NOW
    )
    operations.sign(contract, signed_on=TODAY, **NOW)
    assert (contract.customer.email_consent_on, Message.objects.get().channel) == (TODAY, "email")


def test_a_discarded_draft_is_gone_and_its_files_stay_with_the_customer():
    contract = make_draft()
    file = documents.store(contract, content=b"x", filename="a.txt", title="a", kind="upload")
    operations.discard_draft(contract, actor=None)
    assert not Contract.objects.exists()
    assert list(documents.documents_of(contract.customer)) == [file]


@pytest.mark.parametrize("agreed_end", [None, D("2035-12-31")])
def test_a_late_start_is_mentioned_only_where_it_can_move_an_agreed_end(examples, agreed_end):
    tariff = Tariff.objects.get(code="berlin-fernwaerme")
    contract = make_draft(tariff=tariff, today=TODAY, first_term_end=agreed_end)
    sections = {section.key: section for section in sections_of(contract)}
    assert ("später als vereinbart" in sections["laufzeit"].paragraphs[1].text) is bool(agreed_end)
    assert "Universalschlichtungsstelle" in sections["streitbeilegung"].paragraphs[0].text
