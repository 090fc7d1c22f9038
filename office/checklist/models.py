from django.db import models


class SkippedStep(models.Model):
    """A step of the set-up checklist that the start page no longer asks for."""

    key = models.SlugField("Schritt", unique=True)

    class Meta:
        verbose_name = "Übersprungener Einrichtungsschritt"
        verbose_name_plural = "Übersprungene Einrichtungsschritte"

    def __str__(self) -> str:
        return self.key
