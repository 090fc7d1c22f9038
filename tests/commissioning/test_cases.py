"""From the offer to the protocol, and what follows from it."""

import threading
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal as D

import pytest
from django.db import IntegrityError, connection, transaction

from billing.instalments.queries import current_plan
from billing.invoices.operations import discard, issue
from billing.models import Invoice
from commissioning.engine.checks import BONDING, NotFitForService
from commissioning.engine.contribution import CostShare
from commissioning.engine.lead_times import TooSoon
from commissioning.engine.steps import Step
from commissioning.models import Appointment, Case, Cost, Protocol
from commissioning.operations import building, offers, review, sheets
from commissioning.operations.progress import OutOfTurn
from commissioning.operations.protocols import AlreadySigned, close_defect, sign_protocol
from commissioning.queries import cases_of_customer
from commissioning.queries.readiness import hindrances
from commissioning.queries.standing import Standing
from commissioning.report import Signature
from contracts.operations import discard_draft, withdraw
from contracts.queries.finding import conditions_on
from core import documents, pdf
from core.errors import Refused
from core.models import Message
from meters.models import Installation, Meter
from networks.models import Network
from tariffs.models import Series
from tests.commissioning.factories import (
    EARLIER,
    NOW,
    THEN,
    TODAY,
    hand_in,
    make_case,
    make_network_with_rules,
    make_picture,
    make_report,
    make_terms,
    schedule,
)
from tests.contracts.factories import make_contract
from tests.meters.factories import make_installation
from tests.tariffs.factories import add_values

pytestmark = pytest.mark.django_db


def commission(case, **report):
    protocol = sign_protocol(Standing(case).appointment, make_report(case, **report), **NOW)
    case.refresh_from_db()
    return protocol


def lines_of(invoice):
    return [(line.label, line.net) for line in invoice.content.lines]


def test_success_installs_supplies_plans_and_bills():
    case = make_case(share=CostShare(D(240_000), D(900), D(15)), fee=D(80))
    assert not Invoice.objects.exists()
    commission(case)

    fitted = Installation.objects.get()
    assert (fitted.supply_point, fitted.installed_on) == (case.supply_point, TODAY)
    assert (fitted.meter.number, fitted.opening_value) == ("88001122", 7)
    assert (case.state, case.contract.state) == ("done", "in_supply")
    assert case.contract.supply_start == TODAY
    # (15 kW × 50 € + 18,000 kWh × 10 ct) × 1.19 / 12 = 252.88
    assert current_plan(case.contract).amount == 253
    invoice = Invoice.objects.get()
    assert [net for _, net in lines_of(invoice)] == [2800, 5000, 80]
    assert (invoice.is_draft, invoice.gross) == (True, D("9377.20"))

    subjects = Message.objects.filter(email="ida@example.org").order_by("pk")
    assert len(subjects) == len(Standing(case).plan) == 11
    assert subjects.last().subject == "Die Anlage ist in Betrieb (AN-00001)"
    assert Message.objects.filter(email="rohr@example.org").count() == 3
    (overview,) = cases_of_customer([case.customer_id])
    assert (overview.status, overview.steps[-1].done_on) == ("Abgeschlossen", TODAY)


def test_a_signed_protocol_is_final_and_counts_once():
    case = make_case()
    visit, report = Standing(case).appointment, make_report(case)
    first = sign_protocol(visit, report, **NOW)
    assert sign_protocol(visit, report, **NOW) == first
    with pytest.raises(AlreadySigned):
        sign_protocol(visit, replace(report, value=D(8)), **NOW)
    assert (Installation.objects.count(), Invoice.objects.count()) == (1, 1)
    for change in (lambda: Protocol.objects.update(remarks="x"), Protocol.objects.all().delete):
        with pytest.raises(IntegrityError), transaction.atomic():
            change()


