"""Run inside an installation. Each does several things, since a process is slow to start."""

import json
from io import StringIO

from django.conf import settings
from django.core.management import call_command
from django.test import Client

from billing.account.models import Entry, OpenItem
from billing.documents.models import InvoiceFile
from billing.invoices.models import Invoice
from billing.runs import operations, tasks
from core import documents, first_start, pdf
from core.fields import total
from core.models import Job, Message
from core.rights import Role
from tests.billing.accounts import make_account
from tests.core.factories import make_user
from tests.tariffs.factories import make_tariff


def _command(*arguments):
    call_command(*arguments, stdout=StringIO(), stderr=StringIO())


def build():
    """Three contracts with 10,000 kWh in 2025 and a signed-in admin. Prints the setup code."""
    tariff = make_tariff()
    for number in ("V-1", "V-2", "V-3"):
        make_account(2025, kwh=10_000, number=number, tariff=tariff)
    client = Client()
    client.force_login(make_user(role=Role.ADMIN))
    (settings.DATA_DIR / "session").write_text(client.session.session_key)
    print(first_start.code())  # noqa: T201


def queue_run():
    run = operations.create_run(year=2025, actor=None, issue=True)
    tasks.start(tasks.calculate, run, actor=None)


def finish(*commands):
    """Runs the commands and the waiting jobs, verifies, and prints what there is."""
    for command in (*commands, "worker --once", "verify"):
        _command(*command.split())
    invoices = Invoice.objects.order_by("number")
    state = {
        "contracts": sorted(invoices.values_list("contract__number", flat=True)),
        "serials": [int(invoice.number[-6:]) for invoice in invoices],
        "booked": str(total(Entry.objects.filter(kind=Entry.Kind.INVOICE), "amount")),
        "open": str(total(OpenItem.objects.filter(kind=Entry.Kind.INVOICE), "amount")),
        "readable_pdfs": sum(
            file.invoice.number in pdf.text(documents.read(file.pdf))
            for file in InvoiceFile.objects.all()
        ),
        "deliveries": Message.objects.filter(key__startswith="invoice:").count(),
        "job_states": sorted(set(Job.objects.values_list("state", flat=True))),
    }
    print(json.dumps(state))  # noqa: T201
