from typing import Any

from core import commands
from core.examples import load_examples


class Command(commands.Command):
    help = "Loads the example suppliers, networks, tariffs, prices and contract templates."

    def handle(self, **_: Any) -> None:
        load_examples(actor=None)
        self.stdout.write("Die Beispiele sind geladen.")
