from datetime import date
from decimal import Decimal
from io import BytesIO

from PIL import Image, ImageDraw

from commissioning.engine import checks
from commissioning.engine.questions import Answers
from commissioning.engine.room import Room
from commissioning.engine.steps import Step
from commissioning.models import Appointment, Case, Rulebook
from commissioning.models.rulebooks import lines
from commissioning.operations import appointments, building, links, offers, review, sheets
from commissioning.operations.progress import Author
from commissioning.queries.standing import Standing
from commissioning.report import Report, Signature
from contracts.operations import sign
from meters.installations.operations import NewMeter
from tests.tariffs.factories import make_tariff

TODAY = date(2025, 6, 16)
EARLIER = date(2024, 9, 2)
NOW = {"today": TODAY, "actor": None}
THEN = {"today": EARLIER, "actor": None}
PDF = b"%PDF-1.4 invented"

REQUEST = {
    "kind": "new",
    "building_start": "01.10.2025",
    "street": "Quellenweg 7",
    "postcode": "01234",
    "city": "Musterstadt",
    "parcel": "17/4",
    "applicant": "Ida Lindner",
    "applicant_kind": "consumer",
    "applicant_street": "Altgasse 3",
    "applicant_postcode": "01235",
    "applicant_city": "Nebenort",
    "email": "ida@example.org",
    "is_owner": "yes",
    "building_type": "Einfamilienhaus",
    "dwellings": "1",
    "heated_area": "140,5",
    "heating_kw": "15",
    "circuits": "1",
    "own_earthworks": "no",
    "cellar": "yes",
}
DESIGN = {
    "connection": "indirect",
    "wanted_on": "16.06.2025",
    "capacity_kw": "15",
    "use_1": "heating",
    "kw_1": "15",
    "supply_1": "35",
    "return_1": "25",
    "permitted_temperature": "90",
    "permitted_pressure": "6",
    "safety_valve": "3",
    "hot_water_system": "flow",
    "hot_water_mode": "priority",
    "station_make": "PEWO",
    "controller_make": "Schneid MR12",
    "pressure_class": "16",
}
APPLICATION = {
    "site": "Quellenweg 7, Keller",
    "partner": "Ida Lindner",
    "applicant": "Ida Lindner",
    "installer": "Rohr & Sohn",
    "installer_address": "Werkhof 1, Musterstadt",
    "installer_person": "Udo Rohr",
    "qualification": "Meister, Handwerksrolle 4711",
    "installer_email": "rohr@example.org",
    "pressure_test_on": "02.09.2024",
    "flushed_on": "02.09.2024",
    "wanted_on": "16.06.2025",
    "declaration": "on",
}
ANSWERS = {Step.REQUEST: REQUEST, Step.DESIGN: DESIGN, Step.APPLICATION: APPLICATION}


def make_network_with_rules(**rules):
    """With a plain tariff: 50 €/kW a year and 10 ct/kWh."""
    network = make_tariff().network
    if rules:
        Rulebook.objects.create(network=network, **rules)
    return network


def hand_in(case, step, *, today=EARLIER, waiver="", **changes):
    paper = sheets.Paper(today, documents_seen=True, waiver=waiver)
    answers = Answers(ANSWERS[step] | changes)
    return sheets.submit(case, step, answers, author=Author(None), today=today, paper=paper)


def make_terms(case, **overrides):
    supply = offers.Supply(case.network.tariffs.get(), TODAY, expected_kwh=18_000)
    values = {"capacity_kw": Decimal(15), "supply": supply, "connection_costs": Decimal(5000)}
    return offers.Terms(TODAY, **values | overrides)


def make_case(until=Step.PROTOCOL, *, network=None, case=None, **terms):
    """A case whose next step is `until`. All before it happened on EARLIER, with today in view."""
    case = case or Case.objects.create(network=network or make_network_with_rules())
    for step in (standing := Standing(case)).plan:
        if step.key == until:
            break
        if step.key in standing.done:
            continue
        if step.is_own:
            building.confirm_own_step(case, step.label, day=EARLIER, **THEN)
        elif step.key in ANSWERS:
            hand_in(case, step.key)
        elif step.key == Step.OFFER:
            offers.make_offer(case, make_terms(case, **terms), **THEN)
        else:
            _DO[step.key](case)
    case.refresh_from_db()
    return case


def _accept_room(case):
    present = lines(Standing(case).rules.room_checklist)
    room = Room(Decimal("2.2"), Decimal(3), Decimal(4), Decimal(18), present=present)
    building.accept_room(case, room, day=EARLIER, **THEN)


def schedule(case, day=TODAY, *, today=EARLIER, waiver=""):
    visit = Appointment(day=day, technician="Olaf Winter", installer="Rohr & Sohn", maker="PEWO")
    return appointments.schedule(case, visit, waiver=waiver, today=today, actor=None)


_DO = {
    Step.REVIEW: lambda case: review.accept_request(case, **THEN),
    Step.CHECK: lambda case: review.approve_design(case, **THEN),
    Step.CONTRACT: lambda case: sign(case.contract, signed_on=EARLIER, **THEN),
    Step.ROOM: _accept_room,
    Step.CONSTRUCTION: lambda case: building.finish_construction(case, day=EARLIER, **THEN),
    Step.APPOINTMENT: schedule,
}


def make_token(case, role="installer", valid_until=date(2025, 9, 1), email=""):
    return links.issue_link(
        case, role=role, name="Rohr & Sohn", email=email, valid_until=valid_until, **NOW
    )


def make_picture(kind="PNG", *, drawn=True):
    image, saved = Image.new("RGB", (300, 100), "white"), BytesIO()
    if drawn:
        ImageDraw.Draw(image).line([(10, 80), (120, 20), (280, 70)], fill="navy", width=3)
    image.save(saved, kind)
    return saved.getvalue()


def make_report(case, *, faults=(), **overrides):
    """A successful commissioning today. `faults` are the points with a defect."""
    results = {check.label: checks.OK for check in Standing(case).checklist()}
    values = {
        "day": TODAY,
        "outcome": "done",
        "results": results | dict.fromkeys(faults, checks.DEFECT),
        "signatures": {role: Signature(f"Name {role}", make_picture()) for role in checks.SIGNERS},
        "meter": NewMeter("88001122", "kWh", size=Decimal("1.5")),
        "value": Decimal(7),
    }
    return Report(**values | overrides)
