from datetime import date

import pytest
from django.urls import reverse

from billing.runs.operations import bill_contract
from contracts import operations
from contracts.operations import Ground, Notice, Succession
from contracts.operations.amendments import revoke_event
from contracts.operations.corrections import correct_contract
from core.jobs import run_pending
from core.models import Message
from core.streets import place_key
from customers.addresses import Address, parse_address
from customers.models import Customer, Move
from customers.moves import apply_due_moves, settle_address
from customers.operations import save_customer
from customers.queries import not_to_be_dunned, unreachable
from tests.billing.factories import make_billable
from tests.contracts.factories import make_contract
from tests.customers.factories import make_customer
from tests.networks.factories import make_supply_point
from tests.portal.factories import make_request
from tests.workflows.post import going_out, tasks, text_of, write
from workflows.customer_change.operations import change_customer
from workflows.requests.models import CustomerRequest

pytestmark = pytest.mark.django_db
D = date.fromisoformat
LAST, TODAY = D("2024-12-31"), D("2025-01-10")
NOW = {"today": TODAY, "actor": None}
NEW = Address("Neuer Weg 5", "12345", "Neustadt")
TO_NEW, TO_OLD = (
    ["Paul Alt", "Neuer Weg 5", "12345 Neustadt"],
    ["Paul Alt", "Hauptstr. 7", "79999 Musterau"],
)
BUYER = {"name": "Nora Neu", "street": "Hauptstraße 7", "postcode": "79999", "city": "Musterau"}
SALE = BUYER | {"last_day": "31.12.2024", "told_on": "10.01.2025", "role": "owner"}
SALE["reading_kind"] = "staff"


@pytest.fixture
def contract():
    place = {"postcode": "79999", "city": "Musterau"}
    return make_billable(
        customer=make_customer(name="Paul Alt", street="Hauptstr. 7", **place),
        supply_point=make_supply_point(street="Hauptstraße 7", **place),
    )


def sell(contract, forwarding=None, *, last_day=LAST, today=TODAY):
    sale = Succession(make_customer(), last_day, told_on=today, forwarding=forwarding)
    change_customer(contract, sale, readings={}, today=today, actor=None)


def final_bill(contract, today=TODAY):
    run = bill_contract(contract, today=today, actor=None, issue=True)
    run_pending()
    return run.invoices.issued().get()


def to_seller(contract):
    own = Message.objects.filter(customer_id=contract.customer_id).order_by("pk")
    return [going_out().get(message.key, message.state) for message in own]


def address(contract):
    return Customer.objects.get(pk=contract.customer_id).address


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Neuer Weg 5, 12345 Neustadt", NEW),
        ("Neuer  Weg 5\nD-12345 Neustadt\nDeutschland", NEW),
        ("Neuer Weg 5 12345 Neustadt.", NEW),
        ("Postfach 10203, 12345 Neustadt", Address("Postfach 10203", "12345", "Neustadt")),
        ("Rue Haute 3, 75001 Paris, Frankreich", None),
        ("Ring 1, 1010 Wien", None),
        ("bei meiner Tochter", None),
    ],
)
def test_an_address_is_read_from_a_line_or_left_to_staff(text, expected):
    assert parse_address(text) == expected


def test_spellings_of_one_house_are_one_place():
    assert place_key("Mühlen-Straße 7 a", "79999") == place_key("muehlenstr. 7A", "79999")
    assert place_key("Mühlenstraße 7", "79999") != place_key("Mühlenstraße 7a", "79999")


def test_confirmation_final_bill_and_waiting_letters_go_to_the_new_address(contract):
    write(contract, "waits", day=TODAY)
    sell(contract, NEW)
    assert final_bill(contract).content.buyer.invoice_address.street == "Neuer Weg 5"
    assert to_seller(contract) == [TO_NEW] * 3


@pytest.mark.real_pdfs
def test_a_move_that_is_ahead_counts_from_the_last_day(contract):
    sell(contract, NEW, today=D("2024-11-01"))
    assert to_seller(contract) == [TO_OLD]
    key = Message.objects.get(customer_id=contract.customer_id).key
    assert "neue Anschrift: Neuer Weg 5, 12345 Neustadt." in text_of(key)
    Message.objects.update(state="printed")
    apply_due_moves(D("2024-12-30"))
    assert address(contract) == "Hauptstr. 7, 79999 Musterau"
    assert final_bill(contract, LAST).content.buyer.invoice_address.street == "Neuer Weg 5"


def test_without_an_address_the_bill_is_issued_and_its_letter_waits(contract, office, staff):
    sell(contract)
    final_bill(contract)
    assert to_seller(contract) == ["held", "held"]
    assert list(unreachable()) == [contract.customer]
    url = tasks(staff, TODAY)["Neue Anschrift klären: Paul Alt"]
    assert "entweder" in office.post(url).text
    same = {"forwarding_street": "Hauptstraße 7", "forwarding_postcode": "79999"}
    assert "verlässt" in office.post(url, same | {"forwarding_city": "Musterau"}).text
    office.post(url, {f"forwarding_{n}": getattr(NEW, n) for n in ("street", "postcode", "city")})
    assert to_seller(contract) == [TO_NEW, TO_NEW]
    assert "Neue Anschrift klären: Paul Alt" not in tasks(staff, TODAY)


