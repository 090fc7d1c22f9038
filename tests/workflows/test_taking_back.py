"""A change of customer on the wrong contract, person or day, and other events entered in error.

A year costs 500 € and 10 ct a kWh, plus 19 %. Every house pays 250 € on the 15th.
"""

from datetime import date
from decimal import Decimal as D

import pytest
from django.urls import reverse

from billing.account.checks import account_faults
from billing.account.queries import balance
from billing.instalments.booking import book_due
from billing.invoices.models import Invoice
from billing.invoices.operations import issue
from billing.invoices.queries import awaiting_rebill
from billing.one_offs.operations import add_line
from billing.runs.models import Outcome
from contracts import operations
from contracts.models import AgreedPrice, Contract, Event
from contracts.operations import Changes, Notice, Succession
from contracts.operations.agreed_end import end_by_agreement
from contracts.operations.corrections import correct_contract
from contracts.providers import TakeBack
from contracts.queries.finding import conditions_on
from core.errors import Refused
from core.jobs import run_pending
from core.models import Message, User
from customers.addresses import Address
from customers.mandates import operations as mandates
from meters.models import Reading
from payments.checks import bank_faults
from payments.debits import notices
from portal.scope import own
from tests.billing.accounts import annual_bill, book_instalments, make_account, pay, pay_each
from tests.browsing import open_form
from tests.customers.factories import make_customer
from tests.customers.mandates import make_mandate
from tests.meters.factories import make_reading
from tests.mishaps.stories import collect, payable, refund, to_debit, to_refund
from tests.networks.factories import make_supply_point
from tests.portal.factories import make_login
from tests.workflows.post import text_of
from workflows.customer_change.corrections import Correction, correct_change
from workflows.customer_change.operations import change_customer
from workflows.mistakes.events import consequences, take_back

JUNE_30, MAY_31, ENTERED, FOUND = (date(2025, *d) for d in ((6, 30), (5, 31), (7, 5), (9, 20)))
NOW = {"today": FOUND, "actor": None}
SEASIDE = Address("Seestraße 1", "18055", "Rostock")


@pytest.fixture(autouse=True)
def _sound_accounts(db):
    yield
    assert [*account_faults(), *bank_faults()] == []


@pytest.fixture
def clerk(office, time_machine):
    time_machine.move_to(f"{FOUND} 09:00Z")
    office.force_login(User.objects.get())
    return office


def house(beside=None):
    """Has paid January to June."""
    near = (
        {"supply_point": make_supply_point(network=beside.supply_point.network)} if beside else {}
    )
    contract = make_account(instalment=250, kwh=None, **near)
    contract.customer.suppliers.add(contract.supplier)
    contract.meter = contract.supply_point.installations.get()
    pay_each(book_instalments(contract, JUNE_30))
    return contract


def sell(contract, buyer=None, last_day=JUNE_30, **more):
    sale = Succession(buyer or make_customer(name="Nora Neu"), last_day, ENTERED, **more)
    readings = {contract.meter: D(11_000)}
    return change_customer(contract, sale, readings=readings, today=ENTERED, actor=None).successor


def send_final_bill(contract):
    """(500 € × 181/365 + 1,100 €) × 1.19 = 1,604.06 €, of which 1,500 € are paid."""
    invoice = issue(contract.invoices.drafts().get(), today=ENTERED, actor=None)
    post_goes_out()
    return invoice


def post_goes_out():
    run_pending()
    Message.objects.filter(state__in=["waiting", "held"]).update(state="sent")


def change_of(contract):
    return contract.events.filter(kind="customer_change").latest("pk")


def waiting(customer):
    run_pending()
    messages = Message.objects.filter(customer_id=customer.pk, state="waiting")
    return sorted(messages.values_list("subject", flat=True))


def fresh(contract):
    return Contract.objects.get(pk=contract.pk)


def correct(contract, buyer, last_day=JUNE_30, *, on=None, **more):
    correction = Correction(on or contract, Succession(buyer, last_day, ENTERED), "Irrtum", **more)
    return correct_change(change_of(contract), correction, **NOW).successor


