from django.conf import settings
from django.db import models


class KeptWorkList(models.Model):
    """A user's work list as it was last counted."""

    user = models.OneToOneField(
        settings.AUTH_USER_MODEL, models.CASCADE, related_name="+", verbose_name="Benutzer"
    )
    scope = models.TextField("Rolle und Versorger")
    items = models.JSONField("Einträge nach ihrer Quelle", default=dict)
    counted_at = models.DateTimeField("Ermittelt am")

    class Meta:
        verbose_name = "Vorgehaltene Arbeitsliste"
        verbose_name_plural = "Vorgehaltene Arbeitslisten"

    def __str__(self) -> str:
        return f"Arbeitsliste von {self.user}"
