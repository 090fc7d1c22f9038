"""What an app writes to get an import, and the run that it reports to."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from django.db import transaction
from django.db.models import Model, QuerySet

from core import access, german, planner
from core.access import Right
from core.chunks import chunks
from core.display import shown
from core.errors import Refused
from core.imports import spool
from core.imports.journal import Journal
from core.imports.results import MAX_LISTED, Figure, Result
from core.models import Actor
from core.tables import Column, Options, Row, RowError, Table
from core.tables.questions import Question, Unanswered, ValueQuestion

M = TypeVar("M", bound=Model)
Progress = Callable[[int, int], None]
Prepare = Callable[[Row], None]

UPDATE_HINT = "Der Import überschreibt nichts, außer mit „Gespeichertes berichtigen“ (--update)."


@dataclass(frozen=True)
class Switch:
    """A checkbox in the browser and a flag of the command. `help` is English."""

    name: str
    label: str
    help: str


class Importer:
    key: str
    title: str
    description: str
    right: Right
    order = 50
    columns: tuple[Column, ...] = ()
    switches: tuple[Switch, ...] = ()
    records: tuple[type[Model], ...] = ()
    """The models that it tells `Run.journal` of, so that it can be taken back."""

    def all_columns(self) -> tuple[Column, ...]:
        """With those that follow from what is stored."""
        return self.columns

    def is_table(self, path: Path) -> bool:
        """False for a file that `load` reads by itself."""
        return bool(self.columns)

    def questions(self, table: Table, *, actor: Actor, today: date) -> Iterable[Question]:
        """What the table's first rows leave open, beyond its headings."""
        return ()

    def load(self, run: "Run") -> None:
        """Writes the good rows and rejects the others, in a transaction that the caller decides."""
        raise NotImplementedError


_importers: dict[str, Importer] = {}


def register(importer: Importer) -> None:
    _importers[importer.key] = importer


def registered() -> dict[str, Importer]:
    return dict(sorted(_importers.items(), key=lambda item: item[1].order))


class TooManyErrors(Exception):
    """Ends a run that can save nothing any more."""


@dataclass
class Savepoint:
    undo: bool = False


