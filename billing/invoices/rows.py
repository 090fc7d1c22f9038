"""Invoice rows from their content, written in bulk."""

from collections import Counter
from collections.abc import Sequence
from datetime import date

from django.utils import timezone

from billing import codec
from billing.content import InvoiceContent
from billing.invoices.models import Invoice, InvoiceVat, SharedContent
from core import bulk, numbering
from core.models import Actor
from networks.models import Supplier

COUNTER_PREFIX = "invoice:"
_REWRITTEN = [field.name for field in Invoice._meta.concrete_fields if not field.primary_key]


def take_numbers(supplier_ids: Sequence[int], today: date) -> list[str]:
    """One series per prefix and year of issue. The counters are locked in a fixed order."""
    suppliers = Supplier.objects.filter(pk__in=set(supplier_ids))
    series = {
        pk: f"{prefix}-{today.year}" for pk, prefix in suppliers.values_list("pk", "invoice_prefix")
    }
    taken = {
        pk: iter(numbering.take(f"{COUNTER_PREFIX}{series[pk]}", count))
        for pk, count in sorted(Counter(supplier_ids).items())
    }
    return [f"{series[pk]}-{next(taken[pk]):06}" for pk in supplier_ids]


def row_for(content: InvoiceContent, **columns: object) -> Invoice:
    comparison, instalment = content.comparison, content.next_instalment
    last_year = comparison if comparison and comparison.like_for_like else None
    invoice = Invoice(
        number=content.number,
        kind=content.kind,
        date=content.date,
        due_date=content.payment.due_date,
        first_day=content.period.first if content.period else None,
        last_day=content.period.last if content.period else None,
        kwh=content.kwh,
        net=content.net,
        vat=content.vat,
        gross=content.gross,
        paid=content.paid,
        balance=content.balance,
        set_off=content.account.set_off,
        previous_kwh=last_year.kwh if last_year else None,
        previous_gross=last_year.gross if last_year else None,
        previous_instalment=instalment.previous if instalment else None,
        next_instalment=instalment.gross if instalment else None,
        **columns,
    )
    invoice.content = content
    return invoice


def write_issued(invoices: list[Invoice], actor: Actor) -> None:
    now = timezone.now()
    for invoice in invoices:
        invoice.issued_at, invoice.issued_by_id = now, actor.pk if actor else None
    write(invoices)
    bulk.insert(
        InvoiceVat(invoice_id=invoice.pk, rate=part.rate, net=part.net, vat=part.vat)
        for invoice in invoices
        for part in invoice.content.vat_sums
    )


def write(invoices: list[Invoice]) -> list[Invoice]:
    if not invoices:
        return []
    encoded = codec.encode_all([invoice.content for invoice in invoices])
    shared_ids = _shared_ids({one.shared_digest: one.shared for one in encoded})
    for invoice, one in zip(invoices, encoded, strict=True):
        invoice.stored, invoice.shared_id = one.own, shared_ids[one.shared_digest]
    drafted = [invoice for invoice in invoices if invoice.pk]
    new = [invoice for invoice in invoices if not invoice.pk]
    # An upsert rewrites many rows in one plain statement, where bulk_update builds a CASE each.
    Invoice.objects.bulk_create(
        drafted, update_conflicts=True, unique_fields=["id"], update_fields=_REWRITTEN
    )
    bulk.insert(new)
    return invoices


def _shared_ids(texts: dict[str, str]) -> dict[str, int]:
    rows = SharedContent.objects.filter(digest__in=texts).values_list("digest", "pk")
    known = dict(rows.all())
    if missing := sorted(texts.keys() - known.keys()):
        SharedContent.objects.bulk_create(
            (SharedContent(digest=digest, stored=texts[digest]) for digest in missing),
            ignore_conflicts=True,
        )
        known = dict(rows.all())
    return known
