"""Two windows on one record, and a slip of the finger."""

from django.urls import reverse
from playwright.sync_api import expect

from customers.models import Customer
from tests.contracts.factories import make_contract


def test_a_conflict_and_a_slip_are_shown_and_can_be_answered(page):
    contract, other = make_contract(), page.context.new_page()
    for window, phone in ((page, "111"), (other, "222")):
        window.goto(reverse("customers:customer-edit", args=[contract.customer_id]))
        window.get_by_label("Telefon").fill(phone)
    other.get_by_label("USt-IdNr.").fill("DE136695976")
    other.get_by_role("button", name="Speichern").click()
    expect(other.get_by_text("Gespeichert.")).to_be_visible()
    page.get_by_role("button", name="Speichern").click()
    expect(page.get_by_text("dieses Feld geändert: „222“")).to_be_visible()
    page.get_by_role("button", name="Speichern").click()
    expect(page.get_by_text("Gespeichert.")).to_be_visible()
    assert Customer.objects.values_list("phone", "vat_id").get() == ("111", "DE136695976")

    page.goto(reverse("billing:account-payment", args=[contract.pk]))
    page.get_by_label("Betrag").fill("85,-")
    page.get_by_label("Zahltag").fill("20122016")
    page.get_by_role("button", name="Buchen").click()
    expect(page.get_by_text("lange vor dem Lieferbeginn")).to_be_visible()
    page.get_by_label("Ja, das stimmt so").check()
    page.get_by_role("button", name="Buchen").click()
    expect(page.get_by_text("Die Zahlung ist gebucht.")).to_be_visible()
    assert contract.entries.get().amount == -85
