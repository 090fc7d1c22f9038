"""An import from the browser: upload, settings, and the job that runs it."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field

from django.db import transaction
from django.utils import timezone

from core import jobs
from core.errors import Refused
from core.imports import storage
from core.imports.importer import Importer, registered
from core.imports.models import ColumnMapping, Import
from core.imports.operations import checksum, import_file, note_result, printable_name
from core.imports.queries import remembered_columns
from core.imports.results import Result
from core.models import User
from core.tables import Options, file_kind
from core.tables.matching import Matcher
from core.tables.wording import heading_key


class NotStartable(Refused):
    pass


@dataclass(frozen=True)
class Choices:
    """What the user set on the preview page."""

    numbers: str = ""
    dates: str = ""
    encoding: str = ""
    sheet: str = ""
    mapping: dict[str, str] = field(default_factory=dict)
    switches: list[str] = field(default_factory=list)
    good_rows: bool = False
    values: dict[str, str] = field(default_factory=dict)
    update: bool = False

    def options(self, importer: Importer) -> Options:
        remembered = remembered_columns(importer.key)
        return Options(
            self.numbers,
            self.dates,
            self.encoding,
            self.sheet,
            self.mapping,
            remembered,
            None,
            self.values,
        )


def upload(importer: Importer, filename: str, blocks: Iterable[bytes], *, actor: User) -> Import:
    record = Import(
        importer=importer.key,
        title=importer.title,
        filename=printable_name(filename),
        created_by=actor,
    )
    path = storage.write(record, blocks)
    try:
        file_kind(path)
    except Refused as refusal:
        storage.remove(record)
        raise Refused(refusal.message, field="file") from refusal
    record.sha256 = checksum(path)
    record.save()
    return record


@transaction.atomic
def choose(record: Import, choices: Choices) -> Import:
    record = Import.objects.select_for_update().get(pk=record.pk)
    if record.is_running:
        raise NotStartable("Dieser Import läuft bereits.")
    if record.state == Import.State.DONE:
        raise NotStartable("Diese Datei ist bereits importiert.")
    if not storage.exists(record):
        raise NotStartable("Die Datei wurde inzwischen gelöscht. Bitte laden Sie sie erneut hoch.")
    record.choices = asdict(choices)
    record.save(update_fields=["choices"])
    return record


@transaction.atomic
def start(
    record: Import, choices: Choices, *, dry_run: bool, actor: User, task: jobs.Task | None = None
) -> Import:
    """`task` is one that does more after `carry_out`."""
    record = choose(record, choices)
    storage.ProgressFile(record).clear()
    record.state = Import.State.RUNNING
    record.job = jobs.enqueue(
        task or run_upload,
        actor=actor,
        title=f"{'Prüfung' if dry_run else 'Import'} {record}",
        import_id=record.pk,
        dry_run=dry_run,
    )
    record.save(update_fields=["state", "job"])
    return record


@jobs.task("core.import", "Import")
def run_upload(progress: jobs.Progress, *, import_id: int, dry_run: bool) -> jobs.Result:
    record = Import.objects.get(pk=import_id)
    # The state is saved with the rows, so a job that starts again finds its work done.
    if record.state == Import.State.RUNNING:
        carry_out(record, progress, dry_run=dry_run)
        if record.state == Import.State.DONE:
            storage.remove(record)
    return jobs.Result(record.summary, record.get_absolute_url())


def carry_out(record: Import, progress: jobs.Progress, *, dry_run: bool) -> None:
    importer = registered()[record.importer]
    choices = Choices(**record.choices)
    progress_file = storage.ProgressFile(record)

    def report(done: int, total: int) -> None:
        progress.update(done, total)
        progress_file.write(done, total)

    try:
        result = import_file(
            importer,
            storage.path_of(record),
            filename=record.filename,
            actor=progress.actor,
            today=timezone.localdate(),
            dry_run=dry_run,
            good_rows=choices.good_rows,
            update=choices.update,
            switches=choices.switches,
            options=choices.options(importer),
            progress=report,
            record=record,
        )
    except Refused as refusal:
        result = Result.refused(refusal, dry_run=dry_run)
    if not result.saved:
        note_result(record, result)
    if result.saved or result.importable:
        _remember(importer, choices.mapping)


def _remember(importer: Importer, mapping: Mapping[str, str]) -> None:
    """Only unknown headings: what one file means by "Datum" must not change the next one."""
    matcher = Matcher(importer.all_columns(), {}, {})
    for heading, column in mapping.items():
        key = heading_key(heading)[:200]
        if column and not matcher.knows(heading):
            ColumnMapping.objects.update_or_create(
                importer=importer.key, heading=key, defaults={"column": column}
            )
        elif not column:
            ColumnMapping.objects.filter(importer=importer.key, heading=key).delete()


@jobs.daily(hour=3)
@jobs.task("core.remove_old_uploads", "Alte Importdateien löschen", background=True)
def remove_old_uploads(progress: jobs.Progress) -> None:
    storage.remove_old(timezone.now())
