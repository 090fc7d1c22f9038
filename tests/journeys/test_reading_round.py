from datetime import timedelta

from django.utils import timezone
from playwright.sync_api import expect

from meters.models import MissedVisit
from tests.contracts.factories import make_contract
from tests.customers.factories import make_customer
from tests.journeys.accessibility import assert_accessible, fits_the_screen
from tests.meters.factories import make_installation, make_reading
from tests.networks.factories import make_network, make_supply_point


def test_a_round_is_read_on_a_phone(open_page, staff):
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
        card.get_by_role("button", name="speichern").click()

    save("930")
    expect(card).to_contain_text("läuft nicht rückwärts")
    save("9300")
    expect(card).to_contain_text("9.300 kWh gespeichert")
    expect(following.get_by_role("textbox", name="Stand")).to_be_focused()
    assert fits_the_screen(page)

    page.goto(round_.get_absolute_url())
    expect(page.get_by_text("1 von 2 Zählern abgelesen")).to_be_visible()


def test_what_is_typed_in_a_cellar_survives_a_reload_and_is_sent_later(open_page, staff):
    today = timezone.localdate()
    point = make_contract(customer=make_customer(name="Ida Au", phone="0555 77")).supply_point
    others = [make_supply_point(network=point.network, street=f"Zaunweg {n}") for n in (1, 2, 3, 4)]
    stops = [make_installation(supply_point=place) for place in (point, *others)]
    make_reading(stops[3], today - timedelta(days=10), 9000)
    round_ = point.network.reading_rounds.create(due_on=today, counts_from=today)
    page = open_page(phone=True, user=staff)
    page.clock.set_fixed_time(timezone.now())
    page.goto(f"{round_.get_absolute_url()}erfassen/")
    early, read, absent, wrong, typed = (
        page.get_by_role("form", name=f"Zähler {stop.meter}", exact=True) for stop in stops
    )
    expect(early).to_contain_text("Ida Au")
    expect(early.get_by_role("link", name="0555 77")).to_have_attribute("href", "tel:055577")
    expect(page.get_by_text("auch ohne Empfang")).to_be_visible()

    def save(card, value):
        card.get_by_role("textbox", name="Stand").fill(value)
        card.get_by_role("button", name="speichern").click()

    save(early, "100")
    expect(early).to_contain_text("100 kWh gespeichert")
    page.context.set_offline(True)
    page.context.route("**/*", lambda route: route.abort())  # the service worker's requests too
    save(read, "200")
    absent.get_by_role("button", name="Nicht angetroffen").click()
    save(wrong, "930")
    typed.get_by_role("textbox", name="Stand").fill("55")
    page.reload()

    expect(page.locator("#unsent")).to_contain_text("3 Eingaben warten")
    expect(early).to_contain_text("100 kWh gespeichert")
    expect(read).to_contain_text("Keine Verbindung")
    expect(typed.get_by_role("textbox", name="Stand")).to_have_value("55")
    assert_accessible(page)
    assert not stops[1].readings.exists()

    page.context.unroute("**/*")
    page.context.set_offline(False)
    expect(page.locator("#unsent")).to_have_text("Nicht angenommen, bitte prüfen: Zaunweg 3")
    expect(read).to_contain_text("200 kWh gespeichert")
    expect(absent).to_contain_text(f"Nicht angetroffen am {today:%d.%m.%Y}")
    expect(wrong).to_contain_text("läuft nicht rückwärts")
    assert_accessible(page)
    assert [stop.readings.filter(day=today).count() for stop in stops] == [1, 1, 0, 0, 0]
    assert MissedVisit.objects.get().installation == stops[2]

    page.goto(f"{round_.get_absolute_url()}?besuch=vergeblich")
    expect(page.get_by_text("2 von 5 Zählern abgelesen, 3 fehlen")).to_be_visible()
    expect(page.locator("tbody tr")).to_contain_text(["Zaunweg 2"])
    expect(page.locator("tbody tr")).to_have_count(1)
