"""One page releases a day's prices, and one letter tells what they cost."""

from datetime import date
from decimal import Decimal as D
from importlib import import_module

import pytest
from django.apps import apps
from django.urls import reverse

from billing.instalments.operations import set_plan, take_over_plans
from billing.instalments.queries import current_plan
from contracts.models import Contract
from core import audit, documents, pdf, registry
from core.jobs import run_pending
from core.models import Message
from tariffs.engine.terms import Component, Input
from tariffs.models import Price
from tariffs.operations import prices
from tariffs.queries import round_url
from tests.contracts.factories import make_contract
from tests.customers.factories import make_customer
from tests.tariffs.factories import make_series, make_tariff, release_price

pytestmark = pytest.mark.django_db
TODAY, DAY = date(2026, 12, 21), date(2027, 1, 1)
UNTOLD = "Die Preise ab 01.01.2027 sind noch nicht mitgeteilt"


def indexed_tariff():
    """The formulas give 12 ct/kWh after 10, and 60 €/kW after 50. The meter costs 60 €."""
    inputs = (Input("G", "G", "fuel", first=-2, last=-2, base=D(100)),)
    clause = {"adjusts": ((1, 1),), "inputs": inputs, "price_rounding": (2,)}
    make_series("G", {"2025-11": "100", "2026-11": "120"})
    last_year = date(2026, 1, 1)
    return make_tariff(
        components=[
            Component("GP", "Grundpreis", "EUR/kW/a", D(50), "GP0 × G/G0", **clause),
            Component("AP", "Arbeitspreis", "ct/kWh", D(10), "AP0 × G/G0", **clause),
            Component("MP", "Messpreis", "EUR/a"),
        ],
        prices={"GP": {last_year: "50.00"}, "AP": {last_year: "10.00"}, "MP": "60.00"},
    )


def paying(tariff, instalment=150, **overrides):
    contract = make_contract(tariff=tariff, **overrides)
    Contract.objects.filter(pk=contract.pk).update(expected_kwh=10_000)
    take_over_plans({contract.pk: instalment}, today=TODAY, actor=None)
    return contract


def work(user):
    items = (item for source in registry.worklist for item in source(user, TODAY))
    return {item.text.partition(": ")[2]: item.url for item in items}


def release(client, tariff, **typed):
    version = tariff.versions.get().pk
    data = {f"price_{version}_{code}_0": value for code, value in typed.items() if code.isupper()}
    return client.post(round_url(tariff.pk, DAY), typed | data, follow=True)


def announce(client, tariff, **fields):
    url = reverse("billing:price-round", args=[tariff.pk], query={"ab": DAY})
    client.post(url, {"adjust": "on", "spare_agreed": "on"} | fields)
    run_pending()


def released():
    return {p.component: p for p in Price.objects.filter(valid_from=DAY, state="released")}


def standing(contract):
    return Message.objects.filter(customer_id=contract.customer_id, superseded="")


def words(message):
    return pdf.text(documents.read(message.document))


@pytest.mark.real_pdfs
def test_from_the_work_list_to_one_letter(office, staff):
    tariff = indexed_tariff()
    contract = paying(tariff)
    page = office.get(work(staff)["Neue Preise für Grundpreis und Arbeitspreis ab 01.01.2027"]).text
    assert page.count("+20,0&nbsp;%") == 2 and 'value="12,00"' in page and UNTOLD not in work(staff)

    page = release(office, tariff, GP="60,00", AP="12,00", MP="72").text.replace("\xa0", " ")
    # 1,560 € net become 1,872 €: with 19 %, 1,856.40 € and 2,227.68 €, which is 20 % more.
    assert all(shown in page for shown in ("3 Preise sind freigegeben", "+371,28 €", "180,00 €"))
    assert released()["AP"].content.derivation and UNTOLD in work(staff)
    assert current_plan(contract).amount == 150 and not Message.objects.exists()

    for _ in range(2):
        announce(office, tariff)
    message, plan = Message.objects.get(), current_plan(contract)
    assert (plan.amount, plan.letter) == (180, message.document) and UNTOLD not in work(staff)
    for said in (
        "etwa 371,28 € mehr im Jahr",
        "2.227,68 € statt 1.856,40 €",
        "Ihr neuer Abschlag: 180,00 €",
        f"Rechnung Nr. {plan.number}",
        "151,26 € 19 % 28,74 € 180,00 €",
    ):
        assert said in words(message)
    assert words(message).count("Messpreis") == 1


