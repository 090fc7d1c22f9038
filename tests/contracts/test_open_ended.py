import json
from io import StringIO

import pytest
from django.core.management import call_command

from contracts import operations, queries
from contracts.dates.term import Schedule, open_notice_end
from contracts.models import Contract, Deadline, Event
from contracts.operations import Changes, Ground, Notice, Succession, drafts, term
from contracts.queries.drawn import terms_to_review
from contracts.queries.wording import sections_of
from contracts.terms import Terms
from contracts.wording.notice import read_term
from core.errors import Refused
from tests.contracts.factories import make_contract, make_draft
from tests.contracts.support import NOW, TODAY, D
from tests.customers.factories import make_customer

pytestmark = pytest.mark.django_db

OPEN = {"open_ended": True}


def text_of(contract):
    return " ".join(p.text for section in sections_of(contract) for p in section.paragraphs)


def drawn_with_a_term(**overrides):
    """As version 0.1.0 stored it."""
    contract = make_contract(supply_start=D("2026-10-01"), **overrides)
    contract.origin = Contract.Origin.DRAWING
    contract.save()
    return contract


@pytest.mark.parametrize(
    ("period", "to", "received", "end", "last_day"),
    [
        ("2m", "day", "2026-12-20", "2027-02-20", "2026-12-20"),
        ("2m", "day", "2026-12-29", "2027-02-28", "2026-12-31"),
        ("4w", "month", "2027-01-03", "2027-01-31", "2027-01-03"),
        ("4w", "month", "2027-01-04", "2027-02-28", "2027-01-31"),
        ("6w", "quarter", "2027-02-18", "2027-06-30", "2027-05-19"),
        ("3m", "year", "2027-09-30", "2027-12-31", "2027-09-30"),
        ("3m", "year", "2027-10-01", "2028-12-31", "2028-09-30"),
    ],
)
def test_the_next_possible_end(period, to, received, end, last_day):
    terms = Terms(open_ended=True, open_notice=period, open_notice_to=to)
    dates = Schedule(None, ((D("0001-01-01"), terms),)).on(D(received))
    assert open_notice_end(terms, D(received)) == dates.next_possible_end == D(end)
    assert (dates.term_end, dates.notice_by) == (None, D(last_day))


@pytest.mark.parametrize(
    ("duration", "notice", "values"),
    [
        ("", "", {}),
        ("31.12.2030", "3 Monate zum Laufzeitende", {"notice_months": 3}),
        ("", "1 Jahr", {"notice_months": 12}),
        ("Unbefristet", "", OPEN),
        ("unbefr.", "14 Tage", OPEN | {"open_notice": "2w", "open_notice_to": "day"}),
        (
            "auf unbestimmte Zeit",
            "drei Monate zum Ende des Kalenderjahres",
            OPEN | {"open_notice": "3m", "open_notice_to": "year"},
        ),
        (
            "unbefristet",
            "6 Wochen zum Ende eines Kalendervierteljahres",
            OPEN | {"open_notice": "6w", "open_notice_to": "quarter"},
        ),
    ],
)
def test_a_term_is_read_as_people_write_it(duration, notice, values):
    assert read_term(duration, notice) == values


@pytest.mark.parametrize(
    ("duration", "notice"),
    [
        ("", "4 Wochen"),
        ("unbefristet", "bald"),
        ("unbefristet", "3 Monate zum 30.06."),
        ("unbefristet", "3 Monate zum Ende des Abrechnungsjahres"),
    ],
)
def test_a_notice_period_that_cannot_be_honoured_is_refused(duration, notice):
    with pytest.raises(Refused, match="Kündigungsfrist"):
        read_term(duration, notice)


def test_drawing_heat_gives_no_term_and_needs_no_owner():
    contract = make_draft(is_tenant=True, first_term_end=D("2035-12-31"))
    drafts.confirm_drawing(contract, first_day=D("2026-10-01"), **NOW)
    text = text_of(contract)
    assert "unbestimmte Zeit" in text and "2 Monate ab Zugang" in text
    assert "verlängert sich" not in text and "erste Laufzeit" not in text
    assert not contract.deadlines.filter(kind=Deadline.Kind.NOTICE).exists()
    out = StringIO()
    call_command("deadlines", "--on", "2026-12-20", "--json", stdout=out)
    assert json.loads(out.getvalue()) == [
        {
            "contract": contract.number,
            "term_end": None,
            "next_possible_end": "2027-02-20",
            "notice_by": "2026-12-20",
        }
    ]
    operations.record_notice(contract, Notice(TODAY, wanted_end=D("2027-03-31")), **NOW)
    assert contract.supply_end == D("2027-03-31")


