from __future__ import annotations

from django.conf import settings
from django.db import models
from django.urls import reverse

from core.models import Audited
from workflows.letters import placeholders
from workflows.letters.placeholders import Placeholder

MOST_CHARACTERS = 20_000


class LetterTemplate(Audited):
    SUPPLIER_PATH = "supplier"

    supplier = models.ForeignKey(
        "networks.Supplier", models.PROTECT, "+", verbose_name="Versorger", db_index=False
    )
    name = models.CharField("Name der Vorlage", max_length=80)
    subject = models.CharField("Betreff", max_length=150)
    text = models.TextField("Text", max_length=MOST_CHARACTERS)

    class Meta:
        verbose_name = "Briefvorlage"
        verbose_name_plural = "Briefvorlagen"
        ordering = ["name", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["supplier", "name"],
                name="one_letter_template_per_name",
                violation_error_message="Eine Vorlage mit diesem Namen gibt es schon.",
            )
        ]

    def __str__(self) -> str:
        return self.name


class Letter(models.Model):
    """A text that staff wrote, for one customer or many. Only a draft can be changed."""

    SUPPLIER_PATH = "supplier"

    class State(models.TextChoices):
        DRAFT = "draft", "Entwurf"
        SENDING = "sending", "Wird erstellt"
        SENT = "sent", "Im Postausgang"
        STOPPED = "stopped", "Gestoppt"

    supplier = models.ForeignKey("networks.Supplier", models.PROTECT, "+", verbose_name="Absender")
    customer = models.ForeignKey(
        "customers.Customer",
        models.PROTECT,
        "+",
        null=True,
        verbose_name="Kunde",
        help_text="Gesetzt, wenn der Brief nur an einen Kunden geht.",
    )
    audience = models.CharField("An", max_length=250)
    subject = models.CharField("Betreff", max_length=150)
    text = models.TextField("Text", max_length=MOST_CHARACTERS)
    by_post = models.BooleanField("An alle per Post", default=False)
    state = models.CharField("Status", max_length=7, choices=State, default=State.DRAFT)
    created_at = models.DateTimeField("Geschrieben am", auto_now_add=True)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True, verbose_name="Geschrieben von"
    )
    sent_on = models.DateField("Freigegeben am", null=True)
    job = models.ForeignKey("core.Job", models.SET_NULL, "+", null=True, verbose_name="Versand")

    class Meta:
        verbose_name = "Brief"
        verbose_name_plural = "Briefe"
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.subject

    def get_absolute_url(self) -> str:
        return reverse("workflows:letter", args=[self.pk])

    @property
    def placeholders(self) -> list[Placeholder]:
        return placeholders.used_in(self.subject, self.text)

    @property
    def is_per_contract(self) -> bool:
        """Otherwise a customer with several contracts gets one letter."""
        return not placeholders.OF_A_CONTRACT.isdisjoint(self.placeholders)

    @property
    def is_interrupted(self) -> bool:
        """Copies are missing, and no job is at work on them."""
        return self.state == self.State.SENDING and not (self.job and self.job.is_open)

    @property
    def key_prefix(self) -> str:
        """Of its messages in the outbox."""
        return f"letter:{self.pk}:"


class Addressee(models.Model):
    """Fixed when the letter is drafted, so that it goes to those whom the preview counted."""

    SUPPLIER_PATH = "letter__supplier"

    class State(models.TextChoices):
        WAITING = "waiting", "wartet"
        WRITTEN = "written", "geschrieben"
        LEFT_OUT = "left_out", "ausgelassen"

    letter = models.ForeignKey(
        Letter, models.CASCADE, "addressees", verbose_name="Brief", db_index=False
    )
    customer = models.ForeignKey("customers.Customer", models.CASCADE, "+", verbose_name="Kunde")
    contract = models.ForeignKey(
        "contracts.Contract", models.SET_NULL, "+", null=True, verbose_name="Vertrag"
    )
    state = models.CharField("Status", max_length=8, choices=State, default=State.WAITING)
    reason = models.CharField("Grund", max_length=300, blank=True)

    class Meta:
        verbose_name = "Empfänger eines Briefs"
        verbose_name_plural = "Empfänger der Briefe"
        indexes = [models.Index(fields=["letter", "state"], name="addressee_letter_state")]

    def __str__(self) -> str:
        return f"{self.letter}: {self.customer}"

    @property
    def key(self) -> str:
        return f"{self.letter.key_prefix}{self.pk}"
