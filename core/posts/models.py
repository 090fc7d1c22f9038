from django.db import models


class SentForm(models.Model):
    """A form that was sent and has taken effect. The row says nothing of who sent what."""

    key = models.CharField("Schlüssel", max_length=64, unique=True)
    sent_at = models.DateTimeField("Gesendet am", auto_now_add=True)
    led_to = models.TextField("Folgeseite, verschlüsselt", blank=True)

    class Meta:
        verbose_name = "Gesendetes Formular"
        verbose_name_plural = "Gesendete Formulare"

    def __str__(self) -> str:
        return self.key[:12]
