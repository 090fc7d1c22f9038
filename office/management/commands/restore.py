from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils import timezone

from core import commands, german
from office.maintenance.backup.restoring import restore


class Command(commands.Command):
    help = "Loads a backup into an empty installation and migrates it. Stop the server first."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, *, file: Path, **_: Any) -> None:
        restored = restore(Path(file), self.note)
        self.stdout.write(
            f"Der Stand vom {timezone.localtime(restored.created_at):%d.%m.%Y, %H:%M} Uhr ist "
            f"wiederhergestellt: {german.counted(restored.rows, 'Datensatz', 'Datensätze')}, "
            f"{german.counted(restored.files, 'Dokument', 'Dokumente')}."
        )
