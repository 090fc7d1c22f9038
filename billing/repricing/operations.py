from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction

from billing import content
from billing.invoices import corrections, locks, queries
from billing.invoices.models import Invoice
from contracts.pricing import prices_over
from contracts.queries import load_facts
from core.jobs import Progress
from core.periods import Period
from meters.loading import load_meters
from tariffs.engine.book import PriceNote
from tariffs.models import Price
from tariffs.queries import load_books

_CHUNK_SIZE = 50


def cancel_outdated(price: Price, *, reason: str, today: date, progress: Progress) -> int:
    """Cancels the live invoices that show another figure for `price` than is released today.

    Each chunk is a transaction, and a second call finds only what the first has left.
    """
    invoices = queries.billed_with(price)
    contracts = invoices.order_by("contract_id").values_list("contract_id", flat=True).distinct()
    cancelled = reached = 0
    progress.update(0, contracts.count())
    while ids := list(contracts.filter(contract_id__gt=reached)[:_CHUNK_SIZE]):
        with transaction.atomic():
            locks.lock_with_neighbours(ids)
            own = list(invoices.filter(contract_id__in=ids).prefetch_related("shared"))
            outdated = _outdated(own, price.component)
            corrections.cancel_all(outdated, reason=reason, today=today, actor=progress.actor)
        cancelled, reached = cancelled + len(outdated), ids[-1]
        progress.update(progress.done + len(ids))
    return cancelled


def _outdated(invoices: Sequence[Invoice], component: str) -> list[Invoice]:
    """An invoice that could not be made again for want of a price is left standing."""
    billed = [(invoice, invoice.period) for invoice in invoices if invoice.period]
    if not billed:
        return []
    facts = load_facts({invoice.contract_id for invoice in invoices})
    books = load_books({row.tariff_id for one in facts.values() for row in one.conditions})
    hull = Period(min(days.first for _, days in billed), max(days.last for _, days in billed))
    metering = load_meters({one.supply_point_id for one in facts.values()}, hull, starts=())
    outdated = []
    for invoice, days in billed:
        contract = facts[invoice.contract_id]
        pricing = prices_over(contract, days, books, metering[contract.supply_point_id])
        now = _figures((note for part in pricing.stretches for note in part.notes), component)
        if not pricing.blockers and now != _figures(invoice.content.prices, component):
            outdated.append(invoice)
    return outdated


def _figures(
    notes: Iterable[PriceNote | content.PriceNote], component: str
) -> set[tuple[date, Decimal]]:
    return {(note.valid_from, note.price) for note in notes if note.component == component}
