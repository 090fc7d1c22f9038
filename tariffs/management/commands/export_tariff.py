from argparse import ArgumentParser
from typing import Any

from core import commands
from tariffs import queries
from tariffs.engine.files import write_file
from tariffs.operations.files import describe_tariff


class Command(commands.Command):
    help = "Prints a tariff with its versions, stated means and released prices as a tariff file."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("tariff", metavar="TARIFF", help="the tariff's code")

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(write_file(describe_tariff(queries.tariff_by_code(options["tariff"]))))
