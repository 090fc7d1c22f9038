"""Where the example networks' forms and rules follow their technical conditions."""

from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from commissioning import examples as example_rules
from commissioning.engine import tab
from commissioning.engine.questions import Answers
from commissioning.engine.sheets import INSTALLERS_SIGNATURE
from commissioning.engine.steps import Step
from commissioning.forms.sheets import field_name
from commissioning.models import Rulebook
from commissioning.operations.protocols import sign_protocol
from commissioning.queries.readiness import protocol_warnings
from commissioning.queries.standing import Standing
from core.errors import Refused
from tests.commissioning.factories import (
    APPLICATION,
    DESIGN,
    NOW,
    PDF,
    make_case,
    make_network_with_rules,
    make_report,
    make_token,
)

pytestmark = pytest.mark.django_db

HOT_WATER = {"use_2": "hot_water", "kw_2": "30", "supply_2": "60", "return_2": "20"}


def rules_of(code):
    return Rulebook.objects.get(network__code=code)


def test_hot_water_has_its_own_spread_in_hanau_and_none_in_kehl(examples):
    design = Answers(DESIGN | HOT_WATER)
    hanau = tab.assess(design, rules_of("hanau-pioneer").conditions()).sizing
    # 15 kW at 25 K, 30 kW at 45 K
    assert [load.flow for load in hanau.loads] == [Decimal("0.52"), Decimal("0.57")]
    kehl = tab.assess(design, rules_of("kehl-huehnerbund").conditions()).sizing
    assert kehl.flow == Decimal("0.43")  # the contract's 15 kW at 30 K


def test_stored_example_rules_are_corrected_unless_staff_changed_them(examples):
    Rulebook.objects.update(flow_by_capacity=False)
    Rulebook.objects.filter(network__code="berlin-fernwaerme").update(room_checklist="Besenrein")
    example_rules.load()
    assert rules_of("kehl-huehnerbund").flow_by_capacity
    assert rules_of("berlin-fernwaerme").room_checklist == "Besenrein"
    assert (
        rules_of("hanau-pioneer").documents(Step.APPLICATION)["Protokoll der Druckprobe"] is False
    )


def test_a_circuits_safeguards_must_fit_each_other():
    design = Answers(DESIGN | {"cutoff_1": "30", "relief_1": "10", "class_1": "6"})
    assert len(tab.assess(design, tab.Conditions()).breaches) == 2


def test_the_applicant_hands_in_the_application_only_with_the_installers_signature(client):
    case = make_case(Step.APPLICATION)
    url = reverse(
        "commissioning:public-sheet", args=[make_token(case, "applicant"), "inbetriebnahme"]
    )
    answers = APPLICATION | {"wanted_on": "15.08.2025"}
    assert "unterschreibt Ihr Fachbetrieb" in client.post(url, answers).text
    assert Step.APPLICATION not in Standing(case).done
    scan = {field_name("file", INSTALLERS_SIGNATURE): SimpleUploadedFile("antrag.pdf", PDF)}
    client.post(url, answers | scan)
    assert Step.APPLICATION in Standing(case).done


def test_the_protocol_keeps_what_was_measured_and_warns():
    case = make_case(network=make_network_with_rules(return_limit=40, spread=30))
    appointment = Standing(case).appointment
    measured = {"supply_temperature": Decimal(75), "set_flow": Decimal("0.5"), "seals": "P 17"}
    with pytest.raises(Refused, match="nicht wärmer"):
        report = make_report(case, return_temperature=Decimal(80), **measured)
        sign_protocol(appointment, report, **NOW)
    report = make_report(case, return_temperature=Decimal(44), **measured)
    protocol = sign_protocol(appointment, report, **NOW)
    assert (protocol.return_temperature, protocol.set_flow, protocol.seals) == (
        44,
        Decimal("0.5"),
        "P 17",
    )
    meter, warm, flow = protocol_warnings(Standing(case), report)
    assert "fernablesbar" in meter and "44 °C" in warm and "0,43 m³/h" in flow
