"""Any bank file to statements. The content decides the format, never the file's name."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from core import tables
from core.errors import Refused
from core.german import day, euro
from core.tables.files import open_binary
from payments.formats import bank_csv, camt, mt940, status
from payments.formats.entries import BadStatement, Statement, UnknownFile, check_count
from payments.formats.status import StatusReport


def read_statements(source: Path | bytes, filename: str = "") -> list[Statement]:
    return read_bank_file(source, filename)[0]


def read_bank_file(
    source: Path | bytes, filename: str = ""
) -> tuple[list[Statement], list[StatusReport]]:
    """All or nothing: one bad file in a ZIP refuses the whole."""
    with open_binary(source) as stream:
        data = stream.read()
    statements: list[Statement] = []
    reports, payments = [], 0
    for statement in _statements(data, filename):
        if isinstance(statement, StatusReport):
            reports.append(statement)
            continue
        payments += sum(len(entry.parts) or 1 for entry in statement.entries)
        check_count(payments)
        statement = _with_balance_warning(statement)
        if statements and _follows(statement, statements[-1]):
            statement = _joined(statements.pop(), statement)
        statements.append(statement)
    if not (statements or reports):
        raise UnknownFile("Das ZIP-Archiv ist leer.")
    return statements, reports


def _statements(data: bytes, filename: str) -> Iterator[Statement | StatusReport]:
    if _kind(data) != "zip":
        yield from _single_file(data, filename)
        return
    for name, content in sorted(tables.unpack(data), key=lambda member: member[0]):
        try:
            yield from _single_file(content, name)
        except Refused as refusal:
            raise BadStatement(f"„{name}“ im ZIP-Archiv: {refusal.message}") from None


def _kind(data: bytes) -> str:
    try:
        return tables.file_kind(data)
    except tables.UnreadableFile as refusal:
        if data.startswith(b"PK"):
            raise
        raise UnknownFile(refusal.message.partition(" Bitte")[0]) from None


def _single_file(data: bytes, filename: str) -> Sequence[Statement | StatusReport]:
    kind = _kind(data)
    if kind == "zip":
        raise UnknownFile("Sie ist selbst ein ZIP-Archiv.")
    if kind == "text":
        try:
            text = tables.decode(data).lstrip("\ufeff")
        except tables.UnreadableFile:
            raise UnknownFile("Sie enthält keinen lesbaren Text.") from None
        if text.lstrip().startswith("<"):
            if status.recognises(text):
                return [status.parse(camt.xml_body(text).encode(errors="replace"))]
            return camt.parse(text)
        if mt940.recognises(text):
            return mt940.parse(text)
    return bank_csv.parse(data, filename)


def _with_balance_warning(statement: Statement) -> Statement:
    if not statement.difference:
        return statement
    days = [entry.booked_on for entry in statement.entries]
    which = f"Im Auszug vom {day(max(days))}" if days else "In einem Auszug ohne Umsätze"
    warning = (
        f"{which} geht der Saldo nicht auf: Anfangssaldo und Umsätze weichen um "
        f"{euro(abs(statement.difference))} vom Endsaldo ab."
    )
    return replace(statement, warnings=(*statement.warnings, warning))


def _follows(later: Statement, earlier: Statement) -> bool:
    """Statements that follow each other cannot overlap, so equal payments in them are two."""
    if (later.format, later.account) != (earlier.format, earlier.account):
        return False
    if later.entries == earlier.entries[-len(later.entries) :] and later.closing == earlier.closing:
        return False
    if later.continued:
        return True
    return earlier.opening != later.opening == earlier.closing is not None


def _joined(earlier: Statement, later: Statement) -> Statement:
    return replace(
        earlier,
        entries=earlier.entries + later.entries,
        closing=later.closing,
        pending=earlier.pending + later.pending,
        warnings=earlier.warnings + later.warnings,
    )
