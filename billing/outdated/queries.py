from datetime import date

from dateutil.relativedelta import relativedelta
from django.db.models import QuerySet

from billing.invoices.models import Invoice
from billing.outdated.models import OutdatedInvoice
from core import german


def of_live_invoices() -> QuerySet[OutdatedInvoice]:
    return OutdatedInvoice.objects.exclude(invoice__cancellation__pk__isnull=False)


def undecided() -> QuerySet[OutdatedInvoice]:
    """Those that are neither cancelled nor dismissed."""
    return of_live_invoices().filter(dismissed_at=None)


def redone_with(invoice: Invoice) -> QuerySet[Invoice]:
    """The invoice and the other undecided ones of its supply point, which share its registers."""
    at_point = undecided().filter(invoice__contract__supply_point=invoice.contract.supply_point_id)
    keys = {invoice.pk, *at_point.values_list("invoice", flat=True)}
    return Invoice.objects.filter(pk__in=keys).order_by("first_day")


def beyond_two_years(invoices: QuerySet[Invoice], today: date) -> list[str]:
    """The warning for redoing many invoices, if some of them are that old."""
    count = invoices.filter(first_day__lt=today - relativedelta(years=2)).count()
    if not count:
        return []
    return [
        f"{german.counted(count, 'Rechnung reicht', 'Rechnungen reichen')} mehr als zwei Jahre "
        "zurück. Ansprüche aus Berechnungsfehlern sind auf längstens zwei Jahre beschränkt "
        "(§ 21 Abs. 2 AVBFernwärmeV)."
    ]
