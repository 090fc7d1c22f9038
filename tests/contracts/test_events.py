from decimal import Decimal

import pytest

from billing.runs.operations import bill_contract
from contracts import library, operations, queries
from contracts.facts import TakeoverFacts
from contracts.models import AgreedPrice, Contract, Deadline, Easement, Event
from contracts.operations import (
    Changes,
    Ground,
    Notice,
    Party,
    conditions,
    corrections,
    endings,
    own_clauses,
)
from contracts.operations.guards import AlreadyBilled, ImpossibleStep, Overlap
from core.errors import Refused
from core.models import Message
from tests.contracts.factories import agreed, make_contract
from tests.contracts.support import NOW, TODAY, D, dated, words
from tests.customers.factories import make_customer
from tests.meters.factories import make_installation, make_reading
from tests.tariffs.factories import make_tariff

pytestmark = pytest.mark.django_db
State, Kind, Due = Contract.State, Event.Kind, Deadline.Kind


def occur(contract, kind, day):
    return operations.record_occurrence(contract, kind, day=D(day), **NOW)


def due(contract, kind):
    return contract.deadlines.filter(kind=kind).last().due_on.isoformat()


def end_by(contract, day, ground, **more):
    return operations.notice_takes_effect(contract, Notice(D(day), ground=ground, **more)).day


def cut(contract, kw, day, **more):
    return operations.change_capacity(
        contract, capacity_kw=Decimal(kw), received_on=D(day), **more, **NOW
    )


@pytest.mark.real_pdfs
def test_ordinary_notice_is_confirmed_and_can_be_taken_back():
    contract = make_contract(supply_start=D("2017-10-01"))
    event = operations.record_notice(contract, Notice(D("2026-12-18")), **NOW)
    assert (contract.state, contract.supply_end) == (State.TERMINATED, D("2027-09-30"))
    assert "endet mit Ablauf des 30.09.2027" in words(event.document)
    assert {row.kind: row.due_on for row in contract.deadlines.all()} == {
        Due.SUPPLY_END: D("2027-09-30"),
        Due.PIPES: D("2032-09-30"),
    }
    with pytest.raises(endings.AlreadyTerminated):
        operations.record_notice(contract, Notice(TODAY), **NOW)
    assert (endings.close_ended(D("2027-09-30")), endings.close_ended(D("2027-10-01"))) == (0, 1)

    operations.revoke_event(event, reason="falscher Vertrag", **NOW)
    assert (contract.state, contract.supply_end) == (State.IN_SUPPLY, None)
    assert contract.deadlines.filter(kind=Due.NOTICE).first().due_on == D("2026-12-31")


@pytest.mark.parametrize(
    ("notice", "terms", "cause"),
    [
        (Notice(D("2026-12-21")), {}, "in der Zukunft"),
        (Notice(D("2023-12-31")), {}, "vor dem Beginn"),
        (Notice(TODAY, in_writing=False), {}, "Schriftform"),
        (Notice(TODAY, ground=Ground.TENANT), {}, "als Eigentümer erfasst"),
        (Notice(TODAY, ground=Ground.RENEWABLES), {}, "Nachweis"),
        (Notice(TODAY, ground=Ground.RENEWABLES, note="x"), {"renewables_exit": False}, "schließt"),
        (Notice(TODAY, ground=Ground.SUPPLIER_CHANGE), {}, "kein Wechsel"),
        (Notice(TODAY, ground=Ground.ARREARS), {}, "nur der Versorger"),
        (Notice(TODAY, Party.SUPPLIER, Ground.ARREARS), {}, "angedroht"),
        (Notice(TODAY, ground=Ground.CAUSE), {}, "wichtigen Grund"),
    ],
)
def test_an_impossible_notice_says_why_and_changes_nothing(notice, terms, cause):
    contract = agreed(make_contract(terms=terms))
    with pytest.raises(Refused, match=cause):
        operations.record_notice(contract, notice, **NOW)
    contract.refresh_from_db()
    assert (contract.state, contract.supply_end, contract.events.count()) == (
        State.IN_SUPPLY,
        None,
        0,
    )


