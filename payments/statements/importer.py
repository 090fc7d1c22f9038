from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from typing import Any

from django.urls import reverse

from core import german
from core.errors import Refused
from core.imports.importer import Importer, Run
from core.imports.results import MAX_LISTED
from core.money import ZERO
from core.rights import Right
from customers.mandates.identifiers import spaced_iban
from networks.models import BankAccount, Supplier
from payments.batches.operations import take_turn
from payments.formats.entries import Entry, Statement, is_account, is_iban
from payments.formats.reading import read_bank_file
from payments.statements import suggestions
from payments.statements.accounts import owners_by_account
from payments.statements.booking import book_automatically
from payments.statements.cancellations import says_cancellation
from payments.statements.models import BankLine, BankStatement
from payments.statements.rejections import apply_report
from payments.statements.storing import store

_State = BankLine.State


class ForeignAccount(Refused):
    def __init__(self, account: str) -> None:
        shown = spaced_iban(account) if is_iban(account) else account
        super().__init__(
            f"Das Konto {shown} gehört keinem Ihrer Versorger. Bitte prüfen Sie die Datei, oder "
            "tragen Sie es beim Versorger unter „Weiteres Konto“ ein."
            if account
            else "Die Datei nennt kein Konto. Bitte nehmen Sie die IBAN in den Dateinamen auf."
        )


class BankImporter(Importer):
    key = "kontoauszug"
    title = "Kontoauszug"
    description = (
        "Umsätze Ihres Bankkontos als camt.052, camt.053 oder camt.054 (auch als ZIP), MT940 oder "
        "CSV, und Statusberichte der Bank (pain.002). Was schon eingelesen ist, wird erkannt und "
        "nicht noch einmal gebucht."
    )
    right = Right.PAYMENTS
    order = 45

    def load(self, run: Run) -> None:
        statements, reports = read_bank_file(run.path, run.filename)
        _describe(statements, run)
        take_turn()
        if reports:
            rejected = sum(apply_report(report, run) for report in reports)
            run.report("rejected", "Von der Bank abgelehnt", rejected)
            run.created += rejected
        accounts = _accounts(run)
        lines: dict[str, dict[int, BankLine]] = defaultdict(dict)
        repeats: list[tuple[Entry, int]] = []
        for done, statement in enumerate(statements):
            run.progress(done, 2 * len(statements))
            if not statement.entries and not statement.account:
                continue
            if not (account := _account_of(statement, accounts, run)):
                refusal = ForeignAccount(statement.account)
                if not run.dry_run:
                    raise refusal
                run.note(f"Der Import würde abgelehnt: {refusal.message}")
                run.created += sum(len(entry.parts) or 1 for entry in statement.entries)
                continue
            owner = accounts[account][0]
            stored = store(statement, account, owner, filename=run.filename, today=run.today)
            waiting = lines[account]
            waiting.update((line.pk, line) for line in stored.lines)
            # A total gives way to its parts, even if both came in this file.
            for line in stored.lines:
                if line.parent_id and waiting.pop(line.parent_id, None):
                    run.created -= 1
            run.created += stored.created
            repeats += stored.repeats
        for account, own in lines.items():
            _book(own, account, accounts[account], run)
        _sum_up([line for own in lines.values() for line in own.values()], repeats, run)


def _book(fresh: dict[int, BankLine], account: str, owners: list[int], run: Run) -> None:
    """Older open lines get new suggestions, and a cancellation may find its credit only now."""
    waiting = BankLine.objects.filter(state=_State.OPEN, statement__account=account)
    older = [line for line in waiting.select_related("statement") if line.pk not in fresh]
    retried = [line for line in older if says_cancellation(line) and not line.by_hand]
    book_automatically([*fresh.values(), *retried], owners, today=run.today, actor=run.actor)
    suggestions.refresh([line for line in older if line.amount > 0])


def _accounts(run: Run) -> dict[str, list[int]]:
    """The owners of each account, as far as the user sees them."""
    seen = set(run.visible(Supplier.objects.all()).values_list("pk", flat=True))
    accounts = {iban: [pk for pk in ids if pk in seen] for iban, ids in owners_by_account().items()}
    return {iban: ids for iban, ids in accounts.items() if ids}


def _account_of(statement: Statement, accounts: Collection[str], run: Run) -> str:
    """Empty unless exactly one account fits."""
    if statement.account:
        fitting = [iban for iban in accounts if is_account(statement.account, iban)]
    else:
        fitting = list(set(accounts) - _given_up_before(statement))
    if len(fitting) != 1:
        return ""
    if not statement.account:
        run.note(f"Die Datei nennt kein Konto und gilt für {spaced_iban(fitting[0])}.")
    return fitting[0]


def _given_up_before(statement: Statement) -> set[str]:
    """The former accounts that have no statement as late as this one's first day."""
    first_day = min(entry.booked_on for entry in statement.entries)
    former = BankAccount.objects.exclude(iban__in=Supplier.objects.values("iban"))
    for in_use in (
        BankAccount.objects.filter(is_former=False).values("iban"),
        BankStatement.objects.filter(last_day__gte=first_day).values("account"),
    ):
        former = former.exclude(iban__in=in_use)
    return set(former.values_list("iban", flat=True))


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


def _sum_up(lines: Sequence[BankLine], repeats: list[tuple[Entry, int]], run: Run) -> None:
    """A line that only repeats what another has booked changes nothing."""
    states = Counter(line.state for line in lines)
    reported = [(line.as_entry(), line.pk) for line in lines if line.state == _State.REPEAT]
    run.unchanged += len(repeats) + min(len(reported), run.created)
    run.created -= min(len(reported), run.created)
    run.report("matched", "Automatisch zugeordnet", states[_State.BOOKED])
    run.report("ignored", "Ohne Bezug zu Kunden", states[_State.IGNORED])
    run.report("unmatched", "Zu klären", states[_State.OPEN])
    listed = [_repeat(*repeat) for repeat in (reported + repeats)[:MAX_LISTED]]
    run.report("repeats", "Schon bekannt, nicht noch einmal gebucht", listed)
    if states[_State.OPEN]:
        run.link("Offene Umsätze klären", f"{reverse('payments:bank-lines')}?state=open")
    else:
        run.link("Zu den Bankumsätzen", reverse("payments:bank-lines"))


def _repeat(entry: Entry, line_id: int) -> dict[str, Any]:
    about = ": ".join(filter(None, [entry.name, entry.purpose or entry.booking_text]))
    return {
        "booked_on": entry.booked_on.isoformat(),
        "amount": f"{entry.amount:f}",
        "name": entry.name,
        "purpose": entry.purpose,
        "line": line_id,
        "message": f"{german.day(entry.booked_on)}, {german.euro(entry.amount)} {about}".strip(),
    }
