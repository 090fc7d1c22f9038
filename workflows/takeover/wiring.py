from collections.abc import Collection, Iterator

from django.urls import reverse

from billing.invoices.models import Invoice
from contracts.models import Takeover
from core import registry
from core.imports.importer import register
from core.imports.views import offers
from core.models import Import
from core.periods import DAY, Period
from core.registry import Link
from meters.table_imports import across
from workflows.takeover.dating import billing_year
from workflows.takeover.importer import ContractImporter

register(ContractImporter())


@offers
def _assistant() -> Iterator[Link]:
    yield Link("Umstieg aus Ihrer Tabelle", reverse("workflows:move-in"), primary=True)


@registry.action(Import)
def _after_an_import(record: Import) -> Iterator[Link]:
    if record.billing_run_id:
        yield Link("Erste Rechnungen", reverse("workflows:move-in-bills", args=[record.pk]))
    if record.journal and not record.is_running:
        yield Link("Import zurücknehmen", reverse("workflows:import-take-back", args=[record.pk]))


@across.open_years
def _open_years(supply_point_ids: Collection[int]) -> dict[int, Period]:
    rows = Takeover.objects.filter(contract__supply_point__in=supply_point_ids)
    invoices = (
        Invoice.objects.live().for_supply().filter(contract__supply_point__in=supply_point_ids)
    )
    invoiced = set(invoices.values_list("contract__supply_point", flat=True))
    return {
        point: billing_year(until + DAY, month)
        for point, until, month in rows.exclude(billed_until=None)
        .order_by("billed_until", "contract__conditions__valid_from")
        .values_list(
            "contract__supply_point", "billed_until", "contract__conditions__billing_start_month"
        )
        if point not in invoiced and until
    }
