import json
from datetime import date
from io import StringIO

import pytest
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.db import connection
from django.urls import reverse

from billing.account.models import Entry, OpenItem
from billing.invoices.models import Invoice
from contracts.models import Contract
from core import documents, immutable, jobs
from core.models import Counter, Job
from meters.models import Installation
from tests.billing.factories import make_billable
from tests.billing.running import run_year

pytestmark = pytest.mark.django_db


@pytest.fixture
def billed():
    """Two contracts with two years each: RE-2026-000001 to 4, the first year first."""
    first = make_billable(number="V-1")
    make_billable(number="V-2", like=first)
    supplier = first.supply_point.network.supplier
    supplier.invoice_prefix = "RE"
    supplier.save()
    run_year(2024, issue=True)
    run_year(2025, issue=True)
    Job.objects.update(state=Job.State.DONE)
    documents.store(first, content=b"Plan", filename="plan.txt", title="Plan", kind="upload")
    return first


def _verify():
    """The faults by check, and whether the command failed."""
    out, failed = StringIO(), False
    try:
        call_command("verify", "--json", stdout=out)
    except CommandError:
        failed = True
    report = json.loads(out.getvalue())
    assert report["ok"] is not failed
    return {check["check"]: check["faults"] for check in report["checks"] if check["fault_count"]}


def _past_the_triggers(change):
    immutable.drop_triggers()
    change()
    connection.check_constraints()
    immutable.install_triggers()


def _invoice(serial):
    return Invoice.objects.filter(number=f"RE-2026-{serial:06}")


def test_a_sound_installation_passes(billed):
    assert Invoice.objects.issued().count() == 4
    assert _verify() == {}


def test_a_gap_and_a_number_from_nowhere(billed):
    _past_the_triggers(lambda: _invoice(2).update(number="RE-2026-000009"))
    assert _verify()["numbering"] == [
        "Die Rechnungsnummer RE-2026-000009 hat kein Nummernkreis vergeben.",
        "Die Rechnung RE-2026-000002 fehlt.",
    ]


def test_invoices_lost_from_the_end_of_a_series(billed):
    Counter.objects.filter(series="invoice:RE-2026").update(last=7)
    assert _verify() == {"numbering": ["Die Rechnungen RE-2026-000005 bis RE-2026-000007 fehlen."]}


def test_an_invoice_that_differs_from_its_print(billed):
    _past_the_triggers(lambda: (_invoice(1).update(kwh=1), _invoice(2).update(stored="{")))
    assert _verify() == {
        "invoices": [
            "Die Rechnung RE-2026-000001 weicht von ihrem gedruckten Inhalt ab.",
            "Der Inhalt der Rechnung RE-2026-000002 lässt sich nicht lesen.",
        ]
    }


def test_a_changed_and_a_lost_document(billed):
    name = documents.documents_of(billed).get(title="Plan").file.name
    with default_storage.open(name, "wb") as file:
        file.write(b"Plon")
    [changed] = _verify()["documents"]
    default_storage.delete(name)
    [lost] = _verify()["documents"]
    assert name in changed and changed.endswith("wurde verändert.")
    assert name in lost and "fehlt" in lost


def test_an_open_item_that_the_entries_do_not_explain(billed):
    item = OpenItem.objects.filter(contract=billed).first()
    OpenItem.objects.filter(pk=item.pk).update(amount=item.amount - 1)
    [fault] = _verify()["accounts"]
    assert "V-1" in fault and "1,00" in fault


def test_a_booking_that_differs_from_its_invoice(billed):
    claim = Entry.objects.filter(invoice__in=_invoice(1), kind=Entry.Kind.INVOICE)
    _past_the_triggers(lambda: claim.update(amount=1))
    assert any("RE-2026-000001 weicht" in fault for fault in _verify()["accounts"])


def test_a_day_billed_twice(billed):
    _past_the_triggers(lambda: _invoice(3).update(first_day=date(2024, 12, 31)))
    assert _verify()["periods"] == [
        "Die Rechnungen RE-2026-000001 und RE-2026-000003 rechnen beide den 31.12.2024 ab."
    ]


def test_two_contracts_at_one_supply_point(billed):
    second = Contract.objects.filter(number="V-2")
    _past_the_triggers(lambda: second.update(supply_point=billed.supply_point))
    [fault] = _verify()["periods"]
    assert "V-1" in fault and "V-2" in fault


@pytest.mark.parametrize(("moved_on", "faults"), [(date(2026, 1, 5), 0), (date(2026, 1, 4), 1)])
def test_a_meter_may_move_on_the_day_of_its_removal_but_no_sooner(billed, moved_on, faults):
    here = Installation.objects.filter(pk=billed.installation.pk)
    here.update(removed_on=date(2026, 1, 5), closing_value=20_000)
    Installation.objects.exclude(pk=billed.installation.pk).update(
        meter=billed.installation.meter, installed_on=moved_on, first_day=moved_on
    )
    assert len(_verify().get("periods", [])) == faults


def test_a_trigger_that_is_gone_or_switched_off():
    name = "guard_billing_invoice_delete"
    with connection.cursor() as cursor:
        cursor.execute(
            f"ALTER TABLE billing_invoice DISABLE TRIGGER {name}"
            if connection.vendor == "postgresql"
            else f"DROP TRIGGER {name}"
        )
    [fault] = _verify()["triggers"]
    assert name in fault


def test_many_faults_are_counted_and_the_first_listed():
    Counter.objects.bulk_create(Counter(series=f"invoice:X{n}-2026", last=1) for n in range(130))
    out = StringIO()
    with pytest.raises(CommandError, match="130 Fehler"):
        call_command("verify", stdout=out)
    assert out.getvalue().count("fehlt.") == 100
    assert "und 30 weitere" in out.getvalue()


def test_the_page_runs_it_as_a_job(billed, office):
    def result():
        office.post(reverse("office:verify"))
        office.post(reverse("office:verify"))
        assert jobs.run_pending() == 1
        return office.get(reverse("office:maintenance")).text

    assert "Lückenlose Rechnungsnummern: in Ordnung" in result()
    Counter.objects.filter(series="invoice:RE-2026").update(last=5)
    assert "Die Rechnung RE-2026-000005 fehlt." in result()
    assert "fehlgeschlagen" in office.get("/").text
