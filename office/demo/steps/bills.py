from datetime import date, datetime, timedelta
from decimal import Decimal

from django.utils import timezone

from billing.invoices import corrections, operations
from billing.one_offs.operations import add_line, invoice_lines
from billing.runs.execution import execute
from billing.runs.models import BillingRun
from billing.runs.operations import bill_contract, create_run
from contracts.models import Contract, Takeover
from office.demo.stage import Demo

_COMPARED = 48


def bill_first_year(demo: Demo) -> None:
    run = create_run(year=demo.billed_year, actor=demo.clerk, issue=True)
    execute(run, today=date(demo.open_year, 1, 20))
    _backdate(run, datetime(demo.open_year, 1, 20, 9, 12))
    _invent_old_amounts(run, date(demo.billed_year, 1, 1))


def _invent_old_amounts(run: BillingRun, first_day: date) -> None:
    """The previous system agrees on all of the first bills but one, which it billed net."""
    first_bills = run.invoices.filter(contract__takeover__isnull=False, first_day=first_day)
    rows = first_bills.order_by("pk").values_list("contract_id", "gross", "net")[:_COMPARED]
    for index, (contract_id, gross, net) in enumerate(list(rows)):
        old = net if index == 2 else gross
        Takeover.objects.filter(contract_id=contract_id).update(compare_gross=old)


def _backdate(run: BillingRun, moment: datetime) -> None:
    moment = timezone.make_aware(moment)
    BillingRun.objects.filter(pk=run.pk).update(created_at=moment, finished_at=moment)


def correct_a_bill(demo: Demo) -> None:
    """A promised credit was forgotten, so the invoice is cancelled and made anew."""
    day = date(demo.open_year, 1, 20)
    for contract in Contract.objects.filter(pk__in=demo.contract_ids[:1]):
        for invoice in contract.invoices.live().for_supply()[:1]:
            reason = "Die zugesagte Gutschrift fehlte."
            corrections.cancel(invoice, reason=reason, today=day, actor=demo.clerk)
            add_line(
                contract,
                label="Gutschrift für einen Tag ohne Wärme",
                price=Decimal(-40),
                service_date=date(demo.billed_year, 11, 14),
                actor=demo.clerk,
            )
            run = bill_contract(
                contract, year=demo.billed_year, issue=True, today=day, actor=demo.clerk
            )
            _backdate(run, datetime(demo.open_year, 1, 20, 14, 35))


def add_one_off_lines(demo: Demo) -> None:
    """One waits for the next bill, the other has an invoice of its own."""
    day = demo.today - timedelta(days=5)
    contracts = list(Contract.objects.filter(pk__in=demo.contract_ids[1:3]))
    for contract in contracts[:1]:
        label = "Zwischenablesung auf Wunsch"
        add_line(contract, label=label, price=Decimal(25), service_date=day, actor=demo.clerk)
    for contract in contracts[1:]:
        line = add_line(
            contract,
            label="Schmutzfänger gereinigt",
            quantity=Decimal("1.5"),
            unit="Std.",
            price=Decimal(68),
            service_date=day,
            actor=demo.clerk,
        )
        draft = invoice_lines(
            contract,
            [line],
            subject="Arbeiten an der Übergabestation",
            property_work=True,
            today=day,
            actor=demo.clerk,
        )
        operations.issue(draft, today=day, actor=demo.clerk)
