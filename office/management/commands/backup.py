from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils import timezone

from core import commands, german
from core.errors import Refused
from office.maintenance.backup import saving


class Command(commands.Command):
    help = "Writes all data and documents to one file. The installation may go on running."
    needs_database = False  # so that it works between installing a version and migrating

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="a gzipped tar file")

    def handle(self, *, file: Path, **_: Any) -> None:
        contents = saving.write(Path(file), timezone.now())
        self.stdout.write(
            f"Gesichert in {file}: {german.counted(contents.rows, 'Datensatz', 'Datensätze')}, "
            f"{german.counted(contents.files, 'Dokument', 'Dokumente')}."
        )
        if contents.missing:
            raise Refused(
                f"{german.counted(len(contents.missing), 'Datei fehlt', 'Dateien fehlen')} in der "
                "Dokumentenablage und damit in der Sicherung. „heatcrm verify“ nennt sie."
            )
