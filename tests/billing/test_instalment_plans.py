from datetime import date, datetime
from decimal import Decimal as D
from itertools import islice

import pytest
import time_machine

from billing.instalments import letters, operations, queries, tasks
from billing.instalments.booking import book_due
from billing.instalments.models import Plan
from billing.instalments.schedule import Rhythm, changed_by, share_of_year
from contracts.facts import TakeoverFacts
from contracts.operations.conditions import apply_conditions
from core import documents, pdf
from core.errors import Refused
from core.jobs import enqueue, run_pending
from core.outbox.models import Message
from tests.billing.accounts import book_instalments, make_account
from tests.customers.mandates import make_mandate
from tests.networks.factories import make_supply_point
from tests.tariffs.factories import release_price


def test_the_31st_does_not_drift():
    days = islice(Rhythm(31).days(date(2024, 1, 1)), 4)
    assert [day.day for day in days] == [31, 29, 31, 30]


@pytest.mark.parametrize(
    ("per_year", "start_month", "months"),
    [
        (11, 1, list(range(2, 13))),
        (4, 1, [2, 5, 8, 11]),
        (6, 1, [1, 3, 5, 7, 9, 11]),
        (2, 7, [3, 9]),
    ],
)
def test_fewer_instalments_keep_to_the_billing_year(per_year, start_month, months):
    days = islice(Rhythm(1, per_year, start_month).days(date(2025, 1, 1)), per_year)
    assert [day.month for day in days] == months


def test_amounts_are_whole_euros_rounded_half_up():
    assert (share_of_year(D("4806.00"), 12), share_of_year(D("4805.99"), 12)) == (401, 400)
    assert (changed_by(D(250), D("4.2")), changed_by(D(250), D("-4.2"))) == (261, 240)


def test_booking_catches_up_and_never_books_twice(db):
    contract = make_account(2024, instalment=400)
    assert book_due(today=date(2024, 4, 4)) == 3
    assert book_due(today=date(2024, 4, 5)) == 1
    assert book_due(today=date(2024, 4, 5)) == 0
    assert [entry.vat_rate for entry in book_instalments(contract, date(2024, 4, 5))] == [
        7,
        7,
        7,
        19,
    ]


def test_nothing_is_booked_after_supply_ends(db):
    contract = make_account(instalment=400, supply_end=date(2025, 3, 14))
    assert len(book_instalments(contract, date(2025, 12, 31))) == 2


def test_a_new_plan_gives_two_weeks_and_no_month_gets_two_instalments(db):
    contract = make_account(instalment=400)
    book_instalments(contract, date(2025, 3, 6))
    plan = operations.set_plan(contract, amount=D(450), day=28, today=date(2025, 3, 6), actor=None)
    assert operations.set_plan(contract, amount=D(450), today=date(2025, 3, 6), actor=None) == plan
    booked = book_instalments(contract, date(2025, 4, 30))
    assert [(entry.due_date.day, entry.amount) for entry in booked] == [(15, 400)] * 3 + [(28, 450)]


def test_zero_pauses_and_prepayment_falls_due_a_month_early(db):
    contract = make_account(instalment=400)
    operations.set_plan(contract, amount=D(0), today=date(2025, 1, 20), actor=None)
    operations.set_plan(
        contract,
        amount=D(300),
        in_advance=True,
        explanation="Verzug",
        today=date(2025, 3, 29),
        actor=None,
    )
    assert [
        (entry.text, entry.due_date) for entry in book_instalments(contract, date(2025, 4, 10))
    ] == [
        ("Abschlag Januar 2025", date(2025, 1, 15)),
        ("Abschlag Mai 2025", date(2025, 4, 15)),
    ]


@pytest.mark.real_pdfs
def test_the_letter_shows_the_vat_of_each_month_and_announces_the_debits(db):
    contract = make_account(2024)
    mandate = make_mandate(contract)
    plan = operations.set_plan(contract, amount=D(400), today=date(2024, 1, 1), actor=None)
    text = " ".join(pdf.text(documents.read(plan.letter)).split())
    assert "März 2024 15.03.2024 373,83 € 7 % 26,17 € 400,00 €" in text
    assert "Juni 2024 17.06.2024 336,13 € 19 % 63,87 € 400,00 €" in text
    assert mandate.reference in text and "DE98ZZZ09999999999" in text
    letters.send(plan)
    assert Message.objects.count() == 1


