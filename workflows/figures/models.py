from django.db import models

from core.fields import MoneyField, QuantityField
from networks.models import Network


class NetworkFigures(models.Model):
    """How a network's year is going. Stored, since a city takes minutes to add up."""

    SUPPLIER_PATH = "network__supplier"

    network = models.OneToOneField(Network, models.CASCADE, related_name="+", verbose_name="Netz")
    day = models.DateField("Stichtag")
    counted_at = models.DateTimeField("Berechnet")
    supplied = models.PositiveIntegerField("Belieferte Abnahmestellen")
    capacity_kw = QuantityField("Anschlussleistung in kW", places=3)
    without_capacity = models.PositiveIntegerField("Davon ohne Leistung")
    billed = MoneyField("Abgerechnet in diesem Jahr, netto")
    billed_before = MoneyField("Abgerechnet im Vorjahr, netto")
    accrued = MoneyField("Geliefert und nicht abgerechnet, netto")
    not_valued = models.PositiveIntegerField("Nicht bewertbare Verträge")
    # A list for each month of the year: the fields of `counting.Month`.
    months = models.JSONField("Wärme je Monat")
    # In cents, for each overdue age.
    arrears = models.JSONField("Rückstände nach Alter")
    # By supply point's id: the kWh of the last three calendar years, null where unknown.
    years = models.JSONField("Jahresverbräuche")

    class Meta:
        verbose_name = verbose_name_plural = "Kennzahlen"

    def __str__(self) -> str:
        return f"Kennzahlen: {self.network}"
