from django.db import models


class Attempts(models.Model):
    """How often something was tried in a stretch of time. The key hides names and addresses."""

    key = models.CharField("Schlüssel", max_length=64, unique=True)
    count = models.PositiveIntegerField("Versuche", default=0)
    until = models.DateTimeField("Gezählt bis")

    class Meta:
        verbose_name = verbose_name_plural = "Gezählte Versuche"

    def __str__(self) -> str:
        return self.key[:12]
