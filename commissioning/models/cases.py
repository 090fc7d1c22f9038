from decimal import Decimal

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse

from commissioning.engine.sheets import SHEETS
from commissioning.engine.steps import KINDS, Kind
from commissioning.models.rulebooks import LONGEST_LINE
from core.fields import MoneyField, QuantityField
from core.models import Document
from core.money import cents
from networks.models import Network, Supplier, SupplyPoint

VIA_CASE = "case__network__supplier"


class Case(models.Model):
    SUPPLIER_PATH = "network__supplier"

    class State(models.TextChoices):
        DRAFT = "draft", "Entwurf"
        OPEN = "open", "In Arbeit"
        DONE = "done", "Abgeschlossen"
        CLOSED = "closed", "Abgebrochen"

    number = models.CharField("Vorgang", max_length=40, blank=True)
    network = models.ForeignKey(
        Network, models.PROTECT, related_name="connection_cases", verbose_name="Netz"
    )
    kind = models.CharField("Vorhaben", max_length=10, choices=KINDS, default=Kind.NEW.value)
    state = models.CharField("Status", max_length=6, choices=State, default=State.DRAFT)
    address = models.CharField("Grundstück", max_length=260, blank=True)
    applicant = models.CharField("Antragsteller", max_length=200, blank=True)
    email = models.EmailField("E-Mail", blank=True)
    customer = models.ForeignKey(
        "customers.Customer",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="connection_cases",
        verbose_name="Kunde",
    )
    supply_point = models.ForeignKey(
        SupplyPoint,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="connection_cases",
        verbose_name="Abnahmestelle",
    )
    contract = models.ForeignKey(
        "contracts.Contract",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="connection_cases",
        verbose_name="Vertrag",
    )
    wanted_on = models.DateField("Wunschtermin", null=True, blank=True)
    lead_waiver = models.TextField("Auf die Vorlaufzeit verzichtet, weil", blank=True)
    offer_valid_until = models.DateField("Angebot gilt bis", null=True, blank=True)
    capacity_kw = QuantityField("Angebotene Leistung in kW", null=True, blank=True)
    ends_contract = models.BooleanField("Der Vertrag endet einvernehmlich", default=False)
    idle_use = models.ForeignKey(
        "meters.AssessedUse",
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="Zeit ohne Zähler",
    )
    created_at = models.DateTimeField("Angelegt am", auto_now_add=True)

    # An index over the milestones, for the board; operations.progress.advance keeps it.
    stage = models.CharField("Schritt", max_length=LONGEST_LINE + 10, blank=True)
    next_action = models.CharField("Als Nächstes", max_length=LONGEST_LINE + 20, blank=True)
    due_on = models.DateField("Fällig am", null=True, blank=True)

    class Meta:
        verbose_name = "Anschlussvorgang"
        verbose_name_plural = "Anschlussvorgänge"
        ordering = ["-pk"]
        indexes = [models.Index(fields=["state", "due_on"])]
        constraints = [
            models.UniqueConstraint(fields=["number"], condition=~Q(number=""), name="case_number"),
            models.UniqueConstraint(
                fields=["supply_point"], condition=Q(state="open"), name="one_open_case_per_place"
            ),
            models.CheckConstraint(
                condition=Q(state="draft") | ~Q(number=""), name="submitted_case_has_number"
            ),
        ]

    def __str__(self) -> str:
        return f"Vorgang {self.number}" if self.number else "Entwurf eines Antrags"

    def get_absolute_url(self) -> str:
        return reverse("commissioning:case", args=[self.pk])

    @property
    def supplier(self) -> Supplier:
        return self.network.supplier

    @property
    def is_active(self) -> bool:
        return self.state in (self.State.DRAFT, self.State.OPEN)


class Milestone(models.Model):
    """A step that was done. One that has to be done again stays, marked as undone."""

    SUPPLIER_PATH = VIA_CASE

    case = models.ForeignKey(
        Case, models.CASCADE, related_name="milestones", verbose_name="Vorgang"
    )
    key = models.CharField("Schritt", max_length=LONGEST_LINE + 10)
    label = models.CharField("Bezeichnung", max_length=LONGEST_LINE)
    day = models.DateField("Erledigt am")
    by = models.CharField("Von", max_length=250)
    note = models.TextField("Vermerk", blank=True)
    undone = models.BooleanField("Zu wiederholen", default=False)
    actor = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        related_name="+",
        verbose_name="Benutzer",
    )
    recorded_at = models.DateTimeField("Erfasst am", auto_now_add=True)

    class Meta:
        verbose_name = "Erledigter Schritt"
        verbose_name_plural = "Erledigte Schritte"
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["case", "key"], condition=Q(undone=False), name="step_is_done_once"
            )
        ]

    def __str__(self) -> str:
        return self.label


