from datetime import date, datetime
from decimal import Decimal as D

import pytest
import time_machine
from django.urls import reverse

from billing.account.queries import balance
from billing.instalments import letters, operations, queries, skips
from billing.instalments.models import Skip
from core import documents, pdf
from core.errors import Refused
from core.jobs import run_pending
from core.models import Message
from payments.debits import operations as debits
from tests.billing.accounts import (
    annual_bill,
    book_instalments,
    make_account,
    open_items,
    pay_each,
    supplier_of,
)
from tests.customers.mandates import make_mandate
from tests.networks.factories import make_network, make_supply_point
from tests.tariffs.factories import make_tariff

pytestmark = pytest.mark.django_db

TODAY, MARCH, JUNE = date(2025, 3, 6), date(2025, 3, 1), date(2025, 6, 1)


@pytest.fixture(autouse=True)
def _in_march():
    with time_machine.travel(datetime(2025, 3, 6, 12)):
        yield


def march_is_open(**overrides):
    contract = make_account(instalment=300, **overrides)
    pay_each(book_instalments(contract, TODAY)[:2])
    return contract


def skip(contract, month, today=TODAY, **more):
    unsaved = Skip(supplier=supplier_of(contract), contract=contract, month=month, **more)
    return skips.order(unsaved, today=today, actor=None)


def coming_months(contract):
    return [one.service_day.month for one in queries.upcoming(contract, TODAY)[:5]]


def test_a_skipped_month_is_not_booked_shown_or_deducted():
    contract = march_is_open()
    skip(contract, JUNE)
    assert coming_months(contract) == [3, 4, 5, 7, 8]
    pay_each(book_instalments(contract, date(2025, 12, 31))[2:])
    assert annual_bill(contract, date(2026, 1, 2)).paid == 3300


def test_a_booked_month_leaves_the_account_and_the_batch_and_comes_back_unnoticed():
    contract = march_is_open()
    make_mandate(contract)
    supplier, day = supplier_of(contract), date(2025, 3, 17)
    batch = debits.create_batch(supplier, collection_day=day, today=TODAY, actor=None)
    skipped = skip(contract, MARCH, with_letter=True)
    assert (open_items(contract), batch.items.get().state) == ([], "cancelled")
    skips.revoke(skipped, today=TODAY, actor=None)
    run_pending()
    assert contract.open_items.get().due_date == date(2025, 3, 15)
    assert Message.objects.get().state == "withdrawn"
    assert debits.create_batch(supplier, collection_day=day, today=TODAY, actor=None).total == 300


def test_what_was_paid_for_the_month_pays_the_next():
    contract = march_is_open()
    skip(contract, date(2025, 2, 1))
    assert open_items(contract) == []


@pytest.mark.real_pdfs
@pytest.mark.parametrize(("month", "due"), [(MARCH, "23.03.2025"), (JUNE, "15.06.2025")])
def test_who_was_told_of_a_skip_is_told_of_its_end_in_time(month, due):
    def last_letter():
        return " ".join(pdf.text(documents.read(Message.objects.first().document)).split())

    contract = march_is_open()
    skipped = skip(contract, month, with_letter=True, reason="Wegen der Störung.")
    assert "brauchen Sie nicht zu zahlen. Wegen der Störung." in last_letter()
    Message.objects.update(state="printed")
    skips.revoke(skipped, today=TODAY, actor=None)
    run_pending()
    assert f"{due} 252,10 € 19 % 47,90 € 300,00 €" in last_letter()
    assert (Message.objects.count(), coming_months(contract)) == (2, [3, 4, 5, 6, 7])


def test_a_month_that_has_passed_unbooked_is_not_overdue_when_it_comes_back():
    contract = march_is_open()
    skips.revoke(skip(contract, date(2025, 4, 1)), today=date(2025, 5, 1), actor=None)
    assert contract.entries.get(service_day=date(2025, 4, 15)).due_date == date(2025, 5, 18)


def test_a_new_plan_does_not_announce_a_skipped_month():
    contract = march_is_open()
    for month in (date(2025, 4, 1), JUNE):
        skip(contract, month)
    plan = operations.set_plan(contract, amount=D(200), today=TODAY, actor=None)
    assert plan.first_due == date(2025, 5, 15)
    assert [row.service_day.month for row in letters.rows_of(plan)[:2]] == [5, 7]


def test_a_month_without_an_instalment_is_refused():
    contract = march_is_open()
    skip(contract, JUNE)
    annual_bill(billed := march_is_open(), date(2026, 1, 2))
    for who, month in ((contract, JUNE), (contract, date(2024, 12, 1)), (billed, MARCH)):
        with pytest.raises(Refused, match="steht hier kein Abschlag an"):
            skip(who, month)


@pytest.mark.parametrize(("narrowed", "hit"), [("", 3), ("network", 2), ("tariff", 1)])
def test_a_clerk_previews_skips_and_restores_a_month_for_many(office, narrowed, hit):
    first = march_is_open()
    network, supplier = first.supply_point.network, supplier_of(first)
    contracts = [
        first,
        march_is_open(tariff=make_tariff(network=network)),
        march_is_open(supply_point=make_supply_point(network=make_network(supplier=supplier))),
        march_is_open(),
    ]
    scopes = {"network": network.pk, "tariff": first.conditions.get().tariff_id}
    values = {"month": "03.2025", "supplier": supplier.pk, "with_letter": "on"}
    values |= {narrowed: scopes[narrowed]} if narrowed else {}
    preview = office.post(reverse("billing:skip-new"), values)
    assert f"über {hit * 300},00" in preview.text and not Skip.objects.exists()
    office.post(reverse("billing:skip-new"), {**values, "previewed": preview.context["scope"]})
    run_pending()
    assert [balance(contract) for contract in contracts] == [0] * hit + [300] * (4 - hit)
    assert Message.objects.filter(state="waiting").count() == hit
    assert "März 2025" in office.get(reverse("billing:skips")).text
    office.post(reverse("billing:skip-revoke", args=[Skip.objects.get().pk]))
    run_pending()
    assert [balance(contract) for contract in contracts] == [300] * 4
    assert not Message.objects.filter(state="waiting").exists()


def test_a_month_changed_after_the_preview_is_previewed_again(office):
    url = reverse("billing:plan-skip", args=[march_is_open().pk])
    assert "Monat und Jahr an" in office.post(url, {"month": "13.2025"}).text
    scope = office.post(url, {"month": "03.2025"}).context["scope"]
    assert "Vorschau: April 2025" in office.post(url, {"month": "4/25", "previewed": scope}).text
    assert not Skip.objects.exists()
