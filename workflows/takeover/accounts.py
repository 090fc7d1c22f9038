"""The instalment and the balance that the other system left."""

from collections.abc import Mapping
from decimal import Decimal

from billing.account.operations import book_opening_balances
from billing.account.queries import opening_balances
from billing.instalments.operations import take_over_plans
from billing.instalments.queries import current_amounts
from core.imports.importer import Run
from workflows.takeover.items import Item, check_same, passing


def take_balances(run: Run, items: list[Item]) -> None:
    if items := [item for item in items if item["opening_balance"]]:
        new = _new(items, "opening_balance", opening_balances(_ids(items)))
        book_opening_balances(new, day=run.today, actor=run.actor)
        for item in items:
            item.is_completed |= item.contract.pk in new


def take_instalments(run: Run, items: list[Item]) -> None:
    if items := [item for item in items if item["instalment"]]:
        new = _new(items, "instalment", current_amounts(_ids(items)))
        take_over_plans(new, today=run.today, actor=run.actor)
        planned = current_amounts(list(new))
        for item in items:
            item.is_completed |= item.contract.pk in planned
            if item.contract.pk in new and item.contract.pk not in planned:
                item.remarks.append(
                    "Der Abschlag wurde nicht übernommen: Der Vertrag ist beendet "
                    "oder sieht keine Abschläge vor."
                )


def _ids(items: list[Item]) -> list[int]:
    return [item.contract.pk for item in items]


def _new(items: list[Item], key: str, stored: Mapping[int, Decimal]) -> dict[int, Decimal]:
    """The amounts that are not stored yet, by contract. Refuses rows that differ."""
    amounts = dict(stored)

    def take(item: Item) -> None:
        known = {key: amounts.setdefault(item.contract.pk, item[key])}
        check_same(f"Vertrag {item.contract.number}", item.row.values, known)

    passing(items, take)
    return {pk: amount for pk, amount in amounts.items() if pk not in stored}
