from django.db import models

from core import german
from meters.models.devices import Installation
from meters.models.readings import ReadingRound


class MissedVisit(models.Model):
    """A day on which nobody let the reader in. The meter's reading stays missing."""

    SUPPLIER_PATH = "round__network__supplier"

    round = models.ForeignKey(ReadingRound, models.CASCADE, "+", verbose_name="Ableserunde")
    installation = models.ForeignKey(Installation, models.CASCADE, "+", verbose_name="Zähler")
    day = models.DateField("Nicht angetroffen am")

    class Meta:
        verbose_name = "Vergeblicher Besuch"
        verbose_name_plural = "Vergebliche Besuche"
        constraints = [
            models.UniqueConstraint(
                fields=["round", "installation", "day"], name="one_missed_visit_a_day"
            )
        ]

    def __str__(self) -> str:
        return f"Nicht angetroffen am {german.day(self.day)}"
