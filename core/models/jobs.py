from django.conf import settings
from django.db import models
from django.urls import reverse


class Job(models.Model):
    """Work in the background. This row is the truth; a broker only says that there is one."""

    class State(models.TextChoices):
        QUEUED = "queued", "wartet"
        RUNNING = "running", "läuft"
        DONE = "done", "fertig"
        FAILED = "failed", "fehlgeschlagen"

    task = models.CharField("Aufgabe", max_length=100)
    title = models.CharField("Titel", max_length=250)
    arguments = models.JSONField("Argumente", default=dict)
    key = models.CharField("Schlüssel", max_length=200, null=True, blank=True, unique=True)
    priority = models.SmallIntegerField("Vorrang", default=0)
    state = models.CharField("Status", max_length=10, choices=State, default=State.QUEUED)
    attempts = models.PositiveSmallIntegerField("Versuche", default=0)
    done = models.PositiveBigIntegerField("Erledigt", default=0)
    total = models.PositiveBigIntegerField("Von", null=True)
    message = models.TextField("Meldung", blank=True)
    result_url = models.CharField("Ergebnis", max_length=500, blank=True)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        related_name="+",
        verbose_name="Gestartet von",
    )
    created_at = models.DateTimeField("Gestartet", auto_now_add=True)
    heartbeat_at = models.DateTimeField("Letztes Lebenszeichen", null=True)
    finished_at = models.DateTimeField("Beendet", null=True)
    dismissed = models.BooleanField(
        "Fehlschlag zur Kenntnis genommen", default=False, db_default=False
    )

    class Meta:
        verbose_name = "Hintergrundprozess"
        verbose_name_plural = "Hintergrundprozesse"
        ordering = ["-pk"]
        indexes = [models.Index(fields=["state", "priority"])]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("core:job", args=[self.pk])

    @property
    def is_open(self) -> bool:
        return self.state in (self.State.QUEUED, self.State.RUNNING)


class Pulse(models.Model):
    """One row: when a worker last looked at the schedule."""

    at = models.DateTimeField("Zeitpunkt")

    class Meta:
        verbose_name = verbose_name_plural = "Lebenszeichen der Hintergrundarbeit"

    def __str__(self) -> str:
        return "Lebenszeichen"