def test_a_successor_enters_an_open_ended_contract_and_an_amendment_can_fix_a_term():
    contract = make_contract(terms=OPEN)
    sale = Succession(make_customer(), D("2026-06-30"), D("2026-06-01"), is_tenant=True)
    successor = operations.pass_on(contract, sale, **NOW)
    assert queries.term_dates(successor, TODAY).term_end is None
    with pytest.raises(Refused, match="gehört ihr Ende"):
        operations.amend(successor, Changes(TODAY, values={"open_ended": False}), **NOW)
    operations.amend(successor, Changes(TODAY, term_end=D("2030-12-31")), **NOW)
    dates = queries.term_dates(successor, TODAY)
    assert (dates.term_end, dates.notice_by) == (D("2030-12-31"), D("2030-03-31"))


def test_an_imported_contract_is_made_open_ended_on_its_page(client, staff):
    contract = make_contract(first_term_end=D("2033-12-31"))
    client.force_login(staff)
    answers = {"open_ended": "True", "open_notice": "3m", "open_notice_to": "month"}
    page = client.post(f"/vertraege/{contract.pk}/laufzeit/", answers, follow=True)
    assert "3 Monate zum Monatsende" in page.text
    contract.refresh_from_db()
    assert contract.first_term_end is None
    assert queries.term_dates(contract, TODAY).next_possible_end == D("2027-03-31")


def test_a_stored_term_by_drawing_is_listed_and_holds_a_notice_until_it_is_reviewed(client, staff):
    contract, other = drawn_with_a_term(), make_contract()
    client.force_login(staff)
    listed = client.get("/vertraege/entnahme/").text
    assert contract.number in listed and other.number not in listed
    with pytest.raises(Refused, match="Laufzeit prüfen"):
        operations.record_notice(contract, Notice(TODAY), **NOW)
    with pytest.raises(Refused, match="zugestimmt"):
        term.review_term(contract, {"open_ended": False}, **NOW)
    term.review_term(contract, {"open_ended": False}, note="Brief vom 3.11.", **NOW)
    assert terms_to_review() == []
    assert queries.term_dates(contract, TODAY).term_end == D("2036-09-30")


def test_the_review_counts_a_notice_on_file_anew():
    contract = make_contract(supply_start=D("2026-10-01"))
    operations.record_notice(contract, Notice(D("2026-12-01")), **NOW)
    Contract.objects.update(origin=Contract.Origin.DRAWING)
    assert contract.supply_end == D("2036-09-30")
    event = term.review_term(contract, OPEN, wanted_end=D("2027-03-31"), **NOW)
    assert contract.supply_end == D("2027-03-31")
    assert event.document.title == "Ihr Wärmevertrag ist unbefristet"
    assert contract.events.filter(kind=Event.Kind.NOTICE, revoked_on=None).count() == 1


def test_the_successor_of_a_contract_by_drawing_is_listed():
    sale = Succession(make_customer(), D("2026-11-30"), D("2026-11-01"))
    successor = operations.pass_on(drawn_with_a_term(), sale, **NOW)
    assert terms_to_review() == [successor.pk]


def test_a_deviation_binds_only_with_an_individual_agreement():
    contract = make_contract(terms={"renewables_exit": False, "notice_months": 12})
    contract.origin = Contract.Origin.WRITTEN
    notice = Notice(TODAY, ground=Ground.RENEWABLES, note="Wärmepumpe")
    assert operations.notice_takes_effect(contract, notice).day == D("2027-02-20")
    assert queries.term_dates(contract, TODAY).notice_by == D("2033-03-31")
    contract.individual_agreement = "Ausgehandelt am 3. Mai"
    assert queries.term_dates(contract, TODAY).notice_by == D("2032-12-31")
    with pytest.raises(Refused, match="schließt"):
        operations.notice_takes_effect(contract, notice)
