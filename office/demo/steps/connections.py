"""Invented connection cases, from a fresh request to a failed first appointment."""

from datetime import date, time, timedelta
from decimal import Decimal
from io import BytesIO
from typing import Any

from commissioning.engine import checks
from commissioning.engine.questions import Answers, as_text
from commissioning.engine.room import Room
from commissioning.engine.steps import Kind, Step
from commissioning.models import Appointment, Case, Cost, Protocol
from commissioning.models.rulebooks import lines
from commissioning.operations import appointments, building, offers, review, sheets, shutdowns
from commissioning.operations.progress import Author
from commissioning.operations.protocols import sign_protocol
from commissioning.queries.standing import Standing
from commissioning.report import Report, Signature
from contracts.models import Contract
from contracts.operations import sign
from networks.models import Network
from office.demo import people
from office.demo.stage import Demo

_INSTALLER = "Heizungsbau Funke GmbH"


def connect_houses(demo: Demo) -> None:
    networks = list(Network.objects.filter(rulebook__isnull=False).order_by("code"))
    strict = next(one for one in networks if one.rulebook.coil_tanks == "never")
    quick = next(one for one in networks if one.rulebook.controller_makes)

    _request(demo, networks[0], "Am Neubaufeld 2", days_ago=1)
    _accept(demo, _request(demo, networks[1], "Am Neubaufeld 4", days_ago=30), days_ago=25)

    too_warm = _request(demo, strict, "Am Neubaufeld 6", days_ago=21)
    _accept(demo, too_warm, days_ago=18)
    _design(demo, too_warm, days_ago=3, supply_1=70, return_1=50, hot_water_system="storage")

    ready_for_an_offer = _request(demo, quick, "Am Neubaufeld 8", days_ago=40)
    _accept(demo, ready_for_an_offer, days_ago=36)
    _design(demo, ready_for_an_offer, days_ago=12)
    review.approve_design(ready_for_an_offer, **_on(demo, 5))

    _fail_on_bonding(demo, _build(demo, quick))
    for contract in Contract.objects.filter(pk__in=demo.contract_ids[-1:]):
        order = shutdowns.Order(Kind.PAUSE, demo.today, demo.today + timedelta(days=9))
        case = shutdowns.open_order(contract, order, **_on(demo, 0))
        visit = Appointment(day=order.wanted_on, time=time(13, 30), technician="Olaf Winter")
        appointments.schedule(case, visit, **_on(demo, 0))


def _on(demo: Demo, days_ago: int) -> dict[str, Any]:
    return {"today": demo.today - timedelta(days=days_ago), "actor": demo.clerk}


def _hand_in(demo: Demo, case: Case, step: Step, days_ago: int, **answers: object) -> None:
    day = demo.today - timedelta(days=days_ago)
    texts = Answers({name: as_text(value) for name, value in answers.items()})
    paper = sheets.Paper(day, documents_seen=True)
    sheets.submit(case, step, texts, author=Author(demo.clerk), today=day, paper=paper)


def _request(demo: Demo, network: Network, street: str, *, days_ago: int) -> Case:
    case, supplier = Case.objects.create(network=network), network.supplier
    place = {"street": street, "postcode": supplier.postcode, "city": supplier.city}
    answers = {
        **place,
        **{f"applicant_{name}": value for name, value in place.items()},
        "kind": Kind.NEW,
        "building_start": demo.today + timedelta(days=75 - days_ago),
        "parcel": f"{200 + case.pk}/3",
        "applicant": people.person(demo.rng),
        "applicant_kind": "consumer",
        "email": f"bauherr{case.pk}@example.org",
        "is_owner": "yes",
        "building_type": "Einfamilienhaus",
        "dwellings": 1,
        "heated_area": 160,
        "heating_kw": 12,
        "circuits": 1,
        "own_earthworks": "no",
        "cellar": "yes",
    }
    _hand_in(demo, case, Step.REQUEST, days_ago, **answers)
    return case