def test_special_grounds_have_their_own_ends():
    contract = make_contract(is_tenant=True)
    assert end_by(contract, "2026-10-15", Ground.TENANT) == D("2026-12-15")
    assert end_by(contract, "2026-10-15", Ground.RENEWABLES, note="Wärmepumpe") == D("2026-12-15")
    assert end_by(contract, "2026-10-15", Ground.CAUSE, note="Eingriff") == D("2026-10-15")

    occur(contract, Kind.SUPPLIER_CHANGE, "2026-10-05")
    assert end_by(contract, "2026-11-16", Ground.SUPPLIER_CHANGE) == D("2026-11-30")
    with pytest.raises(endings.NoSuchRight, match="zu spät"):
        end_by(contract, "2026-11-17", Ground.SUPPLIER_CHANGE)

    occur(contract, Kind.TERMINATION_WARNING, "2026-11-02")
    assert end_by(contract, "2026-11-17", Ground.ARREARS, by=Party.SUPPLIER) == D("2026-11-17")
    with pytest.raises(Refused, match="zu früh"):
        end_by(contract, "2026-11-16", Ground.ARREARS, by=Party.SUPPLIER)


def test_an_excluded_right_is_not_opened_by_a_change_of_supplier():
    contract = agreed(make_contract(terms={"supplier_change_exit": False}))
    assert not occur(contract, Kind.SUPPLIER_CHANGE, "2026-12-01").deadlines.exists()


def test_a_gas_emergency_from_the_price_change_to_its_end():
    contract = make_contract()
    with pytest.raises(ImpossibleStep):
        occur(contract, Kind.REVIEW_REQUESTED, "2026-03-01")
    assert occur(contract, Kind.EMERGENCY_PRICE, "2026-03-02").effective_on == D("2026-03-17")
    assert due(contract, Due.EMERGENCY_EXIT) == "2026-04-14"
    with pytest.raises(Refused, match=r"ab dem 17\.05\.2026"):
        occur(contract, Kind.REVIEW_REQUESTED, "2026-05-16")
    request = occur(contract, Kind.REVIEW_REQUESTED, "2026-05-18")
    assert due(contract, Due.EMERGENCY_ANSWER) == "2026-06-01"
    occur(contract, Kind.REVIEW_REFUSED, "2026-05-28")
    assert request.deadlines.get().done_on == D("2026-05-28")
    with pytest.raises(endings.NoSuchRight, match=r"zum 28\.05\.2027"):
        end_by(contract, "2026-06-25", Ground.EMERGENCY, wanted_end=D("2027-05-29"))
    wanted = D("2027-05-28")
    assert end_by(contract, "2026-06-25", Ground.EMERGENCY, wanted_end=wanted) == wanted
    with pytest.raises(endings.NoSuchRight):
        end_by(contract, "2026-06-26", Ground.EMERGENCY)
    occur(contract, Kind.EMERGENCY_ENDED, "2026-07-01")
    assert due(contract, Due.EMERGENCY_CUT) == "2026-08-12"


def test_easement_access_and_connection_follow_the_contract_and_the_ordinance():
    contract = make_contract(terms={"easement_weeks": 4, "access_notice_days": 14})
    request = occur(contract, Kind.EASEMENT_REQUESTED, "2026-11-02")
    assert due(contract, Due.EASEMENT) == "2026-11-30"
    easement = Easement.objects.get()
    easement.applied_on = D("2026-11-20")
    assert corrections.save_easement(easement, today=TODAY).status == "beantragt"
    assert request.deadlines.get().done_on == D("2026-11-20")
    occur(contract, Kind.ACCESS, "2026-12-10")
    assert due(contract, Due.ACCESS) == "2026-12-24"
    occur(contract, Kind.CONNECTION_BUILT, "2021-06-10")
    assert occur(contract, Kind.CONNECTION_SHARED, "2026-06-10").deadlines.exists()
    assert not occur(contract, Kind.CONNECTION_SHARED, "2026-06-11").deadlines.exists()


