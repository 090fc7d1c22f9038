from django.db import models
from django.urls import reverse

from core import german
from core.fields import MoneyField, QuantityField


class UsageNotice(models.Model):
    """A month's consumption information, with the figures that the customer was given."""

    SUPPLIER_PATH = "contract__supply_point__network__supplier"

    contract = models.ForeignKey(
        "contracts.Contract",
        models.PROTECT,
        related_name="usage_notices",
        db_index=False,
        verbose_name="Vertrag",
    )
    month = models.DateField("Monat", db_index=True)
    first_day = models.DateField("Vom")
    last_day = models.DateField("Bis")
    kwh = models.BigIntegerField("Verbrauch in kWh")
    month_before_kwh = models.BigIntegerField("Vormonat in kWh", null=True)
    year_before_kwh = models.BigIntegerField("Vorjahresmonat in kWh", null=True)
    average_kwh = models.BigIntegerField("Durchschnittskunde in kWh", null=True)
    average_source = models.CharField("Grundlage des Vergleichs", max_length=300, blank=True)
    cost_since = models.DateField("Kosten seit", null=True)
    cost = MoneyField("Kosten bisher", null=True)
    emailed = models.BooleanField("Per E-Mail", default=False)

    class Meta:
        verbose_name = "Verbrauchsinformation"
        verbose_name_plural = "Verbrauchsinformationen"
        ordering = ["-month", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["contract", "month"], name="one_usage_notice_a_month")
        ]

    def __str__(self) -> str:
        return f"Verbrauchsinformation {german.month(self.month)}"

    def get_absolute_url(self) -> str:
        return reverse("workflows:usage-notice", args=[self.pk])


class ExcessCharge(models.Model):
    """Capacity beyond the contract that was charged for a year. It goes with its one-off line."""

    SUPPLIER_PATH = "contract__supply_point__network__supplier"

    contract = models.ForeignKey(
        "contracts.Contract", models.PROTECT, related_name="excess_charges", verbose_name="Vertrag"
    )
    year = models.PositiveSmallIntegerField("Jahr")
    excess_kw = QuantityField("Mehrleistung in kW", places=3)
    line = models.OneToOneField(
        "billing.OneOffLine", models.CASCADE, related_name="+", verbose_name="Einmalposten"
    )

    class Meta:
        verbose_name = "Berechnete Mehrleistung"
        verbose_name_plural = "Berechnete Mehrleistungen"
        constraints = [
            models.CheckConstraint(condition=models.Q(excess_kw__gt=0), name="excess_positive")
        ]

    def __str__(self) -> str:
        return f"{german.number(self.excess_kw)} kW Mehrleistung {self.year}"
