from decimal import Decimal

from django.conf import settings
from django.db import models

from billing.invoices.models import Invoice
from core.fields import MoneyField


class InputChange(models.Model):
    """A note that something was changed which issued invoices may rest on. `triggers` write it.

    It names a supply point, a tariff, or neither for all. The keys are plain numbers, so that a
    note takes no lock and hinders no deletion.
    """

    supply_point_key = models.BigIntegerField("Schlüssel der Abnahmestelle", null=True)
    tariff_key = models.BigIntegerField("Schlüssel des Tarifs", null=True)
    since = models.DateField("Betrifft die Tage ab")

    class Meta:
        verbose_name = "Ungeprüfte Änderung"
        verbose_name_plural = "Ungeprüfte Änderungen"
        indexes = [models.Index(fields=["supply_point_key"], name="input_change_by_point")]

    def __str__(self) -> str:
        return f"Ungeprüfte Änderung {self.pk}"


class OutdatedInvoice(models.Model):
    """How a live invoice differs from today's bill. A new difference makes a new row."""

    SUPPLIER_PATH = "invoice__supplier"

    class Cause(models.TextChoices):
        METER = "meter", "Zähler oder Stand"
        PRICE = "price", "Preis oder Steuersatz"
        CONTRACT = "contract", "Vertragsdaten"

    invoice = models.OneToOneField(
        Invoice, models.CASCADE, related_name="outdated", verbose_name="Rechnung"
    )
    found_at = models.DateTimeField("Festgestellt am", auto_now_add=True)
    cause = models.CharField("Ursache", max_length=8, choices=Cause)
    explanation = models.TextField("Was sich geändert hat")
    gross = MoneyField("Betrag nach heutigem Stand", null=True)
    fingerprint = models.CharField("Prüfsumme des Unterschieds", max_length=64)
    dismissed_at = models.DateTimeField("Belassen am", null=True)
    dismissed_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        related_name="+",
        verbose_name="Belassen von",
    )
    reason = models.CharField("Grund", max_length=300, blank=True)

    class Meta:
        verbose_name = "Überholte Rechnung"
        verbose_name_plural = "Überholte Rechnungen"
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Überholte {self.invoice}"

    def get_absolute_url(self) -> str:
        return self.invoice.get_absolute_url()

    @property
    def difference(self) -> Decimal | None:
        """Positive where too little was billed."""
        return None if self.gross is None else self.gross - self.invoice.gross