class Run:
    def __init__(
        self,
        importer: Importer,
        path: Path,
        *,
        filename: str,
        actor: Actor,
        today: date,
        dry_run: bool,
        good_rows: bool,
        update: bool,
        switches: Collection[str],
        options: Options,
        progress: Progress | None,
    ) -> None:
        self.path = path
        self.filename = filename
        self.actor = actor
        self.today = today
        self.dry_run = dry_run
        self.switches = frozenset(switches)
        self.options = options
        self.is_table = importer.is_table(path)
        self.updates = update
        self.journal = Journal(importer.records, is_needed=not dry_run)
        self.created = 0
        self.unchanged = 0
        self.change_count = 0
        self._changes: list[dict[str, Any]] = []
        self._importer = importer
        self._good_rows = good_rows
        self._progress = progress
        self._result = Result(dry_run=dry_run)

    @cached_property
    def table(self) -> Table:
        """Refuses with all that is open at once. With good rows, each row speaks for itself."""
        table = Table(self.path, self._importer.all_columns(), self.options)
        asked = self._importer.questions(table, actor=self.actor, today=self.today)
        table.layout.check([] if self._good_rows else [q for q in asked if q.required])
        return table

    def _after(self, chunk: list[Row], size: int) -> None:
        self.journal.settle()
        if len(chunk) >= size:
            planner.notice_growth()

    def rows(self) -> Iterator[Row]:
        return self._rows(share=1)

    def chunks(self, size: int) -> Iterator[list[Row]]:
        for chunk in chunks(self.rows(), size):
            yield chunk
            self._after(chunk, size)

    def sorted_chunks(
        self, key: spool.SortKey, size: int, prepare: Prepare | None = None
    ) -> Iterator[list[Row]]:
        """In the order of `key`, whatever the file's, and with a group's rows in one chunk.

        `prepare` completes each row before that, in the file's order, or refuses it.
        """
        count = done = 0

        def counted(rows: Iterable[Row]) -> Iterator[Row]:
            nonlocal count
            for row in rows:
                try:
                    if prepare:
                        prepare(row)
                except Refused as refusal:
                    self.refuse(row.number, refusal)
                else:
                    count += 1
                    yield row

        for chunk in spool.sorted_chunks(counted(self._rows(share=4)), key, size):
            yield chunk
            self._after(chunk, size)
            done += len(chunk)
            self.progress((count + 3 * done) // 4, count)

    def _rows(self, share: int) -> Iterator[Row]:
        """Reading is the `share`-th part of the work."""
        table = self.table
        total = table.layout.sheet.row_count
        count = 0
        for count, row in enumerate(table, 1):
            if isinstance(row, Row):
                yield row
            else:
                self._add_error(row)
            if count % 500 == 0:
                self.progress(min(count, total) // share, total)
        for skipped in table.skipped:
            self.skip(skipped.row, skipped.cause, skipped.column)
        if not count:
            self.note("Die Tabelle enthält keine Datenzeilen.")
        for heading in table.layout.headings:
            if heading.remembered and heading.column:
                self.note(
                    f"Spalte „{heading.text}“ wie zuletzt als „{heading.column.label}“ gelesen."
                )
        if unknown := [f"„{h.text[:40]}“" for h in table.layout.headings if not h.known]:
            self.note(f"Nicht gelesen, weil unbekannt: Spalte {german.listed(unknown[:30])}.")

    def reject(self, row: int | None, message: str, column: str | None = None) -> None:
        """`column` is a column's key."""
        self._add_error(RowError(row, self._heading(column), message))

    def refuse(self, row: int | None, refusal: Refused) -> None:
        """Rejects a row. Where one value for all rows would help, the error says so."""
        if isinstance(refusal, Unanswered) and refusal.field:
            question = ValueQuestion(self.table.column(refusal.field), refusal.message)
            heading = self._heading(refusal.field)
            self._add_error(RowError(row, heading, question.text, question.option, question.flags))
        else:
            self.reject(row, refusal.message, refusal.field)

    def _heading(self, column: str | None) -> str:
        return self.table.heading(column) if column and self.is_table else column or ""

    def changed(self, row: int, subject: str, what: str, old: object, new: object) -> None:
        """Lists a stored value that the row corrects."""
        self.change_count += 1
        if len(self._changes) < MAX_LISTED:
            before, after = ("leer" if v in (None, "") else str(shown(v)) for v in (old, new))
            message = f"Zeile {row}, {subject}, {what}: {before} → {after}"
            self._changes.append(
                {"row": row, "column": what, "old": before, "new": after, "message": message}
            )

    @contextmanager
    def savepoint(self) -> Iterator[Savepoint]:
        """Undoes what was written and listed as changed inside it, on an error or on `undo`."""
        point, count, is_kept = Savepoint(), self.change_count, False
        try:
            with transaction.atomic():
                yield point
                if point.undo:
                    transaction.set_rollback(True)
            is_kept = not point.undo
        finally:
            if not is_kept:
                self.change_count = count
                del self._changes[count:]

    def _add_error(self, error: RowError) -> None:
        self._result.error_count += 1
        if len(self._result.errors) < MAX_LISTED:
            self._result.errors.append(error)
        if self._result.error_count >= MAX_LISTED and not self._good_rows:
            raise TooManyErrors

    def skip(self, row: int | None, reason: str, column: str | None = None) -> None:
        self._result.skipped_count += 1
        if len(self._result.skipped) < MAX_LISTED:
            self._result.skipped.append(RowError(row, self._heading(column), reason))

    def has_skipped(self, row: int) -> bool:
        """Whether the reader has left out a cell of the row. Ask once all rows are read."""
        return row in self._rows_with_gaps

    @cached_property
    def _rows_with_gaps(self) -> set[int | None]:
        return {skipped.row for skipped in self.table.skipped}

    def note(self, text: str) -> None:
        if text not in self._result.notes:
            self._result.notes.append(text)

    def report(self, key: str, label: str, value: Any) -> None:
        others = [figure for figure in self._result.figures if figure.key != key]
        self._result.figures = [*others, Figure.of(key, label, value)]

    def link(self, label: str, url: str) -> None:
        if (label, url) not in self._result.links:
            self._result.links.append((label, url))

    def visible(self, queryset: QuerySet[M]) -> QuerySet[M]:
        return access.visible(queryset, self.actor)

    def progress(self, done: int, total: int) -> None:
        if self._progress:
            self._progress(done, total)

    def finish(self) -> Result:
        result = self._result
        for assumption in self.table.assumptions if "table" in vars(self) else ():
            self.note(assumption)
        if self.updates:
            self.report(
                "changes", "Berichtigte Werte", sorted(self._changes, key=lambda c: c["row"])
            )
        acceptable = not result.error_count or (self._good_rows and self.created + self.unchanged)
        result.saved = bool(acceptable) and not self.dry_run
        result.importable, result.unchanged = self.created, self.unchanged
        result.created = self.created if acceptable else 0
        result.errors.sort(key=lambda error: error.row or 0)
        result.skipped.sort(key=lambda skipped: skipped.row or 0)
        if not result.saved:
            result.links = []
        return result
