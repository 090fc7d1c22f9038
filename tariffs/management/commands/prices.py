from argparse import ArgumentParser
from typing import Any

from django.utils import timezone

from core import commands
from core.display import shown
from tariffs import queries


class Command(commands.Command):
    help = "Shows a tariff's computed and released prices in force on a day."
    offers_json = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("tariff", metavar="TARIFF", help="the tariff's code")
        parser.add_argument(
            "--on", type=commands.date_argument, metavar="DATE", help="default: today"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        tariff = queries.tariff_by_code(options["tariff"])
        found = queries.prices_on(tariff, options["on"] or timezone.localdate())
        rows = [(history.component.code, row) for history, own in found for row in own]
        if not options["json"]:
            for code, row in rows:
                self.stdout.write(
                    f"{code} {row.variant}".rstrip() + f": berechnet {shown(row.computed)}, "
                    f"freigegeben {shown(row.released)} ({row.printed_unit})"
                )
            return
        # One-time charges are often agreed per contract, so their null would not mean "missing".
        once = {history.component.code for history, _ in found if history.component.kind == "once"}
        prices: dict[str, list[dict[str, object]]] = {"prices": [], "one_time_prices": []}
        for code, row in rows:
            prices["one_time_prices" if code in once else "prices"].append(
                {
                    "component": code,
                    "variant": row.variant or None,
                    "unit": row.unit,
                    "computed": row.computed,
                    "released": row.released,
                }
            )
        self.print_json(prices)
