"""Lead times, sizing and the technical conditions, on the example networks' rules."""

from datetime import date, timedelta
from decimal import Decimal as D

import pytest
from hypothesis import given
from hypothesis import strategies as st

from commissioning import examples
from commissioning.engine import sizing, tab
from commissioning.engine.contribution import CostShare
from commissioning.engine.lead_times import Lead, TooSoon, parse_lead
from commissioning.engine.questions import Answers
from commissioning.engine.room import Room, shortcomings
from commissioning.engine.steps import Step
from commissioning.models import Rulebook
from commissioning.queries.standing import Standing
from core.errors import Refused
from networks import examples as example_networks
from tests.commissioning.factories import DESIGN, EARLIER, hand_in, make_case
from tests.tariffs.factories import make_tariff

HANAU, KEHL, BERLIN = "hanau-pioneer", "kehl-huehnerbund", "berlin-fernwaerme"


@pytest.fixture
def rules(db):
    example_networks.load()
    examples.load()
    return {rulebook.network.code: rulebook for rulebook in Rulebook.objects.all()}


def case_in(rules, code, until):
    return make_case(until, network=make_tariff(network=rules[code].network).network)


@pytest.mark.parametrize(
    ("code", "received", "first"),
    [
        (HANAU, date(2025, 4, 10), date(2025, 5, 1)),
        # Good Friday and Easter Monday do not count.
        (KEHL, date(2025, 4, 10), date(2025, 4, 28)),
        # Nor do Christmas, New Year and, in Baden-Württemberg, 6 January.
        (KEHL, date(2025, 12, 22), date(2026, 1, 9)),
        (KEHL, date(2024, 12, 30), date(2025, 1, 15)),
        # Signed and designed on 2 September 2024.
        (BERLIN, date(2025, 1, 7), date(2025, 5, 2)),
    ],
)
def test_a_day_inside_the_lead_time_is_refused_with_the_earliest(rules, code, received, first):
    case = case_in(rules, code, Step.APPLICATION)
    too_soon = f"{first - timedelta(days=1):%d.%m.%Y}"
    with pytest.raises(TooSoon, match=f"Frühestens möglich ist der {first:%d.%m.%Y}"):
        hand_in(case, Step.APPLICATION, today=received, wanted_on=too_soon)
    hand_in(case, Step.APPLICATION, today=received, wanted_on=f"{first:%d.%m.%Y}")
    assert case.wanted_on == first


def test_working_days_follow_the_federal_state():
    assert Lead(10, "working_days").after(date(2024, 12, 30), "HE") == date(2025, 1, 14)


def test_steps_that_are_still_open_push_the_earliest_day(rules):
    case = case_in(rules, BERLIN, Step.ROOM)
    # The circuit diagram is missing too, and needs six months.
    assert Standing(case).earliest(date(2025, 3, 31)).day == date(2025, 9, 30)
    assert (case.next_action, case.due_on) == ("Bestätigen: Schaltbild", date(2024, 12, 16))
    standing = Standing(case)
    assert standing.due_on(standing.step(Step.ROOM)) == date(2025, 3, 16)


def test_hanau_wants_the_request_eight_weeks_before_building(rules):
    case = case_in(rules, HANAU, Step.REQUEST)
    with pytest.raises(TooSoon, match=r"28\.10\.2024: 8 Wochen"):
        hand_in(case, Step.REQUEST, today=EARLIER, building_start="27.10.2024")


@given(
    st.dates(date(2020, 1, 1), date(2035, 1, 1)),
    st.integers(1, 14),
    st.sampled_from(["days", "working_days", "weeks", "months"]),
)
def test_the_last_day_in_time_is_in_time_and_the_next_is_not(target, count, unit):
    lead = Lead(count, unit)
    last = lead.before(target, "BW")
    assert lead.after(last, "BW") <= target < lead.after(last + timedelta(days=1), "BW")
    assert parse_lead(str(lead)) == lead


@pytest.mark.parametrize(
    ("kw", "flow", "meter"),
    [(300, "8.60", "10"), (650, "18.63", "15"), (15, "0.43", "0.6"), (102, "2.92", "3.5")],
)
def test_flow_and_meter_at_30_kelvin(kw, flow, meter):
    sized = sizing.size([sizing.Load("", D(kw), D(30))])
    assert (sized.flow, sized.meter.nominal) == (D(flow), D(meter))


def assess(rules, code, **changes):
    return tab.assess(Answers(DESIGN | changes), rules[code].conditions())


def test_circuits_are_summed_each_at_its_own_spread(rules):
    hot_water = {"use_2": "hot_water", "kw_2": "45", "supply_2": "60", "return_2": "18"}
    sized = assess(rules, BERLIN, kw_1="170", **hot_water).sizing
    # 170 / (1.163 × 68) + 45 / (1.163 × 90)
    assert [load.flow for load in sized.loads] == [D("2.15"), D("0.43")]
    assert (sized.flow, sized.meter.nominal) == (D("2.58"), D("2.5"))
    too_large = assess(rules, KEHL, kw_1="900", capacity_kw="900")
    assert too_large.sizing.meter is None
    assert "25,80 m³/h muss der Zähler einzeln" in too_large.findings[0].text