@pytest.mark.django_db(transaction=True)
def test_two_submissions_at_once_count_once():
    case = make_case()
    pk, report, barrier, signed = (
        Standing(case).appointment.pk,
        make_report(case),
        threading.Barrier(2),
        [],
    )

    def send():
        visit = Appointment.objects.get(pk=pk)
        barrier.wait()
        signed.append(sign_protocol(visit, report, **NOW).pk)
        connection.close()

    threads = [threading.Thread(target=send) for _ in range(2)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert signed == [Protocol.objects.get().pk] * 2
    assert (Installation.objects.count(), Invoice.objects.count()) == (1, 1)


def test_what_bars_success():
    case = make_case()
    signed = make_report(case).signatures
    empty_pad = signed | {"customer": Signature("Ida", make_picture(drawn=False))}
    for report, message in (
        ({"faults": [BONDING]}, "Sicherheitsmangel.*Potentialausgleich"),
        ({"safety_defects": ["Ventil undicht"]}, "Sicherheitsmangel.*Ventil undicht"),
        ({"results": {}}, "Noch nicht geprüft"),
        ({"signatures": {"supplier": signed["supplier"]}}, "Unterschrift fehlt: Fachbetrieb"),
        ({"signatures": empty_pad}, "im Feld unterschreiben"),
        ({"photos": [b"\xff\xd8\xff broken"]}, "Foto ist beschädigt"),
        ({"meter": None}, "gehört ein Zähler"),
        ({"value": None}, "lesen Sie den Zähler ab"),
        ({"day": TODAY + timedelta(days=1)}, "Zukunft"),
        ({"outcome": "repeat"}, "den Grund"),
        ({"outcome": "repeat", "reason": "Niemand da"}, "neuen Termin"),
    ):
        with pytest.raises(Refused, match=message):
            commission(case, **report)
    assert not Protocol.objects.exists() and not Meter.objects.exists()


def test_a_failed_appointment_is_repeated_and_its_defects_are_checked_again():
    case = make_case()
    failure = {"outcome": "repeat", "reason": "Kein Potentialausgleich", "new_day": TODAY}
    commission(case, faults=[BONDING], safety_defects=["Ventil undicht"], **failure)
    assert [visit.state for visit in case.appointments.all()] == ["failed", "planned"]
    assert not Meter.objects.exists() and case.contract.supply_start is None
    assert Message.objects.filter(email="rohr@example.org", body__contains=BONDING).exists()

    with pytest.raises(NotFitForService, match="Ventil undicht"):
        commission(case, faults=["Ventil undicht"])
    commission(case, defects=["Dämmung lückenhaft"])
    (left,) = case.defects.filter(fixed_on=None)
    assert (case.state, left.text, left.due_on) == ("done", "Dämmung lückenhaft", date(2025, 6, 30))
    close_defect(left, day=TODAY, **NOW)
    assert not case.defects.filter(fixed_on=None).exists()


def test_major_defects_need_a_new_application_with_a_new_lead_time():
    case = make_case()
    commission(case, outcome="reapply", reason="Falsche Station")
    assert (case.stage, Standing(case).appointment) == (Step.APPLICATION, None)
    draft = Standing(case).sheets[Step.APPLICATION]
    assert draft.answers["installer"] == "Rohr & Sohn" and "declaration" not in draft.answers
    with pytest.raises(TooSoon, match=r"24\.06\.2025"):  # Corpus Christi in Hesse
        hand_in(case, Step.APPLICATION, today=TODAY, wanted_on="23.06.2025")
    hand_in(case, Step.APPLICATION, today=TODAY, waiver="Frostgefahr")
    schedule(case, today=TODAY)
    assert commission(case).outcome == "done"
    assert "Frostgefahr" in Standing(case).done[Step.APPLICATION].note


def test_the_indexed_contribution_is_worked_out_on_the_invoice_or_nothing_happens(examples):
    item = offers.TariffItem("IKZ", Cost.Kind.CONTRIBUTION, amount=D(10_000))
    network = Network.objects.get(code="berlin-fernwaerme")
    case = make_case(network=network, items=[item], connection_costs=None)
    mails = Message.objects.count()

    assert "GP-X008" in hindrances(Standing(case), TODAY)[0]
    with pytest.raises(Refused, match=r"Investitionskostenzuschuss.*GP-X008"):
        commission(case)
    case = Case.objects.get()
    assert (case.state, case.contract.state, case.stage) == ("open", "signed", Step.PROTOCOL)
    assert not (Meter.objects.exists() or Protocol.objects.exists() or Invoice.objects.exists())
    assert (Message.objects.count(), current_plan(case.contract)) == (mails, None)

    add_values(Series.objects.get(code="GP-X008"), {"2025-03": "117.0", "2025-04": "118.1"})
    commission(case)
    (line,) = Invoice.objects.get().content.lines
    assert line.net == D("10163.51")  # 10,000 × 118.1 / 116.2
    assert "118,1" in " ".join(line.workings) and "116,2" in " ".join(line.workings)

    add_values(Series.objects.get(code="GP-X008"), {"2025-05": "119.0"})
    discard(Invoice.objects.get(), actor=None)
    assert offers.bill_due_costs(case, **NOW).net == D("10240.96")


@pytest.mark.real_pdfs
def test_kehls_charges_fall_due_with_the_house_connection(examples):
    items = [
        offers.TariffItem("HAK", Cost.Kind.CONNECTION, amount=D(6200)),
        offers.TariffItem("BKZ", Cost.Kind.CONTRIBUTION, amount=D(1680)),
    ]
    network = Network.objects.get(code="kehl-huehnerbund")
    case = make_case(Step.OFFER, network=network)
    terms = {"items": items, "connection_costs": None, "fee": D(90)}
    with pytest.raises(Refused, match=r"übersteigt den zulässigen Anteil von 1\.050,00"):
        share = CostShare(D(100_000), D(1000), D(15))
        offers.make_offer(case, make_terms(case, share=share, **terms), **THEN)
    case = make_case(case=Case.objects.get(), **terms)

    offer = pdf.text(documents.read(documents.documents_of(case).get(kind="connection_offer")))
    for shown in ("(§ 9 AVB", "1.680,00", "(§ 10 AVB", "6.200,00", "9.484,30", "0,43 m³/h"):
        assert shown in offer
    built = issue(Invoice.objects.get(), **NOW)
    assert lines_of(built) == [("Baukostenzuschuss", 1680), ("Hausanschlusskosten", 6200)]

    protocol = commission(case, photos=[make_picture("JPEG")], remarks="<b>Schlüssel</b> im Tresor")
    assert [net for _, net in lines_of(Invoice.objects.drafts().get())] == [90]
    assert offers.bill_due_costs(case, **NOW) is None
    printed = pdf.text(documents.read(protocol.document))
    for shown in ("88001122", "7 kWh", BONDING, "Name customer", "<b>Schlüssel</b>", "Foto 1"):
        assert shown in printed


def test_steps_keep_their_order_and_happen_once():
    case = make_case(Step.OFFER)
    with pytest.raises(OutOfTurn, match=r"Zuvor.*Angebot"):
        hand_in(case, Step.APPLICATION)
    with pytest.raises(OutOfTurn, match=r"seit dem 02\.09\.2024 erledigt"):
        review.accept_request(case, **NOW)
    make_case(Step.ROOM, case=case)
    hand_in(case, Step.APPLICATION)
    schedule(case)
    with pytest.raises(OutOfTurn, match=r"Übergabe des Raums.*Bau des Hausanschlusses"):
        commission(case)


def test_a_network_can_do_without_steps():
    off = dict.fromkeys(("with_design", "with_room", "with_construction"), False)
    case = make_case(network=make_network_with_rules(**off))
    commission(case)
    assert (case.state, len(Standing(case).done)) == ("done", 7)


def test_a_design_with_a_breach_is_sent_back_or_gets_an_exception():
    case = make_case(Step.DESIGN, network=make_network_with_rules(coil_tanks="by_agreement"))
    hand_in(case, Step.DESIGN, hot_water_system="storage")
    with pytest.raises(Refused, match="Heizschlange"):
        review.approve_design(case, **NOW)
    sheets.send_back(case, Step.DESIGN, objection="Bitte Ladesystem", **NOW)
    assert case.stage == Step.DESIGN
    assert Message.objects.filter(body__contains="Bitte Ladesystem").exists()
    hand_in(case, Step.DESIGN, hot_water_system="storage")
    review.approve_design(case, exception="Bestandsspeicher.", **NOW)
    assert "Bestandsspeicher" in Standing(case).done[Step.CHECK].note
    assert [s.state for s in case.sheets.filter(step=Step.DESIGN)] == ["superseded", "submitted"]


def test_an_appointment_moves_only_with_notice_or_a_reason():
    case = make_case(network=make_network_with_rules(postponement_lead="1 Woche"))
    schedule(case, date(2025, 6, 20), today=date(2025, 6, 9))
    with pytest.raises(TooSoon, match=r"bis zum 13\.06\.2025"):
        schedule(case, date(2025, 6, 27), today=date(2025, 6, 14))
    schedule(case, date(2025, 6, 27), today=date(2025, 6, 14), waiver="Krankheit")
    assert [visit.state for visit in case.appointments.all()] == ["moved", "moved", "planned"]
    assert case.due_on == date(2025, 6, 27)


def test_a_new_offer_replaces_the_last_and_giving_up_frees_the_draft():
    case = make_case(Step.CONTRACT)
    draft = case.contract
    offers.make_offer(case, make_terms(case, connection_costs=D(4500)), **NOW)
    assert (case.contract, case.costs.get().net) == (draft, 4500)
    review.give_up(case, reason="Zu teuer", **NOW)
    discard_draft(draft, actor=None)
    assert (case.state, case.next_action) == ("closed", "")


def test_a_withdrawal_ends_the_case():
    case = make_case()
    withdraw(case.contract, sent_on=EARLIER, **THEN)
    assert (Case.objects.get().state, case.appointments.get().state) == ("closed", "cancelled")


def test_reinforcing_exchanges_the_meter_and_amends_the_capacity():
    contract = make_contract()
    point = contract.supply_point
    make_installation(supply_point=point, number="77")
    case = Case.objects.create(network=point.network)
    hand_in(case, Step.REQUEST, kind="reinforce")
    with pytest.raises(Refused, match="Abnahmestelle mit Vertrag"):
        review.accept_request(case, **THEN)
    review.accept_request(case, supply_point=point, **THEN)
    make_case(Step.CONTRACT, case=case, supply=None)
    offers.record_order(case, day=EARLIER, **THEN)
    building.finish_construction(case, day=EARLIER, **THEN)
    make_case(case=case)

    with pytest.raises(Refused, match=r"Zähler 77.*Ausbaustand"):
        commission(case)
    commission(case, closing_value=D(21_000))
    assert Installation.objects.get(meter__number="77").closing_value == 21_000
    assert conditions_on(contract, TODAY).capacity_kw == 15
    assert conditions_on(contract, TODAY - timedelta(days=1)).capacity_kw == 10
    assert lines_of(Invoice.objects.get()) == [("Verstärkung des Hausanschlusses", 5000)]
