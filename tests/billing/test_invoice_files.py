import hashlib
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.core.files.storage import default_storage
from django.db import IntegrityError, connection, transaction
from django.urls import reverse
from django.utils import timezone

from billing.documents import markup, operations
from billing.models import FileFailure, Invoice, InvoiceFile
from core import documents, pdf, registry
from core.jobs import Progress, enqueue, run_pending
from core.models import Document, Job, Message
from core.outbox.tasks import send_mail
from tests.billing.factories import make_invoice
from tests.billing.rules import values
from tests.contracts.factories import make_contract
from tests.core.factories import make_user
from tests.customers.factories import make_customer
from tests.networks.factories import make_supplier

pytestmark = pytest.mark.django_db

LEITWEG_ID = "04011000-1234512345-06"


def invoice_for(**customer):
    return make_invoice(make_contract(customer=make_customer(**customer)))


def pdf_url(invoice):
    return reverse("billing:invoice-pdf", args=[invoice.pk])


def work(user):
    return [item for make in registry.worklist for item in make(user, timezone.localdate())]


def test_a_job_stores_the_pdf_once_and_hands_it_to_the_outbox():
    invoice = invoice_for()
    operations.queue_pdfs([invoice.pk])
    operations.queue_pdfs([invoice.pk])
    run_pending()
    document = Document.objects.get(kind="invoice")
    assert hashlib.sha256(operations.invoice_pdf(invoice)).hexdigest() == document.sha256
    assert (Message.objects.get().document, Message.objects.get().channel) == (document, "print")
    with pytest.raises(IntegrityError), transaction.atomic():
        InvoiceFile.objects.update(format="zugferd")


@pytest.mark.real_pdfs
def test_who_asks_first_gets_it_as_frozen(office):
    invoice = invoice_for(name="Erika Früher")
    invoice.contract.customer.name = "Erika Später"
    invoice.contract.customer.save()
    first = office.get(pdf_url(invoice)).getvalue()
    assert "Erika Früher" in pdf.text(first)
    assert "Später" not in pdf.text(first)
    operations.queue_pdfs([invoice.pk])
    run_pending()
    assert office.get(pdf_url(invoice)).getvalue() == first
    assert Message.objects.count() == 1


@pytest.mark.django_db(transaction=True)
def test_two_who_race_get_the_same_file(monkeypatch, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    invoice, both_rendering = invoice_for(), threading.Barrier(2, timeout=30)

    def render(content, archival):
        both_rendering.wait()
        return pdf.render(f"<p>{threading.get_ident()}</p>")

    def ask(pk):
        try:
            return operations.invoice_pdf(Invoice.objects.get(pk=pk))
        finally:
            connection.close()

    monkeypatch.setattr(markup, "render_pdf", render)
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(ask, [invoice.pk] * 2)
    assert first == second
    assert Document.objects.filter(kind="invoice").count() == Message.objects.count() == 1
    assert sum(path.is_file() for path in tmp_path.rglob("*")) == 1


@pytest.mark.real_pdfs
def test_a_draft_is_previewed_but_neither_stored_nor_sent(office):
    assert "ENTWURF" in pdf.text(office.get(pdf_url(make_invoice(number=None))).getvalue())
    assert not InvoiceFile.objects.exists()
    assert not Message.objects.exists()


def test_each_kind_of_customer_gets_its_format(office, tmp_path):
    by_mail = {"delivery": "email", "email": "k@example.org"}
    consumer, business = invoice_for(), invoice_for(kind="business", **by_mail)
    public = invoice_for(kind="public", leitweg_id=LEITWEG_ID, **by_mail)
    assert operations.export_pdfs([consumer, business, public], tmp_path) == []
    assert {path.name for path in tmp_path.iterdir()} == {
        *(f"{invoice.number}.pdf" for invoice in (consumer, business, public)),
        f"{public.number}.xml",
    }
    answers = [
        office.get(reverse("billing:invoice-xml", args=[one.pk]))
        for one in (consumer, business, public)
    ]
    assert answers[0].status_code == 404
    assert values(answers[1].getvalue(), "GrandTotalAmount") == ["1785.00"]
    mailed = Message.objects.get(key=f"invoice:{public.pk}")
    assert documents.read(mailed.data_file) == answers[2].getvalue()
    assert "1.785,00" in mailed.body


def test_a_failed_e_invoice_is_an_error_for_staff_and_never_a_plain_pdf(office, staff):
    public, other = invoice_for(kind="public"), invoice_for()
    operations.queue_pdfs([public.pk, other.pk])
    run_pending()
    assert [file.invoice for file in InvoiceFile.objects.all()] == [other]
    assert Message.objects.count() == 1
    [item] = [item for item in work(staff) if "keine Datei" in item.text]
    assert "Leitweg-ID" in item.detail
    assert public.number in office.get(item.url).text
    refused = office.get(pdf_url(public))
    assert (refused.status_code, "Leitweg-ID" in refused.text) == (409, True)

    public.contract.customer.leitweg_id = LEITWEG_ID
    public.contract.customer.save()
    office.post(reverse("billing:invoice-files-retry"))
    run_pending()
    assert values(operations.invoice_xml(public), "BuyerReference") == [LEITWEG_ID]
    assert not FileFailure.objects.exists()


def test_the_sweep_finishes_what_a_full_store_or_a_lost_job_left(monkeypatch):
    failed, _forgotten = invoice_for(), invoice_for()

    def full(*args, **kwargs):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(default_storage, "save", full)
        operations.queue_pdfs([failed.pk])
        run_pending()
    assert "voll" in FileFailure.objects.get().message
    assert not Message.objects.exists()
    assert operations.queue_missing(timezone.now()) == 0
    assert operations.queue_missing(timezone.now() + timedelta(hours=1)) == 2
    run_pending()
    assert InvoiceFile.objects.count() == Message.objects.count() == 2


def test_another_suppliers_invoice_is_not_found(client):
    client.force_login(make_user(suppliers=[make_supplier()]))
    assert client.get(pdf_url(invoice_for())).status_code == 404
    assert not InvoiceFile.objects.exists()


def test_a_backlog_of_pdfs_gives_way_to_a_persons_job(staff):
    operations.queue_pdfs([invoice_for().pk, invoice_for().pk])
    backlog = Job.objects.get()
    enqueue(send_mail, actor=staff)

    operations.make_pdfs.function(Progress(), **backlog.arguments)
    backlog.delete()
    assert InvoiceFile.objects.count() == 1

    run_pending()
    assert InvoiceFile.objects.count() == 2