@pytest.mark.parametrize(("early", "owed_from"), [(True, D("2026-12-08")), (False, None)])
@pytest.mark.real_pdfs
def test_after_withdrawal_heat_is_owed_only_if_the_early_start_was_requested(early, owed_from):
    contract = make_contract(signed_on=D("2026-12-01"), supply_start=D("2026-12-08"))
    changes = {"instructed_on": D("2026-12-01"), "early_start_requested": early}
    corrections.correct_contract(contract, changes, today=TODAY)
    with pytest.raises(endings.NoSuchRight, match=r"endet am 15\.12\.2026"):
        operations.withdraw(contract, sent_on=D("2026-12-16"), **NOW)
    operations.withdraw(contract, sent_on=D("2026-12-15"), received_on=D("2026-12-18"), **NOW)
    assert (contract.state, contract.fixed_prices_from) == (State.WITHDRAWN, owed_from)
    # The 14th day is New Year's Day, and a weekend follows.
    assert [(row.kind, row.due_on) for row in contract.deadlines.all()] == [
        (Due.REFUND, D("2027-01-04"))
    ]


def test_a_business_cannot_withdraw():
    contract = make_contract(customer=make_customer(kind="business"), signed_on=TODAY)
    with pytest.raises(endings.NoSuchRight, match="Privatkunde"):
        operations.withdraw(contract, sent_on=TODAY, **NOW)


@pytest.mark.real_pdfs
def test_capacity_falls_once_a_year_by_half_and_further_only_with_proof():
    contract = make_contract(capacity_kw=Decimal(20))
    with pytest.raises(Refused, match="Nachtrag"):
        cut(contract, 21, "2026-03-03")
    with pytest.raises(Refused, match="Nachweis"):
        cut(contract, "9.9", "2026-03-03")
    assert "von 20 kW auf 10 kW" in words(cut(contract, 10, "2026-03-03").document)
    with pytest.raises(Refused, match=r"wieder ab dem 01\.04\.2027"):
        cut(contract, 8, "2026-12-01")
    cut(contract, 4, "2026-12-01", note="Wärmepumpe")
    assert dated(contract, "capacity_kw") == [
        ("2026-01-01", 20),
        ("2026-04-01", 10),
        ("2027-02-02", 4),
    ]


def test_changes_to_one_figure_are_taken_back_latest_first():
    contract = make_contract()
    first, second = (
        operations.amend(contract, Changes(D(day), {"capacity_kw": Decimal(kw)}), **NOW)
        for day, kw in (("2027-01-01", 12), ("2027-06-01", 15))
    )
    with pytest.raises(ImpossibleStep, match="zuerst dieses Ereignis"):
        operations.revoke_event(first, reason="Irrtum", **NOW)
    for event in (second, first):
        operations.revoke_event(event, reason="Irrtum", **NOW)
    assert dated(contract, "capacity_kw") == [("2026-01-01", 10)]


def test_a_change_before_a_later_one_carries_through_it_and_comes_out_again():
    contract = make_contract()
    own_clauses.save_own_clause(contract, library.samples()["ruecklauf"].clause, {}, **NOW)
    other = make_tariff(contract.supply_point.network)
    switch = {"tariff_id": other.pk, "tariff_version_id": other.versions.get().pk}
    operations.amend(contract, Changes(D("2027-07-01"), switch), **NOW)
    raised = conditions.raise_return_temperature(
        contract, return_temperature=Decimal(48), first_day=D("2027-01-01"), **NOW
    )
    assert dated(contract, "return_temperature") == [
        ("2026-01-01", None),
        ("2027-01-01", 48),
        ("2027-07-01", 48),
    ]
    assert dated(contract, "tariff_id")[2] == ("2027-07-01", other.pk)
    assert Message.objects.get(document=raised.document).channel == "print"
    conditions.object_to_return_temperature(contract, day=TODAY, **NOW)
    assert dated(contract, "return_temperature") == [("2026-01-01", None), ("2027-07-01", None)]


