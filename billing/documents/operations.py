"""An issued invoice's file is made once, by a job or by whoever asks first, and then delivered."""

import logging
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from datetime import datetime, timedelta
from pathlib import Path

from django.db import DatabaseError, IntegrityError, InterfaceError, transaction
from django.db.models import CharField, Q, QuerySet, Value
from django.db.models.functions import Cast, Concat

from billing.documents import markup, wording
from billing.documents.models import FileFailure, InvoiceFile
from billing.einvoice import files
from billing.einvoice.formats import Format
from billing.einvoice.issuing import Files, make_files, store_files
from billing.invoices.models import Invoice
from core import documents, german
from core.chunks import chunks
from core.errors import Refused
from core.jobs import Progress, Result, enqueue, somebody_waits, task
from core.models import Job, Message
from core.parties import Recipient
from customers.delivery import Delivery, deliver_all

logger = logging.getLogger(__name__)

# Small enough for several workers to share a run, and for other jobs to get their turn.
_PER_JOB = 100
# A run queues its own jobs; the sweep leaves it the time to.
_GRACE = timedelta(minutes=10)
_MESSAGE_KEY = "invoice:"


def invoice_pdf(invoice: Invoice) -> bytes:
    """The stored PDF, made now if need be. A draft gets a marked preview, which is not stored."""
    if invoice.is_draft:
        return markup.render_pdf(invoice.content)
    return documents.read(file_of(invoice).pdf)


def invoice_xml(invoice: Invoice) -> bytes | None:
    """None for a draft and for a consumer's invoice."""
    file = None if invoice.is_draft else file_of(invoice)
    if file is None or file.format == Format.PDF:
        return None
    return documents.read(file.xml) if file.xml else files.embedded_xml(documents.read(file.pdf))


def filename(invoice: Invoice) -> str:
    """Without a suffix."""
    return invoice.number or f"Entwurf-{invoice.contract.number}"


def file_of(invoice: Invoice) -> InvoiceFile:
    """A failure is noted for the work list, then raised as a refusal."""
    stored = InvoiceFile.objects.filter(pk=invoice.pk).select_related("pdf", "xml")
    if file := stored.first():
        return file
    try:
        return _keep(invoice, _make(invoice)) or stored.get()
    except Refused as refusal:
        FileFailure.objects.update_or_create(invoice=invoice, defaults={"message": refusal.message})
        raise


def _make(invoice: Invoice) -> Files:
    try:
        return make_files(
            invoice.content,
            lambda archival: markup.render_pdf(invoice.content, archival=archival),
            customer=invoice.contract.customer,
            supplier=invoice.supplier,
        )
    except (Refused, DatabaseError, InterfaceError):
        raise
    except Exception as error:  # one invoice that cannot be drawn must not stop the others
        logger.exception("Invoice %s could not be rendered", invoice.pk)
        raise Refused(
            "Das PDF lässt sich nicht erstellen. Die Ursache steht im Serverprotokoll."
        ) from error


def _keep(invoice: Invoice, made: Files) -> InvoiceFile | None:
    """None if somebody else was faster: the primary key lets only one file in."""
    content = invoice.content
    title = f"{wording.title(content)}, Nr. {content.number}"
    pdf = xml = None
    try:
        with transaction.atomic():
            pdf, xml = store_files(
                invoice, made, name=filename(invoice), title=title, kind="invoice"
            )
            file = InvoiceFile.objects.create(invoice=invoice, format=made.format, pdf=pdf, xml=xml)
            FileFailure.objects.filter(pk=invoice.pk).delete()
            delivery = Delivery(
                invoice.contract.customer,
                pdf,
                invoice.supplier,
                key=f"{_MESSAGE_KEY}{invoice.pk}",
                subject=title,
                text=wording.mail_text(content),
                data_file=xml,
                addressed_to=Recipient(**asdict(content.buyer.invoice_address)),
            )
            deliver_all([delivery])
    except IntegrityError:
        for document in filter(None, (pdf, xml)):
            document.file.delete(save=False)
        return None
    return file


def messages_with(invoices: QuerySet[Invoice]) -> QuerySet[Message]:
    """The outbox's messages that deliver these invoices."""
    key = Concat(Value(_MESSAGE_KEY), Cast("pk", CharField()))
    return Message.objects.filter(key__in=invoices.order_by().values(message_key=key))


def queue_pdfs(invoice_ids: Iterable[int]) -> None:
    for chunk in chunks(invoice_ids, _PER_JOB):
        enqueue(make_pdfs, invoice_ids=chunk)


def queue_missing(now: datetime) -> int:
    """Catches invoices whose job was lost, and tries failed ones again."""
    busy = Job.objects.filter(task=make_pdfs.name, state__in=[Job.State.QUEUED, Job.State.RUNNING])
    if busy.exists():
        return 0
    missing = _without_file().filter(issued_at__lt=now - _GRACE)
    missing = missing.filter(Q(file_failure=None) | Q(file_failure__in=open_failures()))
    ids = list(missing.order_by("pk").values_list("pk", flat=True))
    queue_pdfs(ids)
    return len(ids)


def open_failures() -> QuerySet[FileFailure]:
    """An invoice that never got a file and was cancelled needs none, nor does its cancellation."""
    return FileFailure.objects.filter(
        invoice__file=None, invoice__cancellation=None, invoice__cancels__file_failure=None
    )


@task("billing.make_pdfs", "Rechnungen als PDF erstellen", background=True)
def make_pdfs(progress: Progress, *, invoice_ids: Sequence[int]) -> Result:
    invoices = list(_loaded(_without_file().filter(pk__in=invoice_ids)))
    done = failed = 0
    for done, invoice in enumerate(invoices, start=1):
        try:
            file_of(invoice)
        except Refused:
            failed += 1
        progress.update(done, len(invoices))
        if invoices[done:] and somebody_waits():
            queue_pdfs(rest.pk for rest in invoices[done:])
            break
    made = f"{german.counted(done - failed, 'Rechnung', 'Rechnungen')} erstellt."
    return Result(f"{made} {failed} mit Fehler, siehe Startseite." if failed else made)


def export_pdfs(invoices: Iterable[Invoice], directory: Path) -> list[str]:
    """Copies each PDF, and each XRechnung, into the folder. Returns what went wrong."""
    problems = []
    for chunk in chunks((invoice.pk for invoice in invoices), _PER_JOB):
        for invoice in _loaded(Invoice.objects.filter(pk__in=chunk)):
            try:
                _export(invoice, directory)
            except Refused as refusal:
                problems.append(f"{invoice}: {refusal.message}")
            except OSError as error:
                return [*problems, f"In {directory} lässt sich nicht schreiben: {error.strerror}"]
    return problems


def _export(invoice: Invoice, directory: Path) -> None:
    if invoice.is_draft:
        name = f"{filename(invoice)}-{invoice.last_day or invoice.pk}.pdf"
        contents = {documents.safe_filename(name): invoice_pdf(invoice)}
    else:
        file = file_of(invoice)
        contents = {one.filename: documents.read(one) for one in (file.pdf, file.xml) if one}
    directory.mkdir(parents=True, exist_ok=True)
    for name, content in contents.items():
        partial = directory / f".{name}.part"
        partial.write_bytes(content)
        partial.replace(directory / name)


def _without_file() -> QuerySet[Invoice]:
    return Invoice.objects.issued().filter(file=None)


def _loaded(invoices: QuerySet[Invoice]) -> QuerySet[Invoice]:
    return invoices.select_related("shared", "supplier", "contract__customer").order_by("pk")
