"""Compares rows with the contracts that are stored: completes them, corrects them or refuses."""

from dataclasses import asdict, replace
from datetime import date
from typing import Any

from contracts.facts import ContractFacts, TakeoverFacts
from contracts.models import AgreedPrice, Conditions, Contract, Takeover
from contracts.operations import corrections, guards
from contracts.queries import load_facts
from core.errors import Refused
from core.imports.importer import UPDATE_HINT, Run
from tariffs.engine.rates import VatRates
from tariffs.models import Tariff
from workflows.takeover.columns import BASE_PRICE
from workflows.takeover.facts import CONDITIONS, DATES, base_prices, takeover_of
from workflows.takeover.items import Differs, Item, check_same, differences, passing

_TAKEOVER = ("billed_until", "instalments_paid", "instalments_vat_rate", "last_year_kwh")
_FOR_THE_FIRST_BILL = ("instalments_paid", "compare_gross")
_PARTIES = ("customer", "supply_point")


def compare(run: Run, items: list[Item], rows_of_new: dict[str, int], vat: VatRates) -> None:
    ids = [item.contract.pk for item in items]
    facts = load_facts(ids)
    stored = Contract.objects.filter(pk__in=ids)
    numbers = stored.values_list("pk", "customer__number", "supply_point__number")
    parties = {pk: dict(zip(_PARTIES, both, strict=True)) for pk, *both in numbers}
    tariff_ids = {row.tariff_id for contract in facts.values() for row in contract.conditions}
    codes = dict(Tariff.objects.filter(pk__in=tariff_ids).values_list("pk", "code"))
    parts = [
        model.objects.filter(contract__in=ids) for model in (Conditions, Takeover, AgreedPrice)
    ]
    run.journal.keep(stored, *parts)
    run.journal.claim(*parts[1:])
    written: set[int] = set()

    def take(item: Item) -> None:
        contract = item.contract
        if contract.pk in written:  # A further row of the contract, whose first has changed it.
            facts.update(load_facts([contract.pk]))
            codes[item.tariff.pk] = item.tariff.code
        twin = rows_of_new.get(contract.number)
        subject = f"Vertrag {contract.number}" + (f" (Zeile {twin})" if twin else "")
        own = {"customer": item.customer.number, "supply_point": item.supply_point.number}
        check_same(subject, own, parties[contract.pk])
        may_correct = run.updates and not twin and contract.pk not in written
        with run.savepoint():
            one = _Comparison(run, item, facts[contract.pk], subject, may_correct)
            if one.settle(codes, vat):
                item.is_completed = True
                written.add(contract.pk)

    passing(items, take)