def test_kehls_spread_disagrees_with_its_temperatures(rules):
    result = assess(rules, KEHL, kw_1="300", capacity_kw="300")
    (remark,) = result.findings
    assert "30 K" in remark.text and "40/30 °C ergeben aber 10 K" in remark.text
    assert (remark.is_breach, result.sizing.flow) == (False, D("8.60"))


_HOT = {"use_2": "hot_water", "kw_2": "10", "supply_2": "60", "return_2": "30"}
_AIR = {"use_2": "ventilation", "kw_2": "5", "supply_2": "38", "return_2": "24"}
_BREACHES = [
    (HANAU, {"supply_1": "70", "return_1": "50"}, "Rücklauf höchstens 45 °C."),
    (HANAU, _HOT, "Rücklauf bei Warmwasserzapfung höchstens 25 °C."),
    (HANAU, {"hot_water_system": "storage"}, "Speicher mit Heizschlange sind nicht zulässig."),
    (HANAU, {"connection": "direct"}, "Nur indirekte Anschlüsse."),
    (HANAU, {"pressure_class": "5,5"}, "Station mindestens PN 6."),
    (HANAU, {"approach": "3"}, "Grädigkeit höchstens 2 K."),
    (HANAU, {"station_drop": "0,6"}, "Das Netz sichert nur 0,5 bar Differenzdruck zu."),
    (HANAU, {"safety_valve": "10"}, "Die Hausanlage verträgt 6 bar."),
    (KEHL, {"hot_water_system": "storage"}, "sind nur nach Vereinbarung zulässig."),
    (KEHL, {"connection": "direct", "permitted_pressure": "16"}, "Heizungen nur indirekt."),
    (KEHL, _AIR, "Kein Warmwasservorrang zusammen mit einer Lüftung."),
    (KEHL, {"controller_make": "Danfoss ECL 210"}, "Schneid MR 12 oder aqotec RM 360."),
    (KEHL, {"closing_pressure": "4"}, "Der Differenzdruck kann 5 bar erreichen."),
    (BERLIN, {"supply_1": "70", "return_1": "51"}, "höchstens 40 °C, keinesfalls über 50 °C."),
    ("berlin-sportforum", {"supply_1": "90", "return_1": "71"}, "Rücklauf höchstens 70 °C."),
]


def test_each_breach_is_flagged_with_its_rule(rules):
    for code in rules:
        assert assess(rules, code).breaches == []
    for code, changes, rule in _BREACHES:
        (breach,) = assess(rules, code, **changes).breaches
        assert breach.rule.endswith(rule)


def test_what_needs_a_look_but_no_exception(rules):
    for code, changes, words in (
        (BERLIN, {"supply_1": "70", "return_1": "45"}, "45 °C zu warm"),
        (HANAU, {"supply_1": "70", "return_1": "45"}, "im Netz 47 °C"),
        (HANAU, {"station_make": "Eigenbau"}, "nicht auf der Liste"),
    ):
        (finding,) = assess(rules, code, **changes).findings
        assert words in finding.text and not finding.is_breach
    assert not assess(rules, KEHL, controller_make="danfoss ECL Comfort310").breaches
    assert tab.assess(Answers({}), rules[HANAU].conditions()) == tab.Assessment((), None)


def test_rooms(rules):
    def faults(code, dwellings, checklist=(), **room):
        return list(shortcomings(Room(**room), rules[code].conditions(), checklist, dwellings))

    assert faults(BERLIN, 30, height=D(2), width=D("3.5"), length=D("2.5")) == []
    assert faults(BERLIN, 4, ["Lüftung"], height=D("1.9"), width=D(3), length=D(3)) == [
        "Der Raum muss mindestens 2 m hoch sein.",
        "Der Raum muss mindestens 2,5 × 3,5 m groß sein.",
        "Es fehlt: Lüftung.",
    ]
    assert faults(KEHL, 5, temperature=D(30)) == []
    assert len(faults(KEHL, 6, temperature=D(31))) == 2


def test_the_contribution_is_a_share_of_at_most_70_percent():
    assert CostShare(D(240_000), D(900), D(15)).amount() == D("2800.00")
    with pytest.raises(Refused, match="höchstens 70 %"):
        CostShare(D(240_000), D(900), D(15), D("70.1")).amount()
    with pytest.raises(Refused, match="einschließen"):
        CostShare(D(240_000), D(10), D(15)).amount()


def test_loading_again_keeps_what_staff_changed(rules):
    assert len(rules) == 4
    Rulebook.objects.update(application_lead="1 Tag")
    examples.load()
    assert set(Rulebook.objects.values_list("application_lead", flat=True)) == {"1 Tag"}
