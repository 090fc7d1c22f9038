from django.db import models

from contracts.models import Contract
from core.models import Document
from meters.models import Installation


class ReadingPhoto(models.Model):
    """Names meter and day, not the reading: a reading is replaced when it is corrected."""

    SUPPLIER_PATH = "contract__supply_point__network__supplier"

    contract = models.ForeignKey(Contract, models.CASCADE, "+", verbose_name="Vertrag")
    installation = models.ForeignKey(Installation, models.CASCADE, "+", verbose_name="Zähler")
    day = models.DateField("Abgelesen am")
    document = models.ForeignKey(Document, models.CASCADE, "+", verbose_name="Foto")

    class Meta:
        verbose_name = "Zählerfoto"
        verbose_name_plural = "Zählerfotos"

    def __str__(self) -> str:
        return self.document.title