@pytest.mark.parametrize("from_buyers_side", [False, True])
def test_a_fresh_change_leaves_no_trace_outside_the_file(clerk, from_buyers_side):
    seller = house()
    street = seller.customer.street
    buyer = sell(seller, forwarding=SEASIDE)
    login = make_login(buyer.customer)
    assert list(own(Contract, login)) == [buyer]
    url = reverse(
        "contracts:event-revoke", args=[change_of(buyer if from_buyers_side else seller).pk]
    )
    page = clerk.get(url).content.decode()
    for words in ("läuft weiter", "3 Abschläge über 750,00", "Seestraße 1", "wird verworfen"):
        assert words in page
    assert clerk.post(url, {"reason": "Falscher Vertrag"}).status_code == 302

    seller, buyer = fresh(seller), fresh(buyer)
    assert (seller.state, seller.supply_end, seller.customer.street) == ("in_supply", None, street)
    assert (buyer.state, buyer.supply_start, buyer.predecessor) == ("void", None, None)
    assert not Event.objects.filter(revoked_on=None) and not buyer.deadlines.exists()
    assert not Invoice.objects.exists() and not Reading.objects.exists()
    assert (balance(seller), balance(buyer)) == (750, 0)
    assert waiting(buyer.customer) == [] and not own(Contract, login)
    assert waiting(seller.customer) == ["Ihre Abschläge: neue Termine"]
    assert "Zurückgenommen" in clerk.get(buyer.get_absolute_url()).content.decode()
    clerk.force_login(login)
    assert buyer.number not in clerk.get(reverse("portal:home"), follow=True).content.decode()


@pytest.mark.real_pdfs
def test_after_the_final_bill_everybody_ends_up_having_paid_the_right_amount(clerk):
    seller = house()
    make_mandate(seller)
    buyer = sell(seller)
    final = send_final_bill(seller)
    pay(seller, "104.06", date(2025, 7, 20), final.entries.get(kind="invoice"))
    paid = sum(-payment.amount for payment in pay_each(book_instalments(buyer, FOUND)))
    url = reverse("contracts:event-revoke", args=[change_of(seller).pk])
    assert clerk.post(url, {"reason": "Irrtum"}).status_code == 200 and Invoice.objects.live()
    assert open_form(clerk, url).send(reason="Irrtum").status_code == 302

    assert not Invoice.objects.live() and not awaiting_rebill()
    assert paid and to_refund(buyer, FOUND) == [str(paid)]
    assert "läuft unverändert weiter" in text_of(f"contract-event:{change_of(seller).pk}:revoked")
    assert "schulden daraus nichts" in text_of(f"contract-event:{change_of(buyer).pk}:revoked")
    assert to_debit(seller, FOUND) == ["250.00"] * 3
    pay_each(book_instalments(seller, date(2025, 12, 31))[6:])
    make_reading(seller.meter, date(2025, 12, 31), 30_000)
    bill = annual_bill(fresh(seller), date(2026, 1, 2))
    assert (bill.gross, bill.due) == (4165, 4165 - 3000 - D("104.06"))


def test_a_refunded_final_bill_is_asked_back_with_the_annual_one():
    seller = house()
    make_mandate(seller)
    pay(seller, 400, JUNE_30)
    sell(seller)
    send_final_bill(seller)
    assert refund(seller, date(2025, 7, 7)).total == D("295.94")
    take_back(change_of(seller), TakeBack("Irrtum", cancel_invoices=True), FOUND, None)
    make_reading(seller.meter, date(2025, 12, 31), 30_000)
    assert annual_bill(fresh(seller), date(2026, 1, 2)).due == 4165 - 1900 + D("295.94")


def test_an_invoice_that_has_not_left_stays_in_the_house_with_its_cancellation():
    seller = house()
    sell(seller, forwarding=SEASIDE)
    issue(seller.invoices.get(), today=ENTERED, actor=None)
    take_back(change_of(seller), TakeBack("Irrtum", cancel_invoices=True), FOUND, None)
    assert waiting(seller.customer) == ["Ihre Abschläge: neue Termine"]