def test_an_address_that_is_still_right_frees_the_post_and_leaves_time_to_pay(contract):
    sell(contract)
    settle_address(contract.customer, None, **NOW)
    assert to_seller(contract) == [TO_OLD]
    assert not_to_be_dunned(D("2025-01-31")) and not not_to_be_dunned(D("2025-02-01"))


def test_editing_the_customer_answers_the_question_only_with_another_address(contract):
    sell(contract)
    customer = Customer.objects.get(pk=contract.customer_id)
    customer.phone = "0123"
    save_customer(customer)
    assert to_seller(contract) == ["held"]
    customer.street, customer.postcode, customer.city = NEW.street, NEW.postcode, NEW.city
    save_customer(customer)
    assert to_seller(contract) == [TO_NEW]


@pytest.mark.parametrize("case", ["lives elsewhere", "gets e-mail", "keeps a flat", "just ends"])
def test_plain_cases_need_no_clerk(contract, staff, case):
    customer = contract.customer
    if case == "lives elsewhere":
        customer.street = "Villenweg 1"
    elif case == "gets e-mail":
        customer.delivery, customer.email, customer.email_consent_on = "email", "p@a.example", LAST
    elif case == "keeps a flat":
        flat = make_supply_point(street="Hauptstraße 7", postcode="79999")
        make_contract(customer=customer, supply_point=flat)
    customer.save()
    if case == "just ends":
        operations.record_notice(contract, Notice(LAST, ground=Ground.CAUSE, note="Abriss"), **NOW)
    else:
        sell(contract)
    final_bill(contract)
    assert "held" not in to_seller(contract) and not unreachable()
    assert "Neue Anschrift klären: Paul Alt" not in tasks(staff, TODAY)


@pytest.mark.parametrize("forwarding", [NEW, None])
def test_taking_back_a_tenants_notice_takes_back_the_move(contract, forwarding):
    contract.role = "tenant"
    contract.save()
    write(contract, "waits", day=TODAY)
    notice = Notice(D("2024-10-31"), ground=Ground.TENANT, forwarding=forwarding)
    event = operations.record_notice(contract, notice, **NOW)
    assert to_seller(contract) == [TO_NEW if forwarding else "held"] * 2
    revoke_event(event, reason="Falscher Vertrag", **NOW)
    assert to_seller(contract) == [TO_OLD, "withdrawn"]
    assert not Move.objects.exists()


def test_the_move_follows_a_corrected_last_day(contract):
    notice = Notice(LAST, ground=Ground.CAUSE, note="Abriss", forwarding=NEW)
    operations.record_notice(contract, notice, **NOW)
    correct_contract(contract, {"supply_end": D("2025-01-31")}, today=TODAY)
    assert address(contract) == "Hauptstr. 7, 79999 Musterau"
    apply_due_moves(D("2025-01-31"))
    assert address(contract) == str(NEW)


def test_half_an_address_changes_nothing(contract, office):
    page = office.post(f"/vertraege/{contract.pk}/kundenwechsel/", SALE | {"forwarding_city": "X"})
    assert "gehören Straße, PLZ und Ort" in page.text
    assert Customer.objects.count() == 1


def test_the_address_from_the_portal_is_applied_with_the_request(contract, office):
    request = make_request(contract, kind="move", forwarding_address=str(NEW))
    url = f"/anliegen/{request.pk}/kundenwechsel/"
    assert office.get(url).context["form"]["forwarding_postcode"].value() == "12345"
    assert office.post(url, SALE).status_code == 302
    assert address(contract) == str(NEW)


def test_a_stated_address_that_cannot_be_read_is_not_lost(contract, office):
    request = make_request(contract, kind="move", forwarding_address="Ring 1, 1010 Wien")
    page = office.post(f"/anliegen/{request.pk}/kundenwechsel/", SALE)
    assert "gehören Straße, PLZ und Ort" in page.text and "Ring 1, 1010 Wien" in page.text


def test_a_public_notice_carries_the_new_address(contract, client, office):
    stated = {"sender_name": "Paul Alt", "sender_email": "p@a.example", "stated_contract": "Haus"}
    url = reverse("portal:public-cancel", args=[contract.supplier.code])
    client.post(url, stated | {"ground": "cause", "forwarding_address": str(NEW)})
    request = CustomerRequest.objects.get()
    office.post(f"/anliegen/{request.pk}/vertrag/", {"contract": contract.number})
    notice = {"by": "customer", "ground": "cause", "in_writing": "on", "note": "Abriss"}
    office.post(f"/anliegen/{request.pk}/kuendigung/", notice | {"received_on": "31.12.2024"})
    assert address(contract) == str(NEW)
