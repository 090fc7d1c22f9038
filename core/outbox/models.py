from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from core.rights import Right


class MailServer(models.Model):
    """The one that an admin entered. Backups leave it out, since it holds a password."""

    class Security(models.TextChoices):
        STARTTLS = "starttls", "STARTTLS"
        SSL = "ssl", "SSL/TLS"
        NONE = "none", "keine"

    USUAL_PORTS = {Security.STARTTLS: 587, Security.SSL: 465, Security.NONE: 25}

    host = models.CharField("Server", max_length=253, help_text="Etwa mail.example.org")
    security = models.CharField(
        "Verschlüsselung", max_length=10, choices=Security, default=Security.STARTTLS
    )
    port = models.PositiveIntegerField(
        "Port",
        validators=[MinValueValidator(1), MaxValueValidator(65535)],
        help_text="Leer: 587 bei STARTTLS, 465 bei SSL/TLS, sonst 25.",
    )
    username = models.CharField("Benutzer", max_length=254, blank=True)
    password = models.CharField("Kennwort", max_length=500, blank=True)
    sender = models.CharField(
        "Absender", max_length=320, blank=True, help_text="Leer: die Adresse des Versorgers."
    )
    per_hour = models.PositiveIntegerField(
        "E-Mails je Stunde",
        null=True,
        blank=True,
        validators=[MinValueValidator(1)],
        help_text="Falls Ihr Anbieter den Versand begrenzt. Leer: unbegrenzt.",
    )

    class Meta:
        verbose_name = verbose_name_plural = "Mailserver"

    def __str__(self) -> str:
        return self.host


class PrintBatch(models.Model):
    """Letters of one supplier, merged into one PDF."""

    SUPPLIER_PATH = "supplier"
    DOCUMENT_RIGHT = Right.BILLING  # a letter may carry a code for the portal

    supplier = models.ForeignKey(
        "networks.Supplier", models.PROTECT, related_name="+", verbose_name="Versorger"
    )
    duplex = models.BooleanField("Beidseitig", default=False)
    letters = models.PositiveIntegerField("Briefe", default=0)
    document = models.ForeignKey(
        "core.Document", models.PROTECT, null=True, related_name="+", verbose_name="Druckdatei"
    )
    job = models.ForeignKey(
        "core.Job", models.SET_NULL, null=True, related_name="+", verbose_name="Hintergrundprozess"
    )
    created_at = models.DateTimeField("Erstellt am", auto_now_add=True)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        related_name="+",
        verbose_name="Erstellt von",
    )

    class Meta:
        verbose_name = verbose_name_plural = "Druckstapel"
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Druckstapel {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("core:print-batch", args=[self.pk])


class Message(models.Model):
    """An e-mail or a letter on its way out."""

    SUPPLIER_PATH = "supplier"

    class Channel(models.TextChoices):
        EMAIL = "email", "E-Mail"
        PRINT = "print", "Post"

    class State(models.TextChoices):
        WAITING = "waiting", "wartet"
        HELD = "held", "angehalten"
        SENT = "sent", "gesendet"
        PRINTED = "printed", "im Druckstapel"
        FAILED = "failed", "nicht zustellbar"
        WITHDRAWN = "withdrawn", "zurückgezogen"

    UNSENT = (State.WAITING, State.HELD, State.FAILED)

    key = models.CharField("Schlüssel", max_length=200, unique=True)
    supplier = models.ForeignKey(
        "networks.Supplier", models.PROTECT, null=True, related_name="+", verbose_name="Versorger"
    )
    channel = models.CharField("Weg", max_length=5, choices=Channel)
    state = models.CharField("Status", max_length=10, choices=State, default=State.WAITING)
    recipient = models.CharField("Empfänger", max_length=200, blank=True)
    customer_id = models.BigIntegerField("Kunde", null=True, blank=True, db_index=True)
    address = models.TextField("Anschrift auf dem Dokument", blank=True, default="")
    email = models.CharField("E-Mail-Adresse", max_length=254, blank=True)
    subject = models.CharField("Betreff", max_length=250)
    body = models.TextField("Text", blank=True)
    transfer = models.TextField(
        "Überweisung für den QR-Code der E-Mail", blank=True, default="", db_default=""
    )
    confidential = models.BooleanField("Enthält einen Zugangslink", default=False)
    document = models.ForeignKey(
        "core.Document", models.PROTECT, null=True, related_name="messages", verbose_name="Dokument"
    )
    # An e-mail carries this file instead of `document`: an XRechnung, which has its PDF inside.
    data_file = models.ForeignKey(
        "core.Document", models.PROTECT, null=True, related_name="+", verbose_name="Datensatz"
    )
    # Set where `document` is this one behind a cover letter to another address.
    enclosure = models.ForeignKey(
        "core.Document", models.PROTECT, null=True, related_name="+", verbose_name="Anlage"
    )
    batch = models.ForeignKey(
        PrintBatch, models.PROTECT, null=True, related_name="messages", verbose_name="Druckstapel"
    )
    attempts = models.PositiveIntegerField("Versuche", default=0)
    refusals = models.PositiveIntegerField("Zurückgestellt", default=0, db_default=0)
    error = models.TextField("Letzter Fehler", blank=True)
    superseded = models.CharField("Überholt", max_length=250, blank=True, default="")
    created_at = models.DateTimeField("Angelegt am", auto_now_add=True)
    next_attempt_at = models.DateTimeField("Nächster Versuch", null=True)
    sent_at = models.DateTimeField("Ausgegangen am", null=True)

    class Meta:
        verbose_name = "Nachricht"
        verbose_name_plural = "Postausgang"
        ordering = ["-pk"]
        indexes = [models.Index(fields=["state", "channel", "next_attempt_at"])]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(channel="email") & ~models.Q(email="")
                | models.Q(channel="print", document__isnull=False, supplier__isnull=False),
                name="message_can_be_delivered",
            )
        ]

    def __str__(self) -> str:
        return self.subject

    def get_absolute_url(self) -> str:
        return reverse("core:message", args=[self.pk])

    @property
    def is_open(self) -> bool:
        return self.state in self.UNSENT

    @property
    def is_printable(self) -> bool:
        return self.document_id is not None and self.supplier_id is not None

    def hold(self, reason: str) -> None:
        self.state, self.error = self.State.HELD, reason

    def release(self) -> None:
        if self.state == self.State.HELD:
            self.state, self.error = self.State.WAITING, ""
            self.next_attempt_at = timezone.now() if self.channel == self.Channel.EMAIL else None

    def drop(self, reason: str) -> None:
        self.state, self.error, self.next_attempt_at = self.State.WITHDRAWN, reason, None
        self.body = "" if self.confidential else self.body
