from collections import Counter, defaultdict

from django.urls import reverse

from core import german
from core.errors import Refused
from core.imports.importer import Importer, Run
from core.money import ZERO
from core.rights import Right
from customers.mandates.identifiers import spaced_iban
from networks.models import Supplier
from payments.batches.operations import take_turn
from payments.formats.entries import Statement, is_account, is_iban
from payments.formats.reading import read_statements
from payments.statements.booking import book_automatically
from payments.statements.models import BankLine
from payments.statements.storing import store


class ForeignAccount(Refused):
    def __init__(self, account: str) -> None:
        shown = spaced_iban(account) if is_iban(account) else account
        super().__init__(
            f"Das Konto {shown} gehört keinem Ihrer Versorger. Bitte prüfen Sie die Datei und die "
            "IBAN beim Versorger."
            if account
            else "Die Datei nennt kein Konto. Bitte nehmen Sie die IBAN in den Dateinamen auf."
        )


class BankImporter(Importer):
    key = "kontoauszug"
    title = "Kontoauszug"
    description = (
        "Umsätze Ihres Bankkontos als camt.052, camt.053 oder camt.054 (auch als ZIP), MT940 oder "
        "CSV. Was schon eingelesen ist, wird erkannt und nicht noch einmal gebucht."
    )
    right = Right.PAYMENTS
    order = 45

    def load(self, run: Run) -> None:
        statements = read_statements(run.path, run.filename)
        _describe(statements, run)
        take_turn()
        suppliers = list(run.visible(Supplier.objects.exclude(iban="")).order_by("pk"))
        lines: dict[tuple[int, ...], dict[int, BankLine]] = defaultdict(dict)
        for done, statement in enumerate(statements):
            run.progress(done, 2 * len(statements))
            if not statement.entries and not statement.account:
                continue
            if not (owners := _owners(statement, suppliers, run)):
                refusal = ForeignAccount(statement.account)
                if not run.dry_run:
                    raise refusal
                run.note(f"Der Import würde abgelehnt: {refusal.message}")
                run.created += sum(len(entry.parts) or 1 for entry in statement.entries)
                continue
            stored = store(statement, owners[0], filename=run.filename, today=run.today)
            waiting = lines[tuple(owner.pk for owner in owners)]
            waiting.update((line.pk, line) for line in stored.lines)
            # A total gives way to its parts, even if both came in this file.
            for line in stored.lines:
                if line.parent_id and waiting.pop(line.parent_id, None):
                    run.created -= 1
            run.created += stored.created
            run.unchanged += stored.unchanged
        states: Counter[str] = Counter()
        for supplier_ids, own in lines.items():
            book_automatically(list(own.values()), supplier_ids, today=run.today, actor=run.actor)
            states.update(line.state for line in own.values())
        _sum_up(states, run)


def _owners(statement: Statement, suppliers: list[Supplier], run: Run) -> list[Supplier]:
    if statement.account:
        owners = [s for s in suppliers if is_account(statement.account, s.iban)]
    else:
        owners = suppliers
    if len({owner.iban for owner in owners}) != 1:
        return []
    if not statement.account:
        run.note(f"Die Datei nennt kein Konto und gilt für {spaced_iban(owners[0].iban)}.")
    return owners


def _describe(statements: list[Statement], run: Run) -> None:
    run.report("credits", "Gutschriften", sum((s.credits for s in statements), ZERO))
    run.report("debits", "Belastungen", sum((s.debits for s in statements), ZERO))
    run.report("entries", "Gebuchte Umsätze der Datei", sum(len(s.entries) for s in statements))
    run.report("pending", "Nur vorgemerkt, übergangen", sum(s.pending for s in statements))
    for statement in statements:
        for warning in statement.warnings:
            run.note(warning)
    foreign = {entry.currency for statement in statements for entry in statement.entries} - {"EUR"}
    if foreign:
        run.note(
            f"Umsätze in {german.listed(sorted(foreign))} zählen in den Summen mit ihrem "
            "Nennbetrag und werden nicht gebucht."
        )


def _sum_up(states: Counter[str], run: Run) -> None:
    """A line that only repeats what another has booked changes nothing."""
    repeats = min(states[BankLine.State.REPEAT], run.created)
    run.created -= repeats
    run.unchanged += repeats
    run.report("matched", "Automatisch zugeordnet", states[BankLine.State.BOOKED])
    run.report("ignored", "Ohne Bezug zu Kunden", states[BankLine.State.IGNORED])
    run.report("unmatched", "Zu klären", states[BankLine.State.OPEN])
    if states[BankLine.State.OPEN]:
        run.link("Offene Umsätze klären", f"{reverse('payments:bank-lines')}?state=open")
    else:
        run.link("Zu den Bankumsätzen", reverse("payments:bank-lines"))
