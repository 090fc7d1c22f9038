from decimal import Decimal

from django.db import models
from django.urls import reverse

from core.models import Job
from tariffs.models import TariffVersion


class PriceTrial(models.Model):
    """Changes nothing: it holds what was tried, and what came of it."""

    SUPPLIER_PATH = "version__tariff__network__supplier"

    version = models.ForeignKey(
        TariffVersion, models.CASCADE, related_name="+", verbose_name="Tarifversion"
    )
    component = models.CharField("Bestandteil", max_length=20, blank=True)
    """Empty where the whole version is tried."""
    day = models.DateField("Preisstand")
    year = models.PositiveSmallIntegerField("Rechnungen des Jahres")
    prices = models.JSONField("Preise", default=dict)
    result = models.JSONField("Ergebnis", default=dict)
    job = models.ForeignKey(
        Job, models.SET_NULL, null=True, related_name="+", verbose_name="Hintergrundprozess"
    )
    created_at = models.DateTimeField("Gestartet", auto_now_add=True)

    class Meta:
        verbose_name = "Probeabrechnung"
        verbose_name_plural = "Probeabrechnungen"

    def __str__(self) -> str:
        return f"Probeabrechnung {self.year}"

    def get_absolute_url(self) -> str:
        return reverse("billing:price-trial", args=[self.pk])

    @property
    def figures(self) -> dict[str, dict[str, Decimal]]:
        """By component and variant."""
        return {
            code: {variant: Decimal(price) for variant, price in rows.items()}
            for code, rows in self.prices.items()
        }
