from datetime import date
from typing import Annotated, Any, Literal

from django.db.models import Exists, OuterRef, Q
from django.utils import timezone
from ninja import Query, Router, Schema, Status
from pydantic import Field

from contracts.models import Contract
from core.errors import Refused
from meters import models
from meters.outcomes import Outcome, Taken
from meters.readings.intake import Entry
from office.api import operations
from office.api.endpoints.base import Given, Page, Paging, Request, needs, page
from office.api.models import Scope
from office.api.values import Amount, GivenAmount, GivenDay, GivenText, Inline

router = Router(tags=["Readings"])


class Reading(Schema):
    id: int
    meter: str = Field(alias="installation.meter.number")
    supply_point: str = Field(alias="installation.supply_point.number")
    day: date
    value: Amount = Field(description="What the display shows at the end of the day.")
    unit: str = Field(alias="installation.meter.unit")
    carry: int = Field(description="What overflows of the display add to the value.")
    kind: Annotated[models.Reading.Kind, Inline]
    state: Annotated[models.Reading.State, Inline]
    doubt: str
    note: str


class ReadingQuery(Paging):
    meter: GivenText | None = Field(None, description="A meter's number.")
    supply_point: GivenText | None = Field(None, description="A supply point's number.")
    contract: GivenText | None = Field(None, description="Within this contract's days of supply.")
    day_from: GivenDay | None = None
    day_until: GivenDay | None = None
    kind: Annotated[models.Reading.Kind, Inline] | None = None
    state: Annotated[models.Reading.State, Inline] | None = None


class NewReading(Given):
    meter: GivenText = Field(description="The meter's number.")
    day: GivenDay
    value: GivenAmount
    unit: Literal["Wh", "kWh", "MWh", "GJ", "MJ", "m³"] | None = Field(
        None, description="By default the meter's."
    )
    kind: Literal["staff", "customer", "remote"] = "staff"
    overflow: bool = Field(False, description="Confirms that the display has passed its end.")
    note: GivenText = ""

    def entry(self) -> Entry:
        return Entry(
            self.meter, self.day, self.value, self.kind, self.unit, self.overflow, self.note
        )


class NewReadings(Given):
    readings: list[NewReading] = Field(min_length=1, max_length=2000)


class Result(Schema):
    result: Literal["created", "unchanged", "replaced", "doubtful", "refused"]
    field: str | None = None
    message: str | None = None


class Results(Schema):
    results: list[Result]


_LOOKUPS = {
    "meter": "installation__meter__number",
    "supply_point": "installation__supply_point__number",
    "contract": "installation__supply_point__contracts__number",
    "day_from": "day__gte",
    "day_until": "day__lte",
    "kind": "kind",
    "state": "state",
}


def _result(outcome: Outcome) -> dict[str, Any]:
    if isinstance(outcome, Taken):
        return {"result": outcome.value}
    field = "meter" if outcome.field == "number" else outcome.field
    return {"result": "refused", "field": field, "message": outcome.message}


@router.get("/readings", **needs(Scope.READINGS_READ, {200: Page[Reading]}))
def list_readings(request: Request, query: Query[ReadingQuery]) -> dict[str, Any]:
    rows = models.Reading.objects.select_related(
        "installation__meter", "installation__supply_point"
    )
    if query.contract is not None:
        day = OuterRef("day")
        begun = Contract.objects.filter(number=query.contract, supply_start__lte=day)
        rows = rows.filter(Exists(begun.filter(Q(supply_end=None) | Q(supply_end__gte=day))))
    return page(request, rows, query, _LOOKUPS)


@router.post("/readings", **needs(Scope.READINGS_WRITE, {200: Result, 201: Result}))
def report_reading(request: Request, body: NewReading) -> Status[dict[str, Any]]:
    """Sending a reading again changes nothing. A `doubtful` one is stored and waits for review."""
    (outcome,) = operations.report_readings([body.entry()], request.auth, timezone.localdate())
    result = _result(outcome)
    if isinstance(outcome, Refused):
        raise Refused(outcome.message, field=result["field"])
    return Status(200 if outcome is Taken.UNCHANGED else 201, result)


@router.post("/readings/batch", **needs(Scope.READINGS_WRITE, {200: Results}))
def report_readings(request: Request, body: NewReadings) -> dict[str, Any]:
    """One result for each reading, in their order. A refused one does not hold up the others."""
    entries = [reading.entry() for reading in body.readings]
    outcomes = operations.report_readings(entries, request.auth, timezone.localdate())
    return {"results": [_result(outcome) for outcome in outcomes]}
