from django.db import models


class Counter(models.Model):
    series = models.CharField("Nummernkreis", max_length=100, unique=True)
    last = models.PositiveBigIntegerField("Zuletzt vergeben", default=0)

    class Meta:
        verbose_name = "Nummernkreis"
        verbose_name_plural = "Nummernkreise"

    def __str__(self) -> str:
        return self.series
