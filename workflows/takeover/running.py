"""Creates the contracts that are new, and compares the others with their rows."""

from contracts.models import Contract
from contracts.operations import RunningContract, check_running, create_running
from core.errors import Refused
from core.imports.importer import Run
from core.imports.lookups import by_number
from tariffs.reference.queries import vat_rates
from workflows.takeover.comparing import compare
from workflows.takeover.facts import running_contract
from workflows.takeover.items import Item, passing
from workflows.takeover.parties import foreign_numbers, number_in

_COLUMN_OF = {"number": "contract", "tariff_id": "tariff"}


def take_contracts(run: Run, items: list[Item]) -> None:
    contracts = by_number(Contract.objects.all(), (item["contract"] for item in items))
    foreign = foreign_numbers(run, contracts)
    vat = vat_rates()
    new: dict[str, tuple[Item, RunningContract]] = {}

    def take(item: Item) -> None:
        number = number_in(run, item, "contract", foreign)
        # A contract can fill several rows, one for each of its meters.
        if number not in contracts and number not in new:
            new[number] = item, running_contract(item, vat, run.today)
            item.is_new = True

    passing(items, take)
    rows = [row for _, row in new.values()]
    for index, refusal in check_running(rows).items():
        column = _COLUMN_OF.get(refusal.field or "", refusal.field)
        new[rows[index].number][0].refusal = Refused(refusal.message, field=column)
    if any(item.refusal for item in items):
        return
    if rows:
        contracts |= {c.number: c for c in create_running(rows, actor=run.actor, today=run.today)}
    run.journal.claim(Contract.objects.filter(number__in=list(new)))
    for item in items:
        item.contract = contracts[item["contract"]]
    if known := [item for item in items if not item.is_new]:
        compare(run, known, {number: item.row.number for number, (item, _) in new.items()}, vat)
