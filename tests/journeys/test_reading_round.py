from datetime import timedelta

from django.utils import timezone
from playwright.sync_api import expect

from tests.journeys.accessibility import fits_the_screen
from tests.meters.factories import make_installation, make_reading
from tests.networks.factories import make_network, make_supply_point


def test_a_round_is_read_on_a_phone_with_a_bad_signal(open_page, staff):
    today, network = timezone.localdate(), make_network()
    first, second = (
        make_installation(supply_point=make_supply_point(network=network, street=street))
        for street in ("Amselweg 2", "Amselweg 10")
    )
    make_reading(first, today - timedelta(days=10), 9000)
    round_ = network.reading_rounds.create(due_on=today, counts_from=today)
    page = open_page(phone=True, user=staff)
    page.goto(round_.get_absolute_url())
    page.get_by_role("link", name="Stände erfassen").click()
    expect(page.locator(".stop h2")).to_have_text(["Amselweg 2", "Amselweg 10"])
    card, following = (page.get_by_role("form", name=f"Zähler {r.meter}") for r in (first, second))

    def save(value):
        card.get_by_role("textbox", name="Stand").fill(value)
        card.get_by_role("button").click()

    save("930")
    expect(card).to_contain_text("läuft nicht rückwärts")
    page.context.set_offline(True)
    save("9300")
    expect(card.get_by_text("Keine Verbindung")).to_be_visible()
    page.context.set_offline(False)
    card.get_by_role("button").click()
    expect(card).to_contain_text("9.300 kWh gespeichert")
    expect(following.get_by_role("textbox", name="Stand")).to_be_focused()
    assert fits_the_screen(page)

    page.goto(round_.get_absolute_url())
    expect(page.get_by_text("1 von 2 Zählern abgelesen")).to_be_visible()