@pytest.mark.parametrize(
    ("amount", "terms", "cause"),
    [("99.50", {}, "volle Euro"), ("100", {"instalments_per_year": 0}, "keine Abschläge vor")],
)
def test_an_impossible_plan_is_refused(db, amount, terms, cause):
    with pytest.raises(Refused, match=cause):
        operations.set_plan(
            make_account(terms=terms), amount=D(amount), today=date(2025, 1, 1), actor=None
        )


def test_the_customer_cannot_creep_past_the_limits(db):
    contract, today = make_account(instalment=400), date(2025, 1, 1)
    operations.change_by_customer(contract, amount=D(360), today=today, actor=None)
    assert queries.customer_limits(contract) == (360, 600)
    with pytest.raises(Refused, match="zwischen 360,00"):
        operations.change_by_customer(contract, amount=D(359), today=today, actor=None)


def neighbour_of(contract, **overrides):
    return make_account(
        supply_point=make_supply_point(network=contract.supply_point.network), **overrides
    )


def test_a_first_plan_follows_comparable_customers_by_capacity(db):
    today = date(2025, 1, 1)
    new = make_account(capacity_kw=D(20))
    assert operations.start_first_plan(new, today=today, actor=None) is None
    for kwh in (10_000, 15_000, 90_000):
        neighbour_of(new, takeover=TakeoverFacts(last_year_kwh=kwh))
    plan = operations.start_first_plan(new, today=today, actor=None)
    # 20 kW × 1,500 kWh: (1,000 + 3,000) × 1.19 / 12 = 396.67
    assert (plan.amount, plan.first_due) == (397, date(2025, 2, 15))
    assert operations.start_first_plan(new, today=today, actor=None) == plan


@time_machine.travel(datetime(2025, 3, 1, 12))
def test_a_price_change_moves_every_plan_of_the_tariff_once(db):
    one, other_tariff = make_account(instalment=400), make_account(instalment=400)
    two = neighbour_of(one, instalment=95)
    tariff, today = one.conditions.get().tariff, date(2025, 3, 1)
    for _ in range(2):
        order = operations.order_adjustment(
            tariff, percent=D("-5.5"), start=date(2025, 4, 1), today=today, actor=None
        )
        enqueue(tasks.adjust_instalments, adjustment_id=order.pk)
        run_pending()
    amounts = queries.current_amounts([one.pk, two.pk, other_tariff.pk])
    assert amounts == {one.pk: 378, two.pk: 90, other_tariff.pk: 400}
    assert queries.current_plan(one).first_due == date(2025, 4, 15)
    assert Message.objects.count() == Plan.objects.exclude(letter=None).count() == 2


def test_each_plan_follows_its_own_costs_at_the_new_prices(db):
    """The energy price goes from 10 to 12 ct; 10 kW cost 500 € a year before and after."""

    def used(kwh):
        return {"takeover": TakeoverFacts(last_year_kwh=kwh), "instalment": 300}

    change, today = date(2025, 4, 1), date(2025, 4, 2)
    large = make_account(**used(30_000))
    small, shrinking, fresh = (neighbour_of(large, **used(5_000)) for _ in range(3))
    apply_conditions(shrinking, change, {"capacity_kw": D(6)})
    operations.set_plan(fresh, amount=D(310), today=change, actor=None)
    tariff, ids = large.conditions.get().tariff, [large.pk, small.pk, shrinking.pk, fresh.pk]
    order = {"percent": None, "start": change, "actor": None}
    with pytest.raises(Refused, match="kein Preis freigegeben"):
        operations.order_adjustment(tariff, today=today, **order)
    release_price(tariff, "AP", change, "12.00")
    for day in (today, date(2025, 4, 9)):
        operations.adjust(operations.order_adjustment(tariff, today=day, **order), ids, today=day)
    assert queries.current_amounts(ids) == {
        large.pk: 351,  # 4,100 / 3,500
        small.pk: 330,  # 1,100 / 1,000
        shrinking.pk: 338,  # 900 / 800
        fresh.pk: 310,
    }
    assert "um 17,14 % gestiegen" in queries.current_plan(large).explanation


def test_prices_that_staff_have_followed_by_a_percentage_are_not_followed_again(db):
    contract = make_account(instalment=300, takeover=TakeoverFacts(last_year_kwh=5_000))
    tariff, change, today = contract.conditions.get().tariff, date(2025, 4, 1), date(2025, 3, 1)
    release_price(tariff, "AP", change, "12.00")
    for percent in (D(5), None):
        order = operations.order_adjustment(
            tariff, percent=percent, start=change, today=today, actor=None
        )
        operations.adjust(order, [contract.pk], today=today)
    assert queries.current_plan(contract).amount == 315
