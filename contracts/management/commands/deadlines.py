from argparse import ArgumentParser
from typing import Any

from django.db.models import Q
from django.utils import timezone

from contracts.models import Contract
from contracts.operations.guards import CONCLUDED
from contracts.queries.term import all_term_dates
from core import commands
from core.display import shown
from core.errors import Refused

_DATES = ("term_end", "next_possible_end", "notice_by")


class Command(commands.Command):
    help = "Term and notice dates of the concluded contracts that have not ended by a day."
    offers_json = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--on", type=commands.date_argument, metavar="DATE", help="default: today"
        )
        parser.add_argument(
            "--contract", metavar="NO", help="only this contract, also if it has ended"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        day, number = options["on"] or timezone.localdate(), options["contract"]
        contracts = Contract.objects.filter(state__in=CONCLUDED)
        if number is None:
            contracts = contracts.filter(Q(supply_end=None) | Q(supply_end__gte=day))
        elif not (contracts := contracts.filter(number=number)).exists():
            raise Refused(f"Einen geschlossenen Vertrag mit der Nummer {number} gibt es nicht.")
        rows = [
            {"contract": contract.number} | {name: getattr(dates, name, None) for name in _DATES}
            for contract, dates in all_term_dates(contracts, day)
        ]
        if options["json"]:
            self.print_json(rows)
            return
        table = [("Vertrag", "Laufzeit bis", "Kündbar zum", "Kündigung bis")]
        for cells in (*table, *(map(shown, row.values()) for row in rows)):
            self.stdout.write("".join(f"{cell:<15} " for cell in cells).rstrip())
