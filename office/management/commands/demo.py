from argparse import ArgumentParser
from typing import Any

from django.utils import timezone

from core import commands
from core.errors import Refused
from office.demo.operations import create_demo


class Command(commands.Command):
    help = "Fills an empty database with invented suppliers, customers and their history."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--contracts", type=int, default=48, metavar="N")

    def handle(self, *, contracts: int, **_: Any) -> None:
        if not 1 <= contracts <= 1_000_000:
            raise Refused("--contracts muss zwischen 1 und 1.000.000 liegen.")
        demo = create_demo(today=timezone.localdate(), size=contracts, announce=self.note)
        self.stdout.write("\nDie Demo ist angelegt. Alle Personen und Verbräuche sind erfunden.")
        self.stdout.write(f"Die Abrechnung {demo.open_year} wartet auf ihren Start.\n\n")
        for username, purpose in demo.logins:
            self.stdout.write(f"  {username:<24} Passwort: {demo.password}   {purpose}")
        self.stdout.write("\n")