def test_all_prices_are_released_or_none(office):
    tariff = indexed_tariff()
    assert "ist ein Grund nötig" in release(office, tariff, GP="60", AP="11,50").text
    assert "kein neuer Preis" in release(office, tariff, MP="60").text and not released()
    release(office, tariff, GP="60", AP="11,50", MP="60", reason="Verzicht")
    reasons = {code: price.reason for code, price in released().items()}
    assert reasons == {"GP": "", "AP": "Verzicht"}


def test_no_letter_goes_while_a_price_is_missing(office):
    tariff = indexed_tariff()
    paying(tariff)
    assert release(office, tariff, GP="60").redirect_chain[-1][0] == round_url(tariff.pk, DAY)
    announce(office, tariff)
    assert not Message.objects.exists()


def raised():
    """The energy price goes from 10 to 13 ct: 1,500 € net become 1,800 €."""
    tariff = make_tariff()
    return tariff, release_price(tariff, "AP", DAY, "13.00")


@pytest.mark.real_pdfs
def test_what_is_unknown_or_agreed_is_said_so(office):
    tariff, _ = raised()
    agreed, unknown = paying(tariff), make_contract(tariff=tariff)
    set_plan(agreed, amount=D(200), today=TODAY, actor=None)
    announce(office, tariff)
    assert "Abschlag von 200,00 € ändert dieses Schreiben nichts" in words(standing(agreed).first())
    assert "noch nicht berechnen" in words(standing(unknown).get())


def test_a_business_gets_its_plan_as_an_e_invoice_beside_the_letter(office):
    tariff, _ = raised()
    contract = paying(tariff, customer=make_customer(kind="business"))
    announce(office, tariff)
    letter = Message.objects.get(key__startswith="price-change:")
    assert current_plan(contract).amount == 180 and current_plan(contract).letter != letter.document


@pytest.mark.parametrize("has_left", [False, True])
def test_a_corrected_price_opens_the_round_again_and_mends_the_instalment(office, staff, has_left):
    tariff, price = raised()
    contract = paying(tariff)
    announce(office, tariff)
    if has_left:
        Message.objects.update(state="printed")
    prices.correct(price, {"": D("11.50")}, reason="Tippfehler", actor=None)
    assert UNTOLD in work(staff)
    announce(office, tariff)
    # 1,650 € after 1,500 €: 10 % on the 150 € of before, not on the 180 €.
    plan = current_plan(contract)
    assert plan.amount == 165 and plan.letter == standing(contract).first().document
    assert standing(contract).count() == 1 + has_left and UNTOLD not in work(staff)


def test_a_letter_withdrawn_for_its_instalment_is_written_anew(office, staff):
    tariff, _ = raised()
    contract = paying(tariff)
    announce(office, tariff)
    set_plan(contract, amount=D(170), today=TODAY, actor=None)
    assert UNTOLD in work(staff)
    announce(office, tariff)
    assert standing(contract).filter(key__startswith="price-change:").count() == 1
    assert current_plan(contract).amount == 170


def test_only_a_change_for_somebody_is_on_the_work_list_until_it_is_closed(office, staff):
    tariff, _ = raised()
    same = make_tariff()
    make_contract(tariff=same)
    release_price(same, "AP", DAY, "10.00")
    assert UNTOLD not in work(staff)
    make_contract(tariff=tariff)
    assert UNTOLD in work(staff)
    office.post(reverse("billing:price-round-close", args=[tariff.pk]), {"reason": "Aushang"})
    assert UNTOLD not in work(staff) and not Message.objects.exists()


def test_a_round_that_an_earlier_version_sent_counts_as_sent(staff):
    tariff, _ = raised()
    make_contract(tariff=tariff)
    audit.record(None, tariff, "Preisänderung zum 01.01.2027: 1 Schreiben")
    import_module("contracts.migrations.0008_price_announcements").note_sent_rounds(apps, None)
    assert UNTOLD not in work(staff)