def test_an_earlier_end_holds_again_and_a_blocked_final_bill_is_forgotten():
    seller = house()
    end_by_agreement(seller, last_day=date(2025, 11, 30), note="", today=MAY_31, actor=None)
    sale = Succession(make_customer(), JUNE_30, ENTERED, forwarding=SEASIDE)
    buyer = change_customer(seller, sale, readings={}, today=ENTERED, actor=None).successor
    end_by_agreement(buyer, last_day=date(2025, 10, 31), note="", **NOW)
    take_back(change_of(seller), TakeBack("Irrtum"), FOUND, None)
    seller = fresh(seller)
    assert (seller.state, seller.supply_end) == ("terminated", date(2025, 11, 30))
    assert not Outcome.objects.filter(unresolved=True) and not seller.customer.moves.exists()


def test_the_address_that_came_with_an_earlier_notice_holds_again():
    seller, hills = house(), Address("Am Hang 1", "79111", "Fernstadt")
    notice = Notice(
        MAY_31, ground="cause", wanted_end=date(2025, 11, 30), note="x", forwarding=hills
    )
    operations.record_notice(seller, notice, today=MAY_31, actor=None)
    sell(seller, forwarding=SEASIDE)
    take_back(change_of(seller), TakeBack("Irrtum"), FOUND, None)
    move = seller.customer.moves.get()
    assert (move.address, move.last_day, move.applied_on) == (hills, date(2025, 11, 30), None)
    assert fresh(seller).customer.city == "Musterstadt"


def test_a_mandate_that_was_ended_with_the_sale_is_named_and_comes_back(clerk):
    seller = house()
    mandate = make_mandate(seller)
    sell(seller)
    mandates.revoke(mandate, on=ENTERED, reason="Verkauf", actor=None)
    assert "inzwischen beendet" in " ".join(consequences(change_of(seller), FOUND).sentences)
    take_back(change_of(seller), TakeBack("Irrtum"), FOUND, None)
    assert to_debit(seller, FOUND) == []
    open_form(clerk, reverse("customers:mandate-reinstate", args=[mandate.pk])).send(
        reason="Irrtum"
    )
    assert to_debit(seller, FOUND) == ["250.00"] * 3


def test_a_mandate_does_not_come_back_beside_the_one_that_replaced_it():
    old = make_mandate()
    make_mandate(customer=old.customer, supplier=old.supplier)
    with pytest.raises(Refused, match="Inzwischen gilt"):
        mandates.reinstate(old, reason="Irrtum", actor=None)


def test_a_later_change_has_to_go_first():
    seller = house()
    buyer = sell(seller)
    sale = Succession(make_customer(), date(2025, 8, 31), FOUND)
    change_customer(buyer, sale, readings={}, **NOW)
    with pytest.raises(Refused, match="späteren Kundenwechsel"):
        take_back(change_of(seller), TakeBack("Irrtum"), FOUND, None)
    for contract in (buyer, seller):
        take_back(change_of(contract), TakeBack("Irrtum"), FOUND, None)
    assert Contract.objects.exclude(state="void").get().supply_end is None


def test_a_debit_that_has_not_gone_to_the_bank_is_not_drawn():
    seller = house()
    buyer = sell(seller)
    make_mandate(buyer)
    [august] = book_instalments(buyer, date(2025, 8, 6))
    notices.announce(buyer.supplier, today=date(2025, 8, 6))
    batch = collect(buyer, date(2025, 8, 29), date(2025, 8, 25))
    take_back(change_of(seller), TakeBack("Irrtum"), date(2025, 8, 26), None)
    assert (batch.items.get(claim=august).state, payable(buyer, FOUND)) == ("cancelled", [])


