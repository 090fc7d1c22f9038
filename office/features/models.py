from django.db import models


class UnwantedFeature(models.Model):
    """A feature that nobody has switched on. Without such rows, an installation shows all."""

    key = models.SlugField("Funktion", unique=True)

    class Meta:
        verbose_name = "Ausgeblendete Funktion"
        verbose_name_plural = "Ausgeblendete Funktionen"

    def __str__(self) -> str:
        return self.key
