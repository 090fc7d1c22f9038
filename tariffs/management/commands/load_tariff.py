from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.db import transaction

from core import commands
from core.errors import Refused
from networks.models import Network
from tariffs.engine.files import MAX_BYTES, read_file
from tariffs.engine.quantity_checks import quantity_warnings
from tariffs.operations.files import load_tariff


class Command(commands.Command):
    help = "Creates or updates a tariff from a tariff file, and releases the prices in it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument(
            "--network", metavar="CODE", help="a network's code, instead of the one in the file"
        )
        parser.add_argument("--dry-run", action="store_true", help="check, and save nothing")

    @transaction.atomic
    def handle(self, *args: Any, **options: Any) -> None:
        try:
            with options["file"].open("rb") as stream:
                file = read_file(stream.read(MAX_BYTES + 1))
        except OSError:
            raise Refused(f"Die Datei „{options['file']}“ lässt sich nicht lesen.") from None
        network = Network.objects.filter(code=options["network"] or "").first()
        if options["network"] and network is None:
            raise Refused(f"Das Netz „{options['network']}“ gibt es nicht.")
        tariff = load_tariff(file, network=network, actor=None)
        transaction.set_rollback(options["dry_run"])
        for version in file.versions:
            for warning in (text for one in version.components for text in quantity_warnings(one)):
                self.stderr.write(warning)
        outcome = (
            "ist in Ordnung; gespeichert wurde nichts" if options["dry_run"] else "ist geladen"
        )
        self.stdout.write(f"Der Tarif {tariff.code} {outcome}.")
