"""Billing as the tests drive it."""

from datetime import date

from billing.outdated.operations import catch_up
from billing.outdated.queries import undecided
from billing.runs import execution, operations

TODAY = date(2026, 1, 12)


def run_year(year, *, today=TODAY, **options):
    run = operations.create_run(year=year, actor=None, **options)
    execution.execute(run, today=today)
    return run


def issued(contract, year):
    return run_year(year, contract=contract, issue=True).invoices.issued().get()


def drafted(contract, year):
    return run_year(year, contract=contract).invoices.drafts().get()


def outdated():
    """The invoices about which the work list wants a decision."""
    assert catch_up()
    return [finding.invoice for finding in undecided().order_by("invoice__first_day", "invoice")]


def states(run):
    return {outcome.contract: outcome.state for outcome in run.outcomes.all()}


def comparable(invoice, keys):
    lines = sorted(invoice["lines"], key=lambda line: (line["component"], line["from"]))
    return {**{key: invoice[key] for key in keys}, "lines": lines}
