from decimal import Decimal

from django.db import models


class DeliveredHeat(models.Model):
    """The sum of a network's meters in a year. Stored, since a city takes a while to add up."""

    SUPPLIER_PATH = "network_year__network__supplier"

    network_year = models.OneToOneField(
        "networks.NetworkYear", models.CASCADE, related_name="delivered", verbose_name="Jahreswerte"
    )
    kwh = models.BigIntegerField("Gelieferte Wärme in kWh")
    measured = models.PositiveIntegerField("Abnahmestellen mit Jahresverbrauch")
    unmeasured = models.PositiveIntegerField("Abnahmestellen ohne Jahresverbrauch")
    counted_at = models.DateTimeField("Berechnet")

    class Meta:
        verbose_name = verbose_name_plural = "Gelieferte Wärme"

    def __str__(self) -> str:
        return f"Gelieferte Wärme {self.network_year}"

    @property
    def mwh(self) -> Decimal:
        return Decimal(self.kwh).scaleb(-3)

    @property
    def loss_mwh(self) -> Decimal | None:
        """Unknown while any supply point's use is: its heat would count as lost."""
        fed_in = self.network_year.heat_fed_in_mwh
        return None if fed_in is None or self.unmeasured or not self.measured else fed_in - self.mwh

    @property
    def loss_percent(self) -> Decimal | None:
        loss, fed_in = self.loss_mwh, self.network_year.heat_fed_in_mwh
        return 100 * loss / fed_in if loss is not None and fed_in else None
