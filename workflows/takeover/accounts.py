"""The instalment and the balance that the other system left."""

from collections.abc import Callable, Mapping
from decimal import Decimal

from billing.account import operations
from billing.account.models import Entry
from billing.account.queries import opening_balances
from billing.instalments.models import Plan
from billing.instalments.operations import take_over_plans
from billing.instalments.queries import current_amounts, current_plan
from billing.invoices.models import Invoice
from core.imports.importer import Run
from workflows.takeover.items import Differs, Item, differences, passing


def take_balances(run: Run, items: list[Item]) -> None:
    key = "opening_balance"
    if items := [item for item in items if item[key] or (run.updates and item[key] is not None)]:
        stored = opening_balances(_ids(items))
        cleared = [item.contract.pk for item in items if not item[key]]
        standing = Entry.objects.standing().filter(contract__in=cleared, kind=Entry.Kind.OPENING)
        for pk in set(cleared) - set(standing.values_list("contract_id", flat=True)):
            stored.pop(pk, None)
        new = _new(run, items, key, stored, lambda item: _correct_balance(run, item))
        operations.book_opening_balances(new, day=run.today, actor=run.actor)
        run.journal.claim(Entry.objects.filter(contract__in=_ids(items), kind=Entry.Kind.OPENING))
        for item in items:
            item.is_completed |= bool(new.get(item.contract.pk))


def _correct_balance(run: Run, item: Item) -> None:
    entries = Entry.objects.filter(contract=item.contract)
    old = entries.standing().filter(kind=Entry.Kind.OPENING).last()
    if old is None or Invoice.objects.live().filter(contract=item.contract).exists():
        raise Differs(
            "Der Saldo ist schon storniert oder steht auf einer Rechnung. Bitte berichtigen Sie "
            "ihn auf dem Kundenkonto.",
            field="opening_balance",
        )
    operations.reverse(old, reason="Durch Import berichtigt", day=run.today, actor=run.actor)
    if amount := item["opening_balance"]:
        key = f"opening:{item.contract.pk}:{old.pk}"
        entry = Entry(
            contract=item.contract,
            kind=old.kind,
            amount=amount,
            date=run.today,
            text=old.text,
            key=key,
        )
        operations.charge([entry], actor=run.actor)


def take_instalments(run: Run, items: list[Item]) -> None:
    if items := [item for item in items if item["instalment"]]:
        stored = current_amounts(_ids(items))
        new = _new(run, items, "instalment", stored, lambda item: _correct_instalment(run, item))
        take_over_plans(new, today=run.today, actor=run.actor)
        run.journal.claim(Plan.objects.filter(contract__in=_ids(items)))
        planned = current_amounts(list(new))
        for item in items:
            item.is_completed |= item.contract.pk in planned
            if item.contract.pk in new and item.contract.pk not in planned:
                item.remarks.append(
                    "Der Abschlag wurde nicht übernommen: Der Vertrag ist beendet "
                    "oder sieht keine Abschläge vor."
                )


def _correct_instalment(run: Run, item: Item) -> None:
    plan = current_plan(item.contract)
    if plan is None or plan.origin != Plan.Origin.TAKEOVER:
        raise Differs(
            "Der Abschlag wurde seither neu festgesetzt. Bitte ändern Sie ihn am Vertrag.",
            field="instalment",
        )
    take_over_plans({item.contract.pk: item["instalment"]}, today=run.today, actor=run.actor)


def _ids(items: list[Item]) -> list[int]:
    return [item.contract.pk for item in items]


def _new(
    run: Run,
    items: list[Item],
    key: str,
    stored: Mapping[int, Decimal],
    correct: Callable[[Item], None],
) -> dict[int, Decimal]:
    """The amounts that are not stored yet, by contract. Corrects or refuses rows that differ."""
    amounts = dict(stored)
    seen: set[int] = set()

    def take(item: Item) -> None:
        pk = item.contract.pk
        known = {key: amounts.setdefault(pk, item[key])}
        may_correct = run.updates and pk not in seen and run.journal.is_older(item.contract)
        seen.add(pk)
        subject = f"Vertrag {item.contract.number}"
        if differences(run if may_correct else None, item, subject, item.row.values, known):
            correct(item)
            amounts[pk], item.is_completed = item[key], True

    passing(items, take)
    return {pk: amount for pk, amount in amounts.items() if pk not in stored}
