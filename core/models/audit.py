from django.conf import settings
from django.contrib.contenttypes.fields import GenericForeignKey
from django.contrib.contenttypes.models import ContentType
from django.db import models
from simple_history.models import HistoricalRecords


class Audited(models.Model):
    """An editable record. Each save keeps a copy, with who saved it and when."""

    history = HistoricalRecords(inherit=True)

    class Meta:
        abstract = True


class AuditEntry(models.Model):
    """One thing that somebody did, in words."""

    at = models.DateTimeField("Zeitpunkt", auto_now_add=True, db_index=True)
    actor = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        related_name="+",
        verbose_name="Benutzer",
    )
    subject_type = models.ForeignKey(ContentType, models.PROTECT, null=True, db_index=False)
    subject_id = models.BigIntegerField(null=True)
    subject = GenericForeignKey("subject_type", "subject_id")
    text = models.TextField("Vorgang")

    class Meta:
        verbose_name = "Protokolleintrag"
        verbose_name_plural = "Protokoll"
        ordering = ["-pk"]
        indexes = [models.Index(fields=["subject_type", "subject_id"])]

    def __str__(self) -> str:
        return self.text
