"""Each function reads the installation as a stream and gives a German sentence per fault."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from itertools import chain, pairwise

from django.db.models import F

from billing.invoices.models import Invoice
from billing.invoices.rows import COUNTER_PREFIX
from contracts.models import Contract
from core import documents, german, immutable
from core.models import Counter, Document
from meters.models import Installation
from workflows.privacy.models import Erasure

_Span = tuple[int, date, date | None, str]
"""What must not be used twice, the first and last day of a use, and its name."""


def numbering_faults() -> Iterator[str]:
    counters = Counter.objects.filter(series__startswith=COUNTER_PREFIX)
    given = {counter.series.removeprefix(COUNTER_PREFIX): counter.last for counter in counters}
    used: dict[str, array[int]] = defaultdict(lambda: array("q"))
    issued = Invoice.objects.issued().order_by().values_list("number", flat=True)
    erased = Erasure.objects.values_list("invoice_numbers", flat=True)
    for number in chain(issued.iterator(), chain.from_iterable(erased.iterator())):
        series, _, serial = str(number).rpartition("-")
        if serial.isdecimal() and 1 <= int(serial) <= given.get(series, 0):
            used[series].append(int(serial))
        else:
            yield f"Die Rechnungsnummer {number} hat kein Nummernkreis vergeben."
    for series, last in sorted(given.items()):
        for before, after in pairwise([0, *sorted(used[series]), last + 1]):
            if after == before:
                yield f"Die Rechnungsnummer {series}-{after:06} ist doppelt vergeben."
            elif after == before + 2:
                yield f"Die Rechnung {series}-{before + 1:06} fehlt."
            elif after > before + 2:
                yield f"Die Rechnungen {series}-{before + 1:06} bis {series}-{after - 1:06} fehlen."


def content_faults() -> Iterator[str]:
    """The columns, which lists and reports add up, against what the invoice prints."""
    invoices = Invoice.objects.issued().prefetch_related("shared").order_by("pk")
    compared = ("number", "date", "period", "kwh", "net", "vat", "gross", "paid", "due")
    for invoice in invoices.iterator(chunk_size=500):
        try:
            content = invoice.content
        except Exception:  # whatever is wrong with this one, the others are still checked
            yield f"Der Inhalt der Rechnung {invoice.number} lässt sich nicht lesen."
            continue
        if any(getattr(invoice, name) != getattr(content, name) for name in compared):
            yield f"Die Rechnung {invoice.number} weicht von ihrem gedruckten Inhalt ab."


def document_faults() -> Iterator[str]:
    for document in Document.objects.order_by("pk").iterator():
        try:
            documents.read(document)
        except documents.DocumentDamaged as damage:
            cause = "fehlt oder ist nicht lesbar" if damage.__cause__ else "wurde verändert"
            yield f"Die Datei {document.file.name} zum Dokument Nr. {document.pk} {cause}."


def period_faults() -> Iterator[str]:
    contracts = (
        Contract.objects.exclude(fixed_prices_from=None)
        .order_by("supply_point_id", "fixed_prices_from")
        .values_list("supply_point_id", "fixed_prices_from", "supply_end", "number")
    )
    for one, other, day in _overlaps(contracts.iterator()):  # type: ignore[arg-type]
        yield f"Die Verträge {one} und {other} gelten am {day} für dieselbe Abnahmestelle."

    invoices = (
        Invoice.objects.live()
        .for_supply()
        .order_by("contract_id", "first_day")
        .values_list("contract_id", "first_day", "last_day", "number")
    )
    for one, other, day in _overlaps(invoices.iterator()):  # type: ignore[arg-type]
        yield f"Die Rechnungen {one} und {other} rechnen beide den {day} ab."

    installations = Installation.objects.order_by(
        "meter_id", "installed_on", F("removed_on").asc(nulls_last=True)
    ).values_list("meter_id", "installed_on", "removed_on", "meter__number")
    for meter, _, day in _overlaps(installations.iterator(), may_touch=True):
        yield f"Der Zähler {meter} ist am {day} zweimal eingebaut."


def _overlaps(spans: Iterable[_Span], *, may_touch: bool = False) -> Iterator[tuple[str, str, str]]:
    """Two names and their first common day. The spans come sorted by group and first day."""
    group, reached, reached_by = None, date.min, ""
    for key, first, last, name in spans:
        if key == group and (first < reached or (first == reached and not may_touch)):
            yield reached_by, name, german.day(first)
        if key != group or (last or date.max) > reached:
            group, reached, reached_by = key, last or date.max, name


def trigger_faults() -> Iterator[str]:
    for name in sorted(immutable.missing_triggers()):
        yield f"Der Schreibschutz {name} fehlt in der Datenbank. „heatcrm migrate“ setzt ihn neu."
