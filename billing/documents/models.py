from django.db import models

from billing.einvoice.formats import Format
from core import immutable
from core.models import Document


class InvoiceFile(models.Model):
    """An issued invoice's PDF, written once. Its hash is the document's."""

    SUPPLIER_PATH = "invoice__supplier"
    FORMATS = {Format.PDF: "PDF", Format.ZUGFERD: "ZUGFeRD", Format.XRECHNUNG: "XRechnung"}

    invoice = models.OneToOneField(
        "billing.Invoice",
        models.PROTECT,
        primary_key=True,
        related_name="file",
        verbose_name="Rechnung",
    )
    format = models.CharField(
        "Format", max_length=10, choices=[(str(key), label) for key, label in FORMATS.items()]
    )
    pdf = models.OneToOneField(Document, models.PROTECT, related_name="+", verbose_name="PDF")
    xml = models.OneToOneField(
        Document, models.PROTECT, null=True, related_name="+", verbose_name="XRechnung"
    )

    class Meta:
        verbose_name = "Rechnungsdatei"
        verbose_name_plural = "Rechnungsdateien"

    def __str__(self) -> str:
        return self.pdf.filename


class FileFailure(models.Model):
    """Why an issued invoice has no file yet. The row goes when the file comes."""

    SUPPLIER_PATH = "invoice__supplier"

    invoice = models.OneToOneField(
        "billing.Invoice",
        models.PROTECT,
        primary_key=True,
        related_name="file_failure",
        verbose_name="Rechnung",
    )
    message = models.TextField("Ursache")
    at = models.DateTimeField("Letzter Versuch", auto_now=True)

    class Meta:
        verbose_name = "Fehlende Rechnungsdatei"
        verbose_name_plural = "Fehlende Rechnungsdateien"
        ordering = ["invoice_id"]

    def __str__(self) -> str:
        return self.message


immutable.protect(InvoiceFile)
