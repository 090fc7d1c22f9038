from django.conf import settings
from django.db import models
from django.urls import reverse

from contracts.models import Contract
from core.models import Job
from networks.models import Network, Supplier
from tariffs.models import Price


class BillingRun(models.Model):
    """Contracts up to the key `reached` are done or in a part, so it can go on where it stopped."""

    SUPPLIER_PATH = "supplier"

    year = models.PositiveSmallIntegerField(
        "Jahr", null=True, help_text="Ohne Jahr: alle abgelaufenen Zeiträume."
    )
    supplier = models.ForeignKey(
        Supplier, models.PROTECT, null=True, related_name="+", verbose_name="Versorger"
    )
    network = models.ForeignKey(
        Network, models.PROTECT, null=True, related_name="+", verbose_name="Netz"
    )
    contract = models.ForeignKey(
        Contract, models.PROTECT, null=True, related_name="+", verbose_name="Vertrag"
    )
    price = models.ForeignKey(
        Price, models.PROTECT, null=True, related_name="+", verbose_name="Berichtigter Preis"
    )
    rebills = models.BooleanField(
        "Nur Verträge mit stornierten Rechnungen", default=False, db_default=False
    )
    issue = models.BooleanField("Sofort ausstellen", default=False)
    created_at = models.DateTimeField("Begonnen am", auto_now_add=True)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        related_name="+",
        verbose_name="Begonnen von",
    )
    finished_at = models.DateTimeField("Beendet am", null=True)
    reached = models.BigIntegerField("Schlüssel des letzten eingeteilten Vertrags", default=0)
    not_due = models.PositiveIntegerField("Verträge, deren Zeitraum noch läuft", default=0)
    issued_before = models.PositiveIntegerField(
        "Vor dem Ausstellen schon ausgestellt",
        null=True,
        help_text="Gesetzt, solange die Entwürfe des Laufs ausgestellt werden.",
    )
    job = models.ForeignKey(
        Job, models.SET_NULL, null=True, related_name="+", verbose_name="Letzter Hintergrundprozess"
    )

    class Meta:
        verbose_name = "Abrechnungslauf"
        verbose_name_plural = "Abrechnungsläufe"
        ordering = ["-pk"]

    def __str__(self) -> str:
        if self.price_id:
            return "Neuabrechnung nach Preisberichtigung"
        if self.rebills:
            return "Neuabrechnung überholter Rechnungen"
        return f"Abrechnung {self.year}" if self.year else "Abrechnung offener Zeiträume"

    def get_absolute_url(self) -> str:
        return reverse("billing:run", args=[self.pk])

    @property
    def scope(self) -> str:
        return str(self.contract or self.network or self.supplier or "Alle Verträge")


class Part(models.Model):
    """A run's contracts within a range of keys, which one process has yet to take."""

    SUPPLIER_PATH = "run__supplier"

    class Step(models.TextChoices):
        CALCULATE = "calculate", "Berechnen"
        ISSUE = "issue", "Entwürfe ausstellen"

    run = models.ForeignKey(BillingRun, models.CASCADE, related_name="parts", verbose_name="Lauf")
    step = models.CharField("Schritt", max_length=9, choices=Step)
    first_key = models.BigIntegerField("Schlüssel des ersten Vertrags")
    last_key = models.BigIntegerField("Schlüssel des letzten Vertrags")
    size = models.PositiveIntegerField("Verträge")

    class Meta:
        verbose_name = "Offener Teil eines Laufs"
        verbose_name_plural = "Offene Teile der Läufe"

    def __str__(self) -> str:
        return f"{self.run}: {self.get_step_display()}, ab Schlüssel {self.first_key}"


class Outcome(models.Model):
    """How a run ended for one contract that was due."""

    SUPPLIER_PATH = "run__supplier"

    class State(models.TextChoices):
        """With several periods, the contract gets the first of these that applies."""

        FAILED = "failed", "Fehlgeschlagen"
        BLOCKED = "blocked", "Blockiert"
        DRAFTED = "drafted", "Entwurf"
        ISSUED = "issued", "Ausgestellt"
        BILLED = "billed", "Schon abgerechnet"

    run = models.ForeignKey(
        BillingRun, models.CASCADE, related_name="outcomes", verbose_name="Lauf", db_index=False
    )
    contract = models.ForeignKey(
        Contract, models.CASCADE, related_name="+", verbose_name="Vertrag", db_index=False
    )
    state = models.CharField("Ergebnis", max_length=8, choices=State)
    causes = models.JSONField("Gründe", default=list)
    warnings = models.JSONField("Hinweise", default=list)
    unresolved = models.BooleanField(
        "Offen", default=False, help_text="Blockiert oder fehlgeschlagen, und seither nicht erneut."
    )

    class Meta:
        verbose_name = "Ergebnis eines Laufs"
        verbose_name_plural = "Ergebnisse der Läufe"
        constraints = [models.UniqueConstraint(fields=["run", "contract"], name="one_outcome")]
        indexes = [
            models.Index(
                fields=["contract"], condition=models.Q(unresolved=True), name="outcome_unresolved"
            )
        ]

    def __str__(self) -> str:
        return f"{self.contract}: {self.get_state_display()}"

    @property
    def reason(self) -> str:
        return " ".join(text for text, *_ in self.causes)


class RunWarning(models.Model):
    """Concerns many of a run's invoices alike, such as a network's missing yearly figure."""

    SUPPLIER_PATH = "run__supplier"

    run = models.ForeignKey(
        BillingRun, models.CASCADE, related_name="warnings", verbose_name="Lauf"
    )
    network = models.ForeignKey(Network, models.CASCADE, related_name="+", verbose_name="Netz")
    text = models.TextField("Hinweis")

    class Meta:
        verbose_name = "Hinweis eines Laufs"
        verbose_name_plural = "Hinweise der Läufe"
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["run", "network", "text"], name="one_run_warning")
        ]

    def __str__(self) -> str:
        return self.text