def test_the_wrong_contract_hands_reading_address_money_and_mandate_to_the_right_one(clerk):
    neighbour = house()
    seller = house(beside=neighbour)
    wrong = sell(neighbour, forwarding=SEASIDE)
    mandate = make_mandate(wrong)
    send_final_bill(neighbour)
    paid = sum(-payment.amount for payment in pay_each(book_instalments(wrong, FOUND)))
    add_line(wrong, label="Schlüssel", price=D(20), service_date=FOUND, actor=None)
    url = reverse("workflows:customer-change-correct", args=[change_of(wrong).pk])
    page = clerk.get(wrong.get_absolute_url()).content.decode()
    assert f'{url}">Kundenwechsel berichtigen' in page
    form = open_form(clerk, url)
    typed = form.values | {"contract": seller.number}
    preview = clerk.post(url, typed, headers={"HX-Request": "true"}).content.decode()
    for words in ("läuft weiter", "wird storniert", "umgebucht", f"Zähler {seller.meter.meter}"):
        assert words in preview
    assert fresh(seller).supply_end is None
    assert form.send(contract=seller.number, reason="Nachbarhaus").status_code == 302

    neighbour, seller = fresh(neighbour), fresh(seller)
    right = seller.successor
    assert (neighbour.supply_end, seller.supply_end) == (None, JUNE_30)
    assert (neighbour.customer.city, seller.customer.city) == (wrong.customer.city, "Rostock")
    assert Reading.objects.get().installation.supply_point == seller.supply_point
    assert seller.invoices.drafts().get().gross == D("1604.06") and not Invoice.objects.live()
    assert (right.customer, balance(wrong), balance(right)) == (wrong.customer, 0, -paid)
    assert mandate.coverage.filter(contract_number=right.number).exists()
    assert right.one_off_lines.get().price == 20 and not wrong.one_off_lines.exists()


@pytest.mark.parametrize("payments_follow", [False, True])
def test_the_wrong_person_gives_way_and_the_sellers_bill_stands(payments_follow):
    seller = house()
    wrong = sell(seller, make_customer(name="Kurt Falsch"))
    final = send_final_bill(seller)
    pay(wrong, 300, FOUND)
    nora = make_customer(name="Nora Neu")
    right = correct(seller, nora, payments_follow=payments_follow)
    assert (right.customer, right.supply_start, right.predecessor) == (
        nora,
        date(2025, 7, 1),
        seller,
    )
    assert list(Invoice.objects.live()) == [final] and Reading.objects.get().day == JUNE_30
    assert (balance(wrong), balance(right)) == ((0, -300) if payments_follow else (-300, 0))
    assert "Nora Neu" in change_of(seller).explanation and change_of(seller).revoked_on is None
    assert (waiting(seller.customer), waiting(wrong.customer)) == ([], ["Berichtigung"])
    assert "Ihr Eintritt in den Wärmevertrag" in waiting(nora)


def test_a_new_customer_is_typed_over_the_wrong_one_together_with_another_day(clerk):
    seller = house()
    sell(seller, make_customer(name="Kurt Falsch"))
    form = open_form(
        clerk, reverse("workflows:customer-change-correct", args=[change_of(seller).pk])
    )
    nora = {
        "first_name": "Nora",
        "last_name": "Neu",
        "street": "Weg 1",
        "postcode": "79999",
        "city": "Musterau",
    }
    assert form.send(**nora, last_day="03.07.2025", reason="Irrtum").status_code == 302
    right = fresh(seller).successor
    assert (right.customer.name, right.supply_start) == ("Nora Neu", date(2025, 7, 4))


@pytest.mark.real_pdfs
@pytest.mark.parametrize(
    ("right_day", "gross", "paid"),
    # 500 € × 151/365 = 206.85 € and × 212/365 = 290.41 €, each with 1,100 € for heat
    [(MAY_31, "1555.15", 1500), (date(2025, 7, 31), "1654.59", 1500)],
)
def test_the_wrong_day_moves_with_reading_bill_timeline_and_letters(right_day, gross, paid):
    seller = house()
    buyer = sell(seller)
    send_final_bill(seller)
    assert correct(seller, buyer.customer, right_day) == buyer
    first_day = right_day.replace(month=right_day.month + 1, day=1)
    assert (fresh(seller).supply_end, fresh(buyer).supply_start) == (right_day, first_day)
    assert (change_of(seller).effective_on, change_of(buyer).effective_on) == (right_day, first_day)
    assert f"{first_day:%d.%m.%Y}" in change_of(seller).explanation
    assert Reading.objects.get().day == right_day and not Invoice.objects.live()
    final = issue(seller.invoices.drafts().get(), **NOW)
    assert (final.gross, final.due) == (D(gross), D(gross) - paid)
    letter = text_of(f"contract-event:{change_of(seller).pk}:2")
    assert f"{right_day:%d.%m.%Y}" in letter and "ersetzt das vom" in letter


