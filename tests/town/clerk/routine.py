"""An office day: the night's jobs, the post that came in, then the work list."""

from django.urls import resolve

from billing.instalments.booking import book_due
from contracts.operations.endings import close_ended
from core import registry
from core.jobs import run_pending
from core.models import Job
from customers.moves import apply_due_moves
from meters.table_imports.readings import ReadingImporter
from payments.statements.importer import BankImporter
from tests.town.clerk import amends, banking, billing, collecting, post
from tests.town.story import require

DUTIES = {
    "bank lines": ("payments.statements", banking.clear_lines),
    "readings": ("meters.worklist.readings", billing.review_readings),
    "faults": ("meters.worklist.faults", amends.see_to_faults),
    "outdated": ("billing.outdated", amends.redo_outdated),
    "lost debits": ("payments.debits", amends.discard_forgotten_batches),
    "lost refunds": ("payments.refunds", amends.discard_forgotten_batches),
    "mandates": ("customers.mandates", banking.end_unusable_mandates),
    "addressees": ("workflows.estates", post.see_to_estates_and_addresses),
    "runs": ("billing.runs", billing.start_runs),
    "one-off lines": ("billing.one_offs", billing.invoice_left_over_lines),
    "invoices": ("billing.invoices", billing.see_to_invoices),
    "plans": ("billing.instalments", billing.set_missing_plans),
    "credits": ("billing.account.wiring._credit_left_behind", banking.mark_credit_left_behind),
    "refunds": ("payments.refunds", banking.refund),
    "debits": ("payments.debits", banking.collect),
    "dunning": ("payments.dunning.wiring._dunning", collecting.dun),
    "letters": ("core.outbox.wiring._letters", post.print_letters),
}
"""In the order of the day: whose items on the work list call for a duty, and what does it.

A duty gets the items by the names of their pages, and returns True to have them looked up again.
"""

_MOST_ROUNDS = 4


def open_office(desk):
    book_due(today=desk.town.today)
    close_ended(desk.town.today)
    apply_due_moves(desk.town.today)


def work(desk):
    _enter_readings(desk)
    if statement := desk.town.bank.statement():
        desk.import_file(BankImporter(), statement)
    for name, (source, duty) in DUTIES.items():
        if desk.put_off.get(name, desk.town.world.first) >= desk.town.today:
            continue
        if name == "letters":
            _run_jobs()
        for _ in range(_MOST_ROUNDS):
            if not (items := work_list(desk, source)) or not duty(desk, items):
                break


def work_list(desk, source="", *, without=()):
    return {
        resolve(item.url.partition("?")[0].partition("#")[0]).view_name + _query(item): item
        for find in registry.worklist
        if (name := f"{find.__module__}.{find.__name__}").startswith(source)
        and not name.startswith(without)
        for item in find(desk.user, desk.town.today)
    }


def _query(item):
    query = item.url.partition("?")[2]
    return f"?{query}" if query.startswith(("state=", "year=")) else ""


def _enter_readings(desk):
    rows = []
    for house, day in desk.readings:
        meter = house.meter_on(day)
        kwh = desk.typed((house, day), meter.readings[day])
        rows.append({"Zählernummer": meter.number, "Datum": day, "Stand": desk.in_unit(house, kwh)})
    desk.readings = []
    if rows:
        desk.import_table(ReadingImporter(), rows)


def _run_jobs():
    if run_pending():
        failed = list(Job.objects.filter(state=Job.State.FAILED).values_list("task", "message"))
        require(not failed, "no job fails", failed)
