from datetime import date
from decimal import Decimal

import pytest
from django.db import IntegrityError, connection, transaction

from billing.account.models import Entry
from core import bulk, planner
from core.models import Counter, Job
from tests.contracts.factories import make_contract

pytestmark = pytest.mark.django_db


def entry(contract, **values):
    day = date(2025, 3, 1)
    return Entry(
        contract=contract,
        supplier_id=contract.supply_point.network.supplier_id,
        **{"kind": Entry.Kind.FEE, "amount": Decimal("2.50"), "date": day, "due_date": day}
        | values,
    )


def test_inserted_rows_read_back_as_they_were_given():
    contract, text = make_contract(), "Tab\there, \\N and a new\nline: „Müller“ 100 %s"
    first, second = bulk.insert(
        [entry(contract, text=text, vat_rate=Decimal("5.5")), entry(contract, amount=Decimal(-7))]
    )

    stored = Entry.objects.values_list("pk", "kind", "amount", "text", "vat_rate", "key", "date")
    assert list(stored.order_by("pk")) == [
        (first.pk, "fee", Decimal("2.50"), text, Decimal("5.5"), None, date(2025, 3, 1)),
        (second.pk, "fee", Decimal("-7.00"), "", None, None, date(2025, 3, 1)),
    ]
    later = entry(contract)
    later.save()
    assert later.pk > second.pk


def test_json_and_automatic_times_are_stored():
    [job] = bulk.insert([Job(task="t", title="T", arguments={"a": ["\\", '"', None]})])

    stored = Job.objects.get(pk=job.pk)
    assert stored.arguments == {"a": ["\\", '"', None]}
    assert stored.created_at == job.created_at


def test_a_constraint_refuses_the_whole_insert():
    contract = make_contract()
    with pytest.raises(IntegrityError), transaction.atomic():
        bulk.insert([entry(contract), entry(contract, amount=Decimal(0))])
    assert not Entry.objects.exists()


@pytest.mark.parametrize("shape", [list, set, dict.fromkeys])
def test_long_lists_of_keys_find_and_exclude_the_same_rows(shape):
    contract = make_contract()
    keys = [row.pk for row in bulk.insert(entry(contract) for _ in range(30))]

    assert set(Entry.objects.filter(pk__in=shape(keys[:25])).values_list("pk", flat=True)) == set(
        keys[:25]
    )
    assert Entry.objects.exclude(pk__in=shape([*keys[:25], 10**30])).count() == 5
    assert Entry.objects.filter(contract__in=shape(range(-30, contract.pk + 1))).count() == 30
    assert Entry.objects.exclude(parent__in=shape(keys)).count() == 30
    assert Entry.objects.filter(pk__in=shape([*map(str, keys[:25]), None])).count() == 25


def test_long_lists_of_numbers_are_still_converted_for_other_columns():
    bulk.insert([entry(make_contract(), amount=Decimal(7), reference="8")])

    assert Entry.objects.filter(amount__in=list(range(30)), reference__in=list(range(30))).exists()
    with pytest.raises(ValueError, match="expected a number"):
        Entry.objects.filter(pk__in=[*range(30), "1) OR (1 = 1"])


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite keeps no such figures")
def test_the_planner_learns_of_a_table_that_has_grown():
    bulk.insert(Counter(series=f"{n:040}") for n in range(5000))

    planner.notice_growth()

    with connection.cursor() as cursor:
        cursor.execute("SELECT reltuples FROM pg_class WHERE relname = 'core_counter'")
        assert cursor.fetchone()[0] >= 5000
