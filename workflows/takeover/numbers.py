"""Numbers for the rows of a sheet that has none, such that the same file twice adds nothing."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import count

from contracts.models import Contract
from core.errors import Refused
from core.imports.importer import Run
from core.imports.lookups import without_zeros
from core.streets import place_key
from core.tables.cells import folded
from customers.models import Customer
from meters.models import Installation
from networks.models import SupplyPoint
from workflows.takeover.addresses import Values, house_key

Mark = tuple[str, str | date]


@dataclass(slots=True)
class _Known:
    """A contract that is stored, or that an earlier row has made."""

    contract: str
    customer: str | None
    supply_point: str | None
    meters: set[str] = field(default_factory=set)
    has_row: bool = False


def _remember(
    index: dict[Mark, list[_Known]],
    known: _Known,
    name: str,
    house: str,
    start: date | None,
    meters: set[str],
) -> None:
    places = [house, *(f"meter {meter}" for meter in meters)]
    places += [without_zeros(known.supply_point)] if known.supply_point else []
    marks: set[str | date] = {folded(name), without_zeros(known.customer or ""), start or ""}
    for place in places:
        for mark in marks - {""}:
            index[place, mark].append(known)


def _is_exchanged(values: Values) -> bool:
    """Whether the row's meter came or went during the supply."""
    installed = values["installed_on"]
    return bool(values["removed_on"] or (installed and installed > values["supply_start"]))


class Numbers:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._is_numbered = run.table.has("contract")
        self._points_by_meter: dict[str, str] = {}
        self._serials = count(1)

    def complete(self, values: Values) -> None:
        meter = without_zeros(values["number"] or "")
        if self._is_numbered and not values["contract"]:
            raise Refused("Die Angabe fehlt.", field="contract")
        if not values["contract"]:
            known = self._find(values, meter) or self._new(values)
            known.has_row = True
            known.meters |= {meter} - {""}
            values["contract"] = known.contract
            values["customer"] = values["customer"] or known.customer
            values["supply_point"] = values["supply_point"] or known.supply_point
        table = self._run.table
        if meter and table.has("supply_end") and not table.has("supply_point"):
            # Where customers follow each other, their meter tells that the house is the same.
            own = values["supply_point"] or values["contract"]
            place = f"{meter} {house_key(values)}"
            values["supply_point"] = self._points_by_meter.setdefault(place, own)

    def _find(self, values: Values, meter: str) -> _Known | None:
        """By its meter or house, together with its customer or, for a correction, its first day."""
        house, start = house_key(values), values["supply_start"]
        who = [folded(values["name"]), *filter(None, [without_zeros(values["customer"] or "")])]
        where = [*filter(None, [without_zeros(values["supply_point"] or "")]), house]
        for mark in (*who, start) if meter else ():
            if found := self._known.get((f"meter {meter}", mark)):
                return next((known for known in found if not known.has_row), found[0])
        marks: list[Mark] = [(where[0], mark) for mark in who]
        alike = next(filter(None, map(self._known.get, marks)), [])
        if not alike and self._run.updates and len(self._known.get((house, start), ())) == 1:
            alike = [known for known in self._known[house, start] if not known.has_row]
        is_exchange = _is_exchanged(values)
        is_further = meter and not (values["capacity_kw"] or values["instalment"])
        for known in alike:
            if known.has_row:
                if is_further or (is_exchange and len(alike) == 1):
                    return known
            elif meter and known.meters and not (is_exchange or self._run.updates):
                raise Refused(
                    f"Für diesen Kunden und dieses Haus gibt es schon den Vertrag {known.contract} "
                    "mit einem anderen Zähler. Bitte nennen Sie die Vertragsnummer: diese, oder "
                    "eine neue für einen weiteren Vertrag.",
                    field="contract",
                )
            else:
                return known
        return None

    def _new(self, values: Values) -> _Known:
        stem, is_customers = values["customer"] or values["supply_point"], bool(values["customer"])
        if stem:
            offers = (f"{stem[:36]}-{n}" if n > 1 else stem for n in count(1))
        else:
            offers = (f"V-{n:05}" for n in self._serials)
        # The number also serves for the customer and the supply point that have none.
        taken = [self._taken[Contract]]
        taken += [] if is_customers else [self._taken[Customer]]
        taken += [] if values["supply_point"] else [self._taken[SupplyPoint]]
        number = next(n for n in offers if not any(without_zeros(n) in some for some in taken))
        self._taken[Contract].add(without_zeros(number))
        known = _Known(number, values["customer"], values["supply_point"])
        meters = {without_zeros(values["number"] or "")} - {""}
        _remember(
            self._known, known, values["name"], house_key(values), values["supply_start"], meters
        )
        return known

    @cached_property
    def _taken(self) -> dict[type, set[str]]:
        return {
            model: set(map(without_zeros, model._default_manager.values_list("number", flat=True)))
            for model in (Contract, Customer, SupplyPoint)
        }

    @cached_property
    def _known(self) -> dict[Mark, list[_Known]]:
        known: dict[Mark, list[_Known]] = defaultdict(list)
        meters = defaultdict(set)
        fitted = self._run.visible(Installation.objects.all())
        for point, number in fitted.values_list("supply_point_id", "meter__number").iterator():
            meters[point].add(without_zeros(number))
        contracts = self._run.visible(Contract.objects.exclude(supply_start=None)).order_by("pk")
        for number, customer, point, pk, name, street, postcode, start in contracts.values_list(
            *("number", "customer__number", "supply_point__number", "supply_point_id"),
            *("customer__name", "supply_point__street", "supply_point__postcode", "supply_start"),
        ).iterator():
            stored = _Known(number, customer, point, meters[pk])
            _remember(known, stored, name, place_key(street, postcode), start, meters[pk])
        return known