def test_an_earlier_day_brings_the_prices_of_the_days_gained():
    seller = house()
    price = {"valid_from": date(2025, 1, 1), "valid_until": date(2025, 6, 15)}
    AgreedPrice.objects.create(contract=seller, component="AP", price=8, **price)
    more = Changes(date(2025, 6, 20), {"capacity_kw": D(20)})
    operations.amend(seller, more, today=MAY_31, actor=None)
    buyer = sell(seller)
    for day in (MAY_31, date(2025, 7, 10), date(2025, 5, 20)):
        correct(seller, buyer.customer, day)
    assert [conditions_on(buyer, date(2025, 6, day)).capacity_kw for day in (19, 20)] == [10, 20]
    assert buyer.agreed_prices.get().price == 8


def test_a_reading_that_was_really_taken_on_the_wrong_day_stays():
    seller = house()
    correct(seller, sell(seller).customer, MAY_31, readings="keep")
    assert Reading.objects.get().day == JUNE_30


def test_a_refused_correction_changes_nothing():
    seller = house()
    make_reading(seller.meter, MAY_31, 10_500)
    buyer = sell(seller)
    send_final_bill(seller)
    with pytest.raises(Refused) as refusal:
        correct(seller, buyer.customer, MAY_31)
    assert refusal.value.field == "readings"
    assert (fresh(seller).supply_end, Invoice.objects.live().count()) == (JUNE_30, 1)


def test_days_edited_on_the_contracts_reach_the_timeline_and_the_unsent_letters():
    seller = house()
    buyer = sell(seller, forwarding=SEASIDE)
    correct_contract(seller, {"supply_end": MAY_31}, today=FOUND)
    correct_contract(buyer, {"supply_start": date(2025, 6, 1)}, today=FOUND)
    assert all("01.06.2025" in event.explanation for event in Event.objects.all())
    about = Message.objects.filter(key__startswith="contract-event:").order_by("pk")
    assert [message.state for message in about] == ["withdrawn"] * 2 + ["waiting"] * 2


def test_an_end_is_taken_back_after_its_final_bill_in_one_step():
    contract = house()
    end = end_by_agreement(contract, last_day=JUNE_30, note="", today=ENTERED, actor=None)
    make_reading(contract.meter, JUNE_30, 11_000)
    annual_bill(contract, ENTERED)
    with pytest.raises(Refused, match="Stornieren Sie zuerst"):
        operations.revoke_event(end, reason="Irrtum", **NOW)
    take_back(end, TakeBack("Irrtum", cancel_invoices=True), FOUND, None)
    book_due(today=date(2025, 10, 20))
    assert [amount for _, amount in payable(contract, FOUND)] == ["250.00"] * 4


def test_start_of_supply_and_signature_are_taken_back_in_turn():
    running = house()
    offer = operations.Offer(
        make_customer(),
        make_supply_point(network=running.supply_point.network),
        running.conditions.get().tariff,
        agreed_start=JUNE_30,
        capacity_kw=D(10),
    )
    contract = operations.draft_contract(offer, **NOW)
    signed = operations.sign(contract, signed_on=MAY_31, **NOW)
    started = operations.start_supply(contract, day=JUNE_30, **NOW)
    correct_contract(contract, {"supply_start": ENTERED}, today=FOUND)
    assert Event.objects.get(pk=started.pk).day == ENTERED
    with pytest.raises(Refused, match="zuerst „Lieferbeginn"):
        take_back(signed, TakeBack("Irrtum"), FOUND, None)
    take_back(started, TakeBack("Irrtum"), FOUND, None)
    assert (contract.state, contract.supply_start, contract.fixed_prices_from) == (
        "signed",
        None,
        None,
    )
    take_back(signed, TakeBack("Irrtum"), FOUND, None)
    assert (fresh(contract).state, fresh(contract).signed_on) == ("draft", None)
    operations.sign(fresh(contract), signed_on=ENTERED, **NOW)
    assert fresh(contract).signed_on == ENTERED
