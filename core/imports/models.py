import uuid
from functools import cached_property

from django.conf import settings
from django.db import models
from django.urls import reverse

from core.imports.results import Result


class Import(models.Model):
    """A file that was uploaded, or that a command imported."""

    class State(models.TextChoices):
        UPLOADED = "uploaded", "hochgeladen"
        RUNNING = "running", "läuft"
        CHECKED = "checked", "geprüft"
        REFUSED = "refused", "abgelehnt"
        PARTIAL = "partial", "teilweise importiert"
        DONE = "done", "importiert"
        UNDONE = "undone", "zurückgenommen"

    importer = models.CharField("Kennung der Art", max_length=40)
    title = models.CharField("Art", max_length=100)
    filename = models.CharField("Datei", max_length=200)
    sha256 = models.CharField("Prüfsumme", max_length=64, db_index=True)
    token = models.UUIDField("Ablage", default=uuid.uuid4, unique=True)
    choices = models.JSONField("Einstellungen", default=dict)
    state = models.CharField("Status", max_length=10, choices=State, default=State.UPLOADED)
    summary = models.CharField("Ergebnis", max_length=200, blank=True)
    outcome = models.JSONField("Einzelheiten", null=True)
    journal = models.JSONField("Geschriebene Datensätze", null=True)
    imported_at = models.DateTimeField("Importiert am", null=True)
    billing_run_id = models.BigIntegerField("Erster Abrechnungslauf", null=True)
    job = models.ForeignKey("core.Job", models.SET_NULL, null=True, related_name="+")
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name="Von"
    )
    created_at = models.DateTimeField("Zeitpunkt", auto_now_add=True)

    class Meta:
        verbose_name = "Import"
        verbose_name_plural = "Importe"
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.title}: {self.filename}"

    def get_absolute_url(self) -> str:
        return reverse("core:import", args=[self.pk])

    @cached_property
    def result(self) -> Result | None:
        return Result.from_stored(self.outcome) if self.outcome else None

    @property
    def is_running(self) -> bool:
        return self.state == self.State.RUNNING and self.job is not None and self.job.is_open


class ColumnMapping(models.Model):
    """What a heading that an importer does not know was last said to mean."""

    importer = models.CharField("Kennung der Art", max_length=40)
    heading = models.CharField("Überschrift", max_length=200)
    column = models.CharField("Spalte", max_length=60)

    class Meta:
        verbose_name = "Spaltenzuordnung"
        verbose_name_plural = "Spaltenzuordnungen"
        constraints = [
            models.UniqueConstraint(fields=["importer", "heading"], name="one_column_per_heading")
        ]

    def __str__(self) -> str:
        return self.heading
