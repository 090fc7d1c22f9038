"""The one way in which a file gets into the database."""

import gc
import hashlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from pathlib import Path

from django.db import transaction
from django.utils import timezone

from core import audit, german
from core.errors import Refused
from core.imports.importer import Importer, Progress, Run, TooManyErrors
from core.imports.journal import joined
from core.imports.models import Import
from core.imports.queries import remembered_columns
from core.imports.results import MAX_LISTED, Result
from core.models import Actor, Counter
from core.tables import Options
from core.tables.files import open_binary


class NotAllowed(Refused):
    pass


def checksum(path: Path) -> str:
    digest = hashlib.sha256()
    with open_binary(path) as stream:
        while block := stream.read(2**20):
            digest.update(block)
    return digest.hexdigest()


def printable_name(filename: str) -> str:
    return "".join(c if c.isprintable() else "_" for c in filename)[-200:]


@contextmanager
def _collecting_rarely() -> Iterator[None]:
    """Each chunk holds thousands of objects, which the collector would scan again and again."""
    before = gc.get_threshold()
    gc.set_threshold(100_000)
    try:
        yield
    finally:
        gc.set_threshold(*before)


def take_turns(importer_key: str) -> None:
    """Two imports of a kind wait for each other, so the second finds what the first has created."""
    Counter.objects.select_for_update().get_or_create(series=f"import:{importer_key}")


def import_file(
    importer: Importer,
    path: Path,
    *,
    actor: Actor,
    today: date,
    filename: str = "",
    dry_run: bool = False,
    good_rows: bool = False,
    update: bool = False,
    switches: Collection[str] = (),
    options: Options | None = None,
    progress: Progress | None = None,
    record: Import | None = None,
) -> Result:
    """Saves all rows or none, or with `good_rows` those without errors.

    Raises Refused for a file that is wrong as a whole. `record` is the upload, if there was one.
    """
    if actor and not actor.may(importer.right):
        raise NotAllowed(f"Ihnen fehlt das Recht für den Import „{importer.title}“.")
    sha256 = checksum(path)
    with _collecting_rarely(), transaction.atomic():
        take_turns(importer.key)
        run = Run(
            importer,
            path,
            filename=printable_name(filename or path.name),
            actor=actor,
            today=today,
            dry_run=dry_run,
            good_rows=good_rows,
            update=update,
            switches=switches,
            options=replace(options or Options(), remembered=remembered_columns(importer.key)),
            progress=progress,
        )
        try:
            importer.load(run)
        except TooManyErrors:
            run.created = 0
            run.note(f"Die Prüfung endete nach {german.number(MAX_LISTED)} Fehlern.")
        result = run.finish()
        if not result.saved:
            transaction.set_rollback(True)
        elif record or result.created:
            record = record or Import(
                importer=importer.key,
                title=importer.title,
                filename=run.filename,
                sha256=sha256,
                created_by=actor,
            )
            record.journal = joined(record.journal, run.journal.stored())
            record.imported_at = record.imported_at or timezone.now()
            note_result(record, result)
            audit.record(actor, record, f"{importer.title} aus „{run.filename}“. {result.summary}")
    return result


def note_result(record: Import, result: Result) -> None:
    if result.saved:
        record.state = Import.State.PARTIAL if result.error_count else Import.State.DONE
    else:
        record.state = Import.State.REFUSED if result.error_count else Import.State.CHECKED
    record.summary = result.summary
    record.outcome = result.stored()
    record.save()