class Sheet(models.Model):
    """The answers to one of the forms in engine.sheets."""

    SUPPLIER_PATH = VIA_CASE

    class State(models.TextChoices):
        DRAFT = "draft", "Entwurf"
        SUBMITTED = "submitted", "Eingereicht"
        SUPERSEDED = "superseded", "Überholt"

    case = models.ForeignKey(Case, models.CASCADE, related_name="sheets", verbose_name="Vorgang")
    step = models.CharField(
        "Formular", max_length=12, choices={str(key): one.title for key, one in SHEETS.items()}
    )
    state = models.CharField("Status", max_length=10, choices=State, default=State.DRAFT)
    answers = models.JSONField("Angaben", default=dict)
    objection = models.TextField("Zu ergänzen", blank=True)
    received_on = models.DateField("Eingegangen am", null=True, blank=True)
    by = models.CharField("Von", max_length=250, blank=True)

    class Meta:
        verbose_name = "Formular"
        verbose_name_plural = "Formulare"
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["case", "step"], condition=~Q(state="superseded"), name="one_current_sheet"
            )
        ]

    def __str__(self) -> str:
        return self.get_step_display()


class Attachment(models.Model):
    """The current file for one of the documents that the network asks for."""

    SUPPLIER_PATH = VIA_CASE

    case = models.ForeignKey(
        Case, models.CASCADE, related_name="attachments", verbose_name="Vorgang"
    )
    label = models.CharField("Unterlage", max_length=LONGEST_LINE)
    document = models.ForeignKey(Document, models.CASCADE, related_name="+", verbose_name="Datei")

    class Meta:
        verbose_name = "Unterlage"
        verbose_name_plural = "Unterlagen"
        constraints = [models.UniqueConstraint(fields=["case", "label"], name="one_file_per_label")]

    def __str__(self) -> str:
        return self.label


class AccessLink(models.Model):
    """Lets somebody without a login into one case. Only the token's hash is kept."""

    SUPPLIER_PATH = VIA_CASE

    class Role(models.TextChoices):
        INSTALLER = "installer", "Fachbetrieb"
        APPLICANT = "applicant", "Antragsteller"

    case = models.ForeignKey(Case, models.CASCADE, related_name="links", verbose_name="Vorgang")
    role = models.CharField("Für", max_length=10, choices=Role, default=Role.INSTALLER)
    name = models.CharField("Name", max_length=200, blank=True)
    email = models.EmailField("E-Mail", blank=True)
    valid_until = models.DateField("Gilt bis")
    revoked_on = models.DateField("Gesperrt am", null=True, blank=True)
    token_hash = models.CharField("Prüfsumme", max_length=64, unique=True, editable=False)

    class Meta:
        verbose_name = "Zugangslink"
        verbose_name_plural = "Zugangslinks"
        ordering = ["pk"]

    def __str__(self) -> str:
        role = self.get_role_display()
        return f"{self.name} ({role})" if self.name else role


class Cost(models.Model):
    """A line of the offer, net."""

    SUPPLIER_PATH = VIA_CASE

    class Kind(models.TextChoices):
        CONTRIBUTION = "contribution", "Baukostenzuschuss (§ 9 AVBFernwärmeV)"
        CONNECTION = "connection", "Hausanschlusskosten (§ 10 AVBFernwärmeV)"
        FEE = "fee", "Pauschalen"

    case = models.ForeignKey(Case, models.CASCADE, related_name="costs", verbose_name="Vorgang")
    kind = models.CharField("Art", max_length=12, choices=Kind)
    label = models.CharField("Position", max_length=200)
    quantity = QuantityField("Menge", default=Decimal(1))
    unit = models.CharField("Einheit", max_length=10, default="Stück")
    price = QuantityField("Preis", places=6)
    workings = models.TextField("Berechnung", blank=True)
    component = models.CharField("Bestandteil des Tarifs", max_length=40, blank=True)
    indexed_base = MoneyField(
        "Ausgangsbetrag",
        null=True,
        blank=True,
        help_text="Wenn die Formel des Tarifs den Betrag am Tag der Rechnung anpasst.",
    )
    due_days = models.PositiveSmallIntegerField("Zahlungsziel in Tagen", null=True, blank=True)

    class Meta:
        verbose_name = "Angebotsposition"
        verbose_name_plural = "Angebotspositionen"
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["case", "label"], name="one_cost_per_label")]

    def __str__(self) -> str:
        return self.label

    @property
    def net(self) -> Decimal:
        return cents(self.quantity * self.price)
