from collections.abc import Iterator
from datetime import date

from django.http import HttpRequest
from django.urls import reverse

from contracts.models import Contract
from core import german, registry
from core.access import visible
from core.models import User
from core.periods import DAY, Period
from core.registry import Link, Panel, Section, Urgency, WorkItem
from meters import panels, providers
from meters.models import MeterTest
from workflows.metering import monthly, notices, sources
from workflows.metering.notice_views import notices_of, waiting_url

_DAYS_FOR_LATE_READINGS = 10
_MONTHS_LISTED = 3

providers.supply_sources(sources.supplies)
providers.invoice_sources(sources.invoices)

registry.nav(Section.METERS, "Verbrauchsinformationen", "workflows:usage-notices", 75)
registry.nav(Section.NETWORK, "Leistung überschritten", "workflows:over-capacity", 20)
registry.nav(Section.NETWORK, "Rücklauf zu warm", "workflows:over-temperature", 30)
registry.panel(Contract, 85)(notices_of)


@registry.panel(Contract, 35)
def _meters(request: HttpRequest, contract: Contract) -> Panel | None:
    if contract.supply_start is None:
        return None
    days = Period.open_ended(contract.supply_start, contract.supply_end)
    return panels.meters_of(request, contract.supply_point, days)


@registry.panel(Contract, 36)
def _readings(request: HttpRequest, contract: Contract) -> Panel | None:
    """From the eve of supply, whose reading the first bill starts from."""
    if contract.supply_start is None:
        return None
    days = Period.open_ended(contract.supply_start - DAY, contract.supply_end)
    return panels.readings_of(request, contract.supply_point, days)


@registry.action(MeterTest)
def _charge_costs(test: MeterTest) -> Iterator[Link]:
    if test.result == MeterTest.Result.PASSED and not test.costs_charged:
        yield Link("Gebühr buchen", reverse("workflows:test-charge", args=[test.pk]), True)


@registry.worklist
def _late_notices(user: User, today: date) -> Iterator[WorkItem]:
    for month in notices.months_due(today, _MONTHS_LISTED):
        if (today - month.last).days > _DAYS_FOR_LATE_READINGS and (
            count := visible(monthly.waiting(month, today), user).count()
        ):
            text = german.counted(
                count, "Verbrauchsinformation steht", "Verbrauchsinformationen stehen"
            )
            text += f" für {german.month(month.first)} noch aus"
            yield WorkItem(text, waiting_url(month), Urgency.NOTICE)