def _accept(demo: Demo, case: Case, *, days_ago: int) -> None:
    review.accept_request(case, **_on(demo, days_ago))


def _design(demo: Demo, case: Case, *, days_ago: int, **changes: object) -> None:
    answers = {
        "connection": "indirect",
        "wanted_on": demo.today + timedelta(days=120),
        "capacity_kw": 12,
        **{"use_1": "heating", "kw_1": 12, "supply_1": 35, "return_1": 25},
        **{"permitted_temperature": 90, "permitted_pressure": 6, "safety_valve": 3},
        **{"hot_water_system": "flow", "hot_water_mode": "priority"},
        **{"station_make": "Danfoss", "controller_make": "Danfoss ECL 310", "pressure_class": 16},
    }
    _hand_in(demo, case, Step.DESIGN, days_ago, **(answers | changes))


def _build(demo: Demo, network: Network) -> Case:
    def ago(days: int) -> date:
        return demo.today - timedelta(days=days)

    case = _request(demo, network, "Am Neubaufeld 10", days_ago=150)
    _accept(demo, case, days_ago=146)
    _design(demo, case, days_ago=130)
    review.approve_design(case, **_on(demo, 125))
    tariff = network.tariffs.earliest("pk")
    items = [
        offers.TariffItem(
            one.code,
            Cost.Kind.CONTRIBUTION if one.base else Cost.Kind.CONNECTION,
            amount=one.base or Decimal(6400),
        )
        for one in tariff.version_on(demo.today).terms.once
    ]
    supply = offers.Supply(tariff, demo.today + timedelta(days=7), expected_kwh=14_000)
    terms = offers.Terms(ago(80), Decimal(12), supply, items, fee=Decimal(95))
    offers.make_offer(case, terms, **_on(demo, 120))
    assert case.contract
    sign(case.contract, signed_on=ago(100), **_on(demo, 100))
    room = Room(temperature=Decimal(16), present=lines(network.rulebook.room_checklist))
    building.accept_room(case, room, day=ago(50), **_on(demo, 50))
    building.finish_construction(case, day=ago(35), **_on(demo, 35))
    answers = {
        **dict.fromkeys(("partner", "applicant"), case.applicant),
        **dict.fromkeys(("pressure_test_on", "flushed_on"), ago(32)),
        "site": f"{case.address}, Keller",
        "installer": _INSTALLER,
        "installer_address": "Gewerbering 5, Musterstadt",
        "installer_person": "Marek Funke",
        "qualification": "Installateur- und Heizungsbauermeister",
        "wanted_on": ago(2),
        "declaration": True,
    }
    _hand_in(demo, case, Step.APPLICATION, 30, **answers)
    return case


def _fail_on_bonding(demo: Demo, case: Case) -> None:
    day = demo.today - timedelta(days=2)
    visit = Appointment(day=day, time=time(9), technician="Olaf Winter", installer=_INSTALLER)
    appointments.schedule(case, visit, **_on(demo, 28))
    results = {check.label: checks.OK for check in Standing(case).checklist()}
    report = Report(
        day,
        Protocol.Outcome.REPEAT,
        results | {checks.BONDING: checks.DEFECT},
        {"supplier": Signature("Olaf Winter", _scribble())},
        reason="Die Station ist nicht mit dem Potentialausgleich verbunden.",
        new_day=demo.today,
    )
    sign_protocol(visit, report, **_on(demo, 2))


def _scribble() -> bytes:
    from PIL import Image, ImageDraw

    image, saved = Image.new("RGBA", (700, 260)), BytesIO()
    stroke = [(60 + 28 * n, 130 + (-1) ** n * (70 - 3 * n)) for n in range(20)]
    ImageDraw.Draw(image).line(stroke, fill="#14305a", width=4, joint="curve")
    image.save(saved, "PNG")
    return saved.getvalue()
