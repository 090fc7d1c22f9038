from argparse import ArgumentParser
from typing import Any

from django.utils import timezone

from core import commands
from core.display import shown
from core.errors import Refused
from core.models import Import
from workflows.takeover.taking_back import Undoing, take_back, why_not

_LISTED = 20


class Command(commands.Command):
    help = "Takes an import back whole. Without its number, lists the latest that could be."
    offers_json = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("number", nargs="?", type=int, metavar="NUMBER")
        parser.add_argument("--dry-run", action="store_true", help="only say what would happen")

    def handle(self, *args: Any, **options: Any) -> None:
        if options["number"] is None:
            self._list(as_json=options["json"])
            return
        record = Import.objects.filter(pk=min(abs(options["number"]), 2**62)).first()
        if record is None:
            raise Refused(f"Einen Import Nr. {options['number']} gibt es nicht.")
        if options["dry_run"]:
            if reason := why_not(record) or " ".join(Undoing(record).obstacles()):
                raise Refused(reason)
            done = list(Undoing(record).consequences())
        else:
            done = take_back(record, today=timezone.localdate(), actor=None)
        if options["json"]:
            self.print_json({"undone": not options["dry_run"], "consequences": done})
        else:
            verdict = "lässt sich zurücknehmen" if options["dry_run"] else "ist zurückgenommen"
            self.stdout.write("\n".join([f"{record} {verdict}.", *done]))

    def _list(self, *, as_json: bool) -> None:
        records = Import.objects.filter(journal__isnull=False).defer("journal", "outcome")[:_LISTED]
        if as_json:
            self.print_json(
                [{"number": r.pk, "kind": r.title, "file": r.filename} for r in records]
            )
            return
        for record in records:
            self.stdout.write(
                f"{record.pk}: {shown(record.imported_at)}, {record}. {record.summary}"
            )
        if not records:
            self.stdout.write("Es gibt keinen Import, der sich zurücknehmen ließe.")
