from django.db import models

from core import german


class PriceAnnouncement(models.Model):
    """That a tariff's customers were told of a day's prices, or need not be.

    It covers the prices that stood at the time: after a correction the round is open again.
    """

    SUPPLIER_PATH = "tariff__network__supplier"

    tariff = models.ForeignKey(
        "tariffs.Tariff", models.CASCADE, "+", verbose_name="Tarif", db_index=False
    )
    day = models.DateField("Preise ab")
    price_ids = models.JSONField("Mitgeteilte Preise", default=list)
    done_on = models.DateField("Erledigt am")
    reason = models.CharField("Ohne Schreiben, weil", max_length=300, blank=True)

    class Meta:
        verbose_name = "Mitteilung einer Preisrunde"
        verbose_name_plural = "Mitteilungen der Preisrunden"
        constraints = [models.UniqueConstraint(fields=["tariff", "day"], name="announced_once")]

    def __str__(self) -> str:
        return f"{self.tariff}: Preise ab {german.day(self.day)}"