@pytest.mark.real_pdfs
def test_an_amendment_has_its_document_and_moves_the_deadline():
    contract = make_contract(supply_start=D("2017-10-01"))
    with pytest.raises(conditions.NothingChanges):
        operations.amend(contract, Changes(TODAY, values={"notice_months": 9}), **NOW)
    with pytest.raises(Refused, match="individuelle Vereinbarung"):
        operations.amend(contract, Changes(TODAY, term_end=D("2036-12-20")), **NOW)
    changes = Changes(TODAY, {"capacity_kw": Decimal(14)}, {"notice_months": 3}, D("2030-12-31"))
    event = operations.amend(contract, changes, **NOW)
    assert "Leistung 10 kW 14 kW Kündigungsfrist in Monaten 9 3" in words(event.document)
    assert due(contract, Due.NOTICE) == "2030-09-30"
    assert queries.facts_of(contract).terms_on(D("2026-12-19")).notice_months == 9
    operations.revoke_event(event, reason="nicht unterschrieben", **NOW)
    assert dated(contract, "capacity_kw") == [("2026-01-01", 10)]
    assert queries.term_dates(contract, TODAY).notice_by == D("2026-12-31")


def test_a_new_billing_period_waits_for_the_contracts_notice():
    contract = make_contract(terms={"billing_change_months": 1})
    event = conditions.change_billing_period(contract, start_month=7, months=12, **NOW)
    assert event.effective_on == D("2027-02-01")
    periods = queries.facts_of(contract).billing_periods(D("2027-02-01"))
    assert [str(p.days) for p in periods[-2:]] == [
        "01.01.2027 bis 31.01.2027",
        "01.02.2027 bis 30.06.2027",
    ]


def test_a_change_that_reaches_into_billed_days_names_the_invoice():
    contract = make_contract(supply_start=D("2025-01-01"))
    meter = make_installation(supply_point=contract.supply_point, installed_on=D("2025-01-01"))
    make_reading(meter, D("2025-12-31"), 10_000)
    number = bill_contract(contract, issue=True, **NOW).invoices.get().number
    price = AgreedPrice(contract=contract, component="AP", price=9, valid_from=D("2025-12-31"))
    for attempt in (
        lambda: cut(contract, 8, "2025-10-01"),
        lambda: operations.record_notice(
            contract, Notice(D("2025-12-30"), ground=Ground.CAUSE, note="x"), **NOW
        ),
        lambda: corrections.correct_conditions(
            contract.conditions.get(), {"capacity_kw": 9}, actor=None
        ),
        lambda: corrections.correct_contract(
            contract, {"supply_start": D("2025-02-01")}, today=TODAY
        ),
        lambda: corrections.set_takeover(contract, TakeoverFacts(D("2025-06-30")), actor=None),
        lambda: corrections.save_agreed_price(price, actor=None),
    ):
        with pytest.raises(AlreadyBilled, match=number):
            attempt()
    assert cut(contract, 8, "2025-12-01").effective_on == D("2026-01-01")


def test_days_that_the_previous_system_billed_are_closed_too():
    contract = make_contract(takeover=TakeoverFacts(D("2026-06-30")))
    with pytest.raises(AlreadyBilled, match=r"Altsystem bis zum 30\.06\.2026"):
        cut(contract, 8, "2026-03-01")


def test_agreed_prices_do_not_overlap():
    contract = make_contract()
    for first, last in (("2026-01-01", "2026-06-30"), ("2026-07-01", "2026-12-31")):
        price = AgreedPrice(
            contract=contract, component="AP", price=9, valid_from=D(first), valid_until=D(last)
        )
        corrections.save_agreed_price(price, actor=None)
    price.valid_from = D("2026-06-30")
    with pytest.raises(Overlap):
        corrections.save_agreed_price(price, actor=None)
