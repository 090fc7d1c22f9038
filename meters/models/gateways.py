from django.db import models
from django.urls import reverse

from core.models import Audited


class Gateway(Audited):
    """A device that posts telegrams for one supplier's meters."""

    SUPPLIER_PATH = "supplier"

    supplier = models.ForeignKey(
        "networks.Supplier", models.PROTECT, related_name="gateways", verbose_name="Versorger"
    )
    name = models.CharField("Name", max_length=100, help_text="Zum Beispiel der Standort.")
    active = models.BooleanField("Darf senden", default=True)
    token_hash = models.CharField("Prüfsumme des Schlüssels", max_length=64, editable=False)
    last_seen = models.DateTimeField("Letzte Sendung", null=True, editable=False)
    last_result = models.TextField("Ergebnis der letzten Sendung", blank=True, editable=False)

    class Meta:
        verbose_name = "Gateway"
        verbose_name_plural = "Gateways"
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["token_hash"], name="gateway_token_once")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("meters:gateway", args=[self.pk])


class UnknownMeter(models.Model):
    """A heat meter that was heard but is installed nowhere, with the last that it said."""

    SUPPLIER_PATH = "supplier"

    supplier = models.ForeignKey(
        "networks.Supplier",
        models.CASCADE,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="Versorger",
    )
    number = models.CharField("Adresse", max_length=40)
    source = models.CharField("Quelle", max_length=255)
    seen_on = models.DateField("Zuletzt empfangen")
    measured_at = models.DateTimeField("Gemessen", null=True, blank=True)
    kwh = models.BigIntegerField("Stand in kWh")
    ignored = models.BooleanField("Gehört nicht zu uns", default=False)

    class Meta:
        verbose_name = "Unbekannter Zähler"
        verbose_name_plural = "Unbekannte Zähler"
        ordering = ["-seen_on", "number"]
        constraints = [
            models.UniqueConstraint(fields=["supplier", "number"], name="unknown_meter_once")
        ]

    def __str__(self) -> str:
        return self.number
