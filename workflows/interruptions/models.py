from datetime import timedelta

from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone

from core import german
from networks.models import Network, SupplyPoint

_POST_TAKES = timedelta(days=3)


class Interruption(models.Model):
    """Editable as a draft. Once customers have been told, it can only be called off.

    An unplanned one can also last longer than said, and ends when staff say so.
    """

    SUPPLIER_PATH = "network__supplier"

    class Extent(models.TextChoices):
        NETWORK = "network", "Das ganze Netz"
        STREETS = "streets", "Bestimmte Straßen"
        POINTS = "points", "Einzelne Abnahmestellen"

    class State(models.TextChoices):
        DRAFT = "draft", "Entwurf"
        ANNOUNCED = "announced", "Angekündigt"
        CALLED_OFF = "called_off", "Abgesagt"

    network = models.ForeignKey(Network, models.PROTECT, "+", verbose_name="Netz")
    starts_at = models.DateTimeField("Beginn")
    ends_at = models.DateTimeField("Voraussichtliches Ende", db_index=True)
    state = models.CharField("Status", max_length=10, choices=State, default=State.DRAFT)
    reason = models.CharField(
        "Grund", max_length=200, help_text="Steht im Schreiben und auf der öffentlichen Seite."
    )
    advice = models.TextField(
        "Hinweise für die Kunden",
        blank=True,
        max_length=1500,
        help_text="Etwa zu Warmwasser oder Ersatzheizung. Ebenfalls öffentlich.",
    )
    extent = models.CharField("Betroffen", max_length=8, choices=Extent, default=Extent.NETWORK)
    selection = models.TextField(
        "Straßen oder Abnahmestellen",
        blank=True,
        max_length=20_000,
        help_text="Je Zeile eine Straße oder die Nummer einer Abnahmestelle. „Lindenweg“ meint die "
        "ganze Straße, „Lindenweg 4“ dieses Haus. Für das ganze Netz leer lassen.",
    )
    supply_points = models.ManyToManyField(
        SupplyPoint, blank=True, related_name="+", verbose_name="Abnahmestellen"
    )
    area = models.TextField("Öffentlich genanntes Gebiet", blank=True)
    announced_at = models.DateTimeField("Angekündigt am", null=True, blank=True)
    unplanned = models.BooleanField("Ungeplant", default=False)

    class Meta:
        verbose_name = "Unterbrechung"
        verbose_name_plural = "Unterbrechungen"
        ordering = ["-starts_at", "-pk"]
        constraints = [
            models.CheckConstraint(
                condition=Q(ends_at__gt=F("starts_at")),
                name="interruption_ends_after_its_start",
                violation_error_message="Das Ende muss nach dem Beginn liegen.",
            )
        ]

    def __str__(self) -> str:
        noun = "Ungeplante Unterbrechung" if self.unplanned else "Unterbrechung"
        return f"{noun} am {german.day(timezone.localdate(self.starts_at))}"

    def get_absolute_url(self) -> str:
        return reverse("workflows:interruption", args=[self.pk])

    @property
    def is_called_off(self) -> bool:
        return self.state == self.State.CALLED_OFF

    @property
    def is_too_short_for_letters(self) -> bool:
        """Whether it is unplanned, and over before a letter would arrive."""
        return self.unplanned and self.ends_at - (self.announced_at or timezone.now()) < _POST_TAKES

    @property
    def when(self) -> str:
        start, end = timezone.localtime(self.starts_at), timezone.localtime(self.ends_at)
        if self.unplanned:
            return (
                f"seit {start:%d.%m.%Y, %H:%M} Uhr, voraussichtlich bis {end:%d.%m.%Y, %H:%M} Uhr"
            )
        if start.date() == end.date():
            return f"am {start:%d.%m.%Y} von {start:%H:%M} bis {end:%H:%M} Uhr"
        return f"vom {start:%d.%m.%Y, %H:%M} Uhr bis {end:%d.%m.%Y, %H:%M} Uhr"

    def key_prefix(self, state: str) -> str:
        """Followed by a customer's id, the key of the message that tells them of this state."""
        return f"interruption:{self.pk}:{state}:"
