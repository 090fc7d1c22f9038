"""Works out what speaks for which contract. An open line keeps that, since it takes a pass over
all numbers and names."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from payments.statements.accounts import owners_by_account
from payments.statements.directory import load_directory
from payments.statements.matching import Match, Transfer
from payments.statements.models import BankLine

FIELDS = ["hints", "split", "has_all_hints"]


def keep(line: BankLine, found: Match) -> None:
    """Sets the line's fields, without saving them."""
    line.hints = [[hint.contract_id, str(hint.rule)] for hint in found.hints]
    line.split = [[share.contract_id, str(share.amount)] for share in found.split]
    line.has_all_hints = True


def work_out(lines: Sequence[BankLine], only: Collection[int] | None = None) -> None:
    """Sets the lines' fields from today's books, without saving them.

    With `only`, it adds the hints to these contracts, and reads no others.
    """
    if not lines:
        return
    owners, groups = owners_by_account(), defaultdict(list)
    for line in lines:
        groups[frozenset({line.supplier_id, *owners[line.statement.account]})].append(line)
    for supplier_ids, group in groups.items():
        directory = load_directory(group, supplier_ids, only)
        for line in group:
            stored = [] if only is None else line.hints
            keep(line, Transfer(line.as_entry(), directory).suggestions())
            line.hints += stored


def refresh(lines: Sequence[BankLine]) -> None:
    work_out(lines)
    BankLine.objects.bulk_update(lines, FIELDS, batch_size=200)
