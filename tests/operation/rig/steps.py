"""Run inside an installation. Each does several things, since a process is slow to start."""

import json
from dataclasses import replace
from io import StringIO

from django.conf import settings
from django.core.management import call_command
from django.test import Client
from django.urls import reverse

from billing.account.models import Entry, OpenItem
from billing.calculation.bill import calculate
from billing.documents.models import InvoiceFile
from billing.documents.operations import file_of
from billing.invoices.loading import load_sources
from billing.invoices.models import Invoice
from billing.runs import operations, tasks
from contracts.models import Contract
from contracts.queries import facts_of
from core import documents, first_start, pdf, registry
from core.fields import total
from core.models import Document, Job, Message
from core.rights import Role
from meters.models import Reading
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


def render_one_invoice():
    """The other PDFs stay waiting jobs, which keeps a stored installation small."""
    file_of(Invoice.objects.issued().earliest("pk"))


def facts():
    """What no later version may change."""
    invoices = Invoice.objects.issued().order_by("number")
    contracts = Contract.objects.order_by("number")
    found = {
        "invoices": {one.number: str(one.content.gross) for one in invoices},
        "balances": {one.number: str(total(one.entries.all(), "amount")) for one in contracts},
        "readings": Reading.objects.count(),
        "documents": Document.objects.count(),
    }
    print(json.dumps(found, indent=1))  # noqa: T201


def bills_anew():
    """For each live invoice for supply: its stored lines, and those that are calculated today."""

    def figures(lines):
        charged = (line for line in lines if line.kind != "one_off")
        return sorted(
            f"{line.component} {line.period} {line.quantity:.3f} {line.net} {line.vat_rate:.0f}"
            for line in charged
        )

    found = {}
    for invoice in Invoice.objects.for_supply().live():
        contract = facts_of(invoice.contract)
        period = replace(contract.billing_periods(invoice.last_day)[-1], days=invoice.period)
        bill = calculate(load_sources([(contract, period)]).inputs(contract, period))
        found[invoice.number] = figures(invoice.content.lines), figures(bill.lines)
    print(json.dumps(found))  # noqa: T201


def open_pages():
    """The menu, and every contract and invoice, as an admin sees them."""
    client = Client(headers={"Host": "localhost"})
    client.force_login(make_user(role=Role.ADMIN, is_superuser=True, is_staff=True))
    menu = [reverse(name) for entries in registry.navigation.values() for *_, name in entries]
    records = [*Contract.objects.all(), *Invoice.objects.all()]
    for url in ["/", *menu, *(record.get_absolute_url() for record in records)]:
        assert client.get(url, follow=True).status_code == 200, url