class _Comparison:
    def __init__(
        self, run: Run, item: Item, facts: ContractFacts, subject: str, may_correct: bool
    ) -> None:
        self._run, self._item, self._facts = run, item, facts
        self._subject, self._may_correct = subject, may_correct
        unstated = () if may_correct else item["derived"]
        self._given = item.row.values | dict.fromkeys(unstated)

    def settle(self, codes: dict[int, str], vat: VatRates) -> bool:
        """Whether it has written anything."""
        takeover = self._takeover(vat)
        # A later takeover day may need the new supply dates, and an earlier one may free them.
        is_later = takeover and (takeover.billed_until or date.min) >= self._item["supply_start"]
        steps = [self._dates, lambda: self._store(takeover)]
        done = [step() for step in (reversed(steps) if is_later else steps)]
        return any([*done, self._conditions(codes), self._base_prices()])

    def _differences(self, stored: dict[str, Any]) -> dict[str, Any]:
        run = self._run if self._may_correct else None
        return differences(run, self._item, self._subject, self._given, stored)

    def _dates(self) -> bool:
        contract = self._item.contract
        stored = {key: getattr(contract, key) for key in DATES} | {"is_tenant": contract.is_tenant}
        changes = self._differences(stored)
        if "is_tenant" in changes:
            is_tenant = changes.pop("is_tenant")
            changes["role"] = Contract.Role.TENANT if is_tenant else Contract.Role.OWNER
        if changes:
            contract._history_user = self._run.actor  # type: ignore[attr-defined]
            corrections.correct_contract(contract, changes, today=self._run.today)
        return bool(changes)

    def _conditions(self, codes: dict[int, str]) -> bool:
        """After an amendment, a row may show the conditions from before or from after it."""
        item, given = self._item, self._given
        versions = {
            row.valid_from: {"tariff": codes[row.tariff_id], "building_type": row.building_type}
            | {key: getattr(row, key) for key in CONDITIONS}
            for row in reversed(self._facts.conditions)
        }
        day = min(
            versions, key=lambda d: sum(given[k] not in (None, v) for k, v in versions[d].items())
        )
        if not (changes := self._differences(versions[day])):
            return False
        if len(versions) > 1:
            raise Differs(
                f"Die Konditionen von {self._subject} wurden seither geändert. Bitte berichtigen "
                "Sie sie am Vertrag.",
                field=min(changes),
            )
        column = min(changes)
        if changes.pop("tariff", None):
            version = item.tariff.version_on(item["signed_on"] or item["supply_start"])
            changes |= {"tariff_id": item.tariff.pk, "tariff_version_id": version.pk}
        if "dwellings" in changes:
            changes["dwellings"] = int(changes["dwellings"])
        try:
            corrections.correct_conditions(
                item.contract.conditions.get(), changes, actor=self._run.actor
            )
        except Refused as refusal:
            raise Refused(refusal.message, field=column) from None
        return True

    def _takeover(self, vat: VatRates) -> TakeoverFacts | None:
        """What is to be stored, if that changes. The first bill's figures can come later."""
        old = self._facts.takeover or TakeoverFacts()
        added = [
            k for k in _FOR_THE_FIRST_BILL if getattr(old, k) is None and self._item[k] is not None
        ]
        if added and not self._is_uninvoiced():
            added = []
        keys = [key for key in _TAKEOVER if key not in added]
        if not old.instalments_paid:  # A rate counts only beside paid instalments.
            keys.remove("instalments_vat_rate")
        if self._may_correct and old.compare_gross is not None:
            keys.append("compare_gross")
        changes = self._differences({key: getattr(old, key) for key in keys})
        if not (added or changes):
            return None
        new = asdict(takeover_of(self._item, vat, self._run.today) or old)
        names = {*added, *changes}
        names |= {"instalments_vat_rate", "instalment"} if "instalments_paid" in names else set()
        names |= {"compare_kwh"} if "compare_gross" in names else set()
        return replace(old, **{name: new[name] for name in names if new[name] is not None})

    def _is_uninvoiced(self) -> bool:
        try:
            guards.require_uninvoiced(self._item.contract, date.min)
        except Refused:
            return False
        return True

    def _store(self, takeover: TakeoverFacts | None) -> bool:
        if takeover:
            corrections.set_takeover(self._item.contract, takeover, actor=self._run.actor)
        return takeover is not None

    def _base_prices(self) -> bool:
        item = self._item
        bases = {(p.component, p.price) for p in self._facts.agreed_prices if p.is_base}
        differing = {c: price for c, price in base_prices(item).items() if (c, price) not in bases}
        for code, price in differing.items():
            stored = list(item.contract.agreed_prices.filter(component=code, is_base=True))
            if not self._may_correct or len(stored) > 1:
                raise Differs(
                    f"{self._subject} ist schon ohne diesen Basispreis erfasst. {UPDATE_HINT} Für "
                    "einen neuen Preis nutzen Sie am Vertrag „Preis vereinbaren“.",
                    field=f"{BASE_PRICE}{code}",
                )
            row = stored[0] if stored else AgreedPrice(
                contract=item.contract, component=code, valid_from=item["supply_start"],
                reason="Basispreis laut Vertrag", is_base=True,
            )  # fmt: skip
            self._run.changed(
                item.row.number, self._subject, f"Basispreis {code}", row.price, price
            )
            row.price = price
            corrections.save_agreed_price(row, actor=self._run.actor)
        return bool(differing)
