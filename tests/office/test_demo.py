from datetime import date

import pytest
import time_machine
from django.urls import reverse

from billing.models import Invoice
from billing.runs.execution import execute
from billing.runs.operations import create_run
from contracts.queries import billable
from core import registry
from core.errors import Refused
from core.models import Import
from core.periods import Period
from customers.models import Customer
from office.demo.operations import create_demo
from tests.customers.factories import make_customer


def empty_lists(client, demo):
    client.login(username="admin", password=demo.password)
    return [
        label
        for entries in registry.navigation.values()
        for _, label, name in entries
        if (table := client.get(reverse(name), follow=True).context.get("table")) is not None
        and not len(table.rows)
    ]


@pytest.mark.parametrize(("today", "size"), [(date(2026, 12, 20), 24), (date(2027, 1, 2), 1)])
def test_last_years_billing_is_ready_to_run(db, client, today, size):
    with time_machine.travel(today):
        demo = create_demo(today=today, size=size, announce=lambda text: None)
        run = create_run(year=today.year - 1, actor=None)
        execute(run, today=today)

        assert Invoice.objects.issued().filter(last_day__year=today.year - 2).exists()
        explained = Invoice.objects.issued().filter(previous_gross__isnull=False).count()
        assert explained == (size > 1)
        due = billable(Period.year(today.year - 1)).count()
        assert run.invoices.drafts().count() + explained == due >= size
        assert client.login(username="buero", password=demo.password)
        assert client.get("/").status_code == 200
        if size > 1:
            assert not empty_lists(client, demo)
        preview = client.get(
            Import.objects.get(filename="zwischenablesung.csv").get_absolute_url(), follow=True
        )
        assert "Es fehlt die Spalte „Zählernummer“" in preview.text


def test_the_demo_never_joins_real_data(db):
    make_customer()
    with pytest.raises(Refused, match="schon Kunden"):
        create_demo(today=date(2026, 12, 20), size=4, announce=lambda text: None)
    assert Customer.objects.count() == 1
