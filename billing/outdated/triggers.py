"""Everything that a bill is calculated from. The database notes each change of it, by whatever
way it is made, as an `InputChange`."""

from django.db.models import Model

from billing.outdated.models import InputChange
from contracts.models import AgreedPrice, Conditions, Contract, Takeover
from core import immutable
from meters.models import AssessedUse, Installation, Meter, Reading, SeasonalProfile
from meters.models.profiles import MONTH_FIELDS
from networks.models import SupplyPoint
from tariffs.models import Price, Rate, TariffVersion

_ALWAYS = "'0001-01-01'"
_OF_CONTRACT = "c.id = ROW.contract_id"
_AT_INSTALLATION = "JOIN meters_installation i ON i.{} AND c.supply_point_id = i.{}"
_PREVIOUS_READING = f"""COALESCE((
    SELECT r.day FROM meters_reading r
    WHERE r.installation_id = ROW.installation_id AND r.day < ROW.day
        AND r.state = 'accepted' AND r.kind <> 'estimated'
    ORDER BY r.day DESC LIMIT 1), {_ALWAYS})"""


def _billed(contracts: str, since: str = _ALWAYS, *, join: str = "", invoices: str = "") -> str:
    """SQL that finds the supply points of those `contracts` that have an invoice."""
    return f"""SELECT c.supply_point_id, NULL, {since} FROM contracts_contract c {join}
        WHERE {contracts} AND EXISTS (
            SELECT 1 FROM billing_invoice v WHERE v.contract_id = c.id {invoices})"""


def _metered(
    installations: str, since: str = _ALWAYS, *, when: str = "1 = 1", invoices: str = ""
) -> list[str]:
    """The same for where these installations are, and for where they are deducted."""
    return [
        _billed(when, since, join=_AT_INSTALLATION.format(installations, place), invoices=invoices)
        for place in ("supply_point_id", "deducted_from_id")
    ]


def _widely(tariff: str = "NULL", since: str = _ALWAYS, *, when: str = "1 = 1") -> str:
    return f"""SELECT NULL, {tariff}, {since}
        WHERE {when} AND EXISTS (SELECT 1 FROM billing_invoice)"""


def _watch(model: type[Model], fields: str, *selects: str, only_updates: bool = False) -> None:
    """`fields` are those that a bill reads; "*" stands for all."""
    columns = [
        str(field.column)
        for field in model._meta.concrete_fields
        if fields == "*" or field.name in fields.split()
    ]
    assert fields == "*" or len(columns) == len(fields.split()), (model, fields)
    immutable.watch(model, columns, selects, into=InputChange, only_updates=only_updates)


_watch(
    Reading,
    "installation day value carry kind state",
    # Most readings come after one that closed the last invoice, and then nothing is noted.
    *_metered(
        "id = ROW.installation_id",
        _PREVIOUS_READING,
        when="ROW.state = 'accepted'",
        invoices=f"AND v.last_day > {_PREVIOUS_READING}",
    ),
)
_watch(
    Installation,
    "*",
    _billed("c.supply_point_id IN (ROW.supply_point_id, ROW.deducted_from_id)", "ROW.first_day"),
)
_watch(Meter, "unit medium size", *_metered("meter_id = ROW.id"), only_updates=True)
_watch(
    AssessedUse,
    "supply_point first_day last_day kwh",
    _billed("c.supply_point_id = ROW.supply_point_id", "ROW.first_day"),
    _billed(
        "1 = 1",
        "ROW.first_day",
        join=_AT_INSTALLATION.format("supply_point_id = ROW.supply_point_id", "deducted_from_id"),
    ),
)
_watch(
    SupplyPoint,
    "building_type heated_area dwellings",
    _billed("c.supply_point_id = ROW.id"),
    only_updates=True,
)
_watch(
    Contract,
    "supply_point fixed_prices_from supply_start supply_end seasonal_profile",
    _billed("c.id = ROW.id"),
    only_updates=True,
)
_watch(Conditions, "*", _billed(_OF_CONTRACT, "ROW.valid_from"))
_watch(AgreedPrice, "*", _billed(_OF_CONTRACT, "ROW.valid_from"))
_watch(Takeover, "contract billed_until last_year_kwh", _billed(_OF_CONTRACT))
_watch(
    Price,
    "state",
    _widely(
        "(SELECT tariff_id FROM tariffs_tariffversion WHERE id = ROW.version_id)",
        "ROW.valid_from",
        when="ROW.state = 'released'",
    ),
)
_watch(
    TariffVersion,
    "tariff valid_from needs_consent definition",
    _widely("ROW.tariff_id", "ROW.valid_from"),
)
_watch(
    Rate,
    "kind valid_from value",
    _widely(since="ROW.valid_from", when="ROW.kind IN ('heat_vat', 'standard_vat', 'reduced_vat')"),
)
_watch(
    SeasonalProfile,
    " ".join([*MONTH_FIELDS, "even_summer", "flat_percent"]),
    _billed("c.seasonal_profile_id = ROW.id"),
    only_updates=True,
)
