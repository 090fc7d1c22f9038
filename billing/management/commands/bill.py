import tempfile
from argparse import ArgumentParser
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError
from django.utils import timezone

from billing.content import Line
from billing.documents.operations import export_pdfs
from billing.invoices.models import Invoice
from billing.runs import execution, operations, outcomes
from billing.runs.models import BillingRun, Outcome, Part
from billing.takeover import queries as takeovers
from contracts.models import Contract
from core import commands, forks, german
from core.errors import Refused
from core.money import trimmed


class Command(commands.Command):
    help = "Bills the periods that end in a year and are over. Makes drafts unless --issue."
    offers_json = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--year", type=int, required=True, metavar="YEAR")
        parser.add_argument("--contract", metavar="NO", help="only the contract with this number")
        parser.add_argument("--issue", action="store_true", help="issue all that is not held")
        parser.add_argument(
            "--pdf-dir", type=Path, metavar="DIR", help="render the PDFs and copy them here"
        )
        parser.add_argument(
            "--processes",
            type=int,
            default=forks.available(),
            metavar="N",
            help="at most so many share a large run on PostgreSQL; default: one per core",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if (others := options["processes"] - 1) < 0:
            raise Refused("--processes muss mindestens 1 sein.")
        contract = _contract(options["contract"])
        directory = _directory(options["pdf_dir"])
        run = operations.create_run(
            year=options["year"], actor=None, issue=options["issue"], contract=contract
        )
        today = timezone.localdate()
        assist = partial(execution.assist, run, Part.Step.CALCULATE, today=today, actor=None)
        execution.execute(
            run, today=today, recruit=lambda wanted: forks.beside(min(wanted, others), assist)
        )
        self._warn(run)
        if directory:
            for problem in export_pdfs(_invoices(run), directory):
                self.note(problem)
        if options["json"]:
            self._print_json(run)
        else:
            self._print_text(run)
        if failed := run.outcomes.filter(state=Outcome.State.FAILED).count():
            raise CommandError(f"{german.counted(failed, 'Vertrag', 'Verträge')} fehlgeschlagen.")

    def _warn(self, run: BillingRun) -> None:
        for warning in run.warnings.all():
            self.note(f"Hinweis: {warning.text}")
        rows = run.outcomes.exclude(warnings=[]).order_by("contract_id")
        for number, warnings in rows.values_list("contract__number", "warnings").iterator():
            self.note(f"Hinweis zu {number}: {' '.join(warnings)}")
        self._compare(run)
        if run.not_due:
            running = german.counted(run.not_due, "Vertrag", "Verträgen")
            self.note(f"Bei {running} ist {run.year} noch kein Zeitraum abgelaufen.")

    def _compare(self, run: BillingRun) -> None:
        if sentence := takeovers.tally(run.invoices.all()).sentence:
            self.note(sentence)
            differing = takeovers.for_comparing(run.invoices.all()).exclude(takeovers.AGREES)
            for invoice in differing.order_by("pk").iterator(execution.CHUNK_SIZE):
                found = takeovers.comparison_of(invoice)
                self.note(
                    f"{invoice.contract.number}: {german.euro(invoice.gross)} statt "
                    f"{german.euro(found.old_gross)}. {found.cause}"
                )

    def _print_json(self, run: BillingRun) -> None:
        """Written piece by piece, so that memory does not grow with the run."""
        self.stdout.write('{"invoices": [', ending="")
        old_amounts = takeovers.old_amounts(run.invoices.all())
        for index, invoice in enumerate(_invoices(run)):
            entry = _entry(invoice)
            if invoice.pk in old_amounts:
                entry["compare_gross"] = old_amounts[invoice.pk]
            self.stdout.write(f"{',' if index else ''}\n{commands.to_json(entry)}", ending="")
        rest = {
            "blocked": _reasons(run, Outcome.State.BLOCKED),
            "failed": _reasons(run, Outcome.State.FAILED),
            "outcomes": outcomes.counts(run),
        }
        pairs = "".join(f',\n"{key}": {commands.to_json(value)}' for key, value in rest.items())
        self.stdout.write(f"]{pairs}}}")

    def _print_text(self, run: BillingRun) -> None:
        for invoice in run.invoices.for_lists().order_by("pk").iterator():
            self.stdout.write(
                f"{invoice.contract.number}: {invoice.number or invoice.state.label}, "
                f"{invoice.period}, {german.euro(invoice.gross)}"
            )
        for state in (Outcome.State.BLOCKED, Outcome.State.FAILED):
            for entry in _reasons(run, state):
                self.stdout.write(f"{entry['contract']}: {state.label}. {entry['reason']}")
        counts = outcomes.counts(run)
        parts = [f"{Outcome.State(s).label}: {german.number(n)}" for s, n in counts.items() if n]
        due = german.counted(sum(counts.values()), "Vertrag", "Verträge")
        self.stdout.write(" · ".join([f"{due} abzurechnen", *parts]))


def _contract(number: str | None) -> Contract | None:
    if number is None:
        return None
    contract = Contract.objects.filter(number=number.strip()).first()
    if contract is None:
        raise Refused(f"Den Vertrag „{number}“ gibt es nicht.")
    return contract


def _directory(path: Path | str | None) -> Path | None:
    """Tried before anything is issued."""
    if path is None:
        return None
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path).close()
    except OSError as error:
        raise Refused(f"In den Ordner „{path}“ kann nicht geschrieben werden.") from error
    return Path(path)


def _invoices(run: BillingRun) -> Iterator[Invoice]:
    invoices = run.invoices.prefetch_related("shared").order_by("pk")
    reached = 0
    while chunk := list(invoices.filter(pk__gt=reached)[: execution.CHUNK_SIZE]):
        yield from sorted(chunk, key=lambda invoice: (invoice.contract_id, invoice.first_day))
        reached = chunk[-1].pk


def _reasons(run: BillingRun, state: str) -> list[dict[str, str]]:
    rows = run.outcomes.filter(state=state).order_by("contract_id")
    return [
        {"contract": number, "reason": " ".join(text for text, *_ in causes)}
        for number, causes in rows.values_list("contract__number", "causes").iterator()
    ]


def _entry(invoice: Invoice) -> dict[str, object]:
    content = invoice.content
    return {
        "contract": content.supply.contract_number,
        "number": invoice.number,
        "from": invoice.first_day,
        "to": invoice.last_day,
        "kwh": str(content.kwh),
        "lines": [_line(line, invoice) for line in content.lines],
        "net": content.net,
        "vat": content.vat,
        "gross": content.gross,
        "held": invoice.state == Invoice.State.HELD,
        "paid": content.paid,
        "balance": content.balance,
        "due": content.due,
    }


def _line(line: Line, invoice: Invoice) -> dict[str, object]:
    days = line.period or invoice.period
    assert days
    return {
        "component": line.component,
        "from": days.first,
        "to": days.last,
        **_particulars(line),
        "net": line.net,
        "vat_rate": trimmed(line.vat_rate),
    }


def _particulars(line: Line) -> dict[str, object]:
    match line.kind:
        case "energy":
            return {"kwh": line.quantity}
        case "minimum_take":
            return {"shortfall_kwh": line.quantity}
        case "water":
            return {"m3": line.quantity}
        case "one_off":
            return {"label": line.label}
    return {}
