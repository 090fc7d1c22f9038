from datetime import date

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from contracts.models import Contract
from core import german
from core.fields import MoneyField, QuantityField
from customers.models import Customer
from networks.models import Supplier
from workflows.interruptions.models import Interruption


class CustomerRequest(models.Model):
    """One from the public pages has no customer until it is matched to a contract.

    One that staff took down is in their words, and the portal does not show it.
    """

    SUPPLIER_PATH = "supplier"

    class Kind(models.TextChoices):
        MESSAGE = "message", "Nachricht"
        FAULT = "fault", "Störung"
        INSTALMENT = "instalment", "Anderer Abschlag"
        CAPACITY = "capacity", "Änderung der Leistung"
        MOVE = "move", "Verkauf oder Auszug"
        NOTICE = "notice", "Kündigung"
        WITHDRAWAL = "withdrawal", "Widerruf"
        CALL = "call", "Anruf"
        COMPLAINT = "complaint", "Beschwerde"
        FOLLOW_UP = "follow_up", "Wiedervorlage"

    class Channel(models.TextChoices):
        PORTAL = "portal", "Kundenportal"
        WEBSITE = "website", "Öffentliche Seite"
        OFFICE = "office", "Büro"

    class State(models.TextChoices):
        NEW = "new", "Eingegangen"
        UNSIGNED = "unsigned", "Wartet auf Unterschrift"
        IN_PROGRESS = "in_progress", "In Bearbeitung"
        DONE = "done", "Erledigt"
        DECLINED = "declined", "Abgelehnt"
        RETRACTED = "retracted", "Zurückgezogen"

    class Ground(models.TextChoices):
        """The grounds for notice that a customer can have."""

        ORDINARY = "ordinary", "Ordentliche Kündigung"
        TENANT = "tenant", "Auszug als Mieter"
        RENEWABLES = "renewables", "Umstellung auf erneuerbare Energien"
        SUPPLIER_CHANGE = "supplier_change", "Wechsel des Versorgers"
        EMERGENCY = "emergency", "Preisanpassung wegen Gasmangellage"
        CAUSE = "cause", "Außerordentlich aus wichtigem Grund"

    number = models.CharField("Nummer", max_length=20, unique=True)
    kind = models.CharField("Anliegen", max_length=12, choices=Kind)
    channel = models.CharField("Eingang über", max_length=8, choices=Channel)
    state = models.CharField("Status", max_length=12, choices=State, default=State.NEW)
    received_at = models.DateTimeField("Eingegangen am")
    supplier = models.ForeignKey(Supplier, models.PROTECT, "+", verbose_name="Versorger")
    customer = models.ForeignKey(
        Customer, models.PROTECT, "requests", null=True, blank=True, verbose_name="Kunde"
    )
    contract = models.ForeignKey(
        Contract, models.PROTECT, "requests", null=True, blank=True, verbose_name="Vertrag"
    )

    sender_name = models.CharField("Absender", max_length=200)
    sender_email = models.EmailField("E-Mail des Absenders", blank=True)
    sender_phone = models.CharField("Telefon für Rückfragen", max_length=40, blank=True)
    stated_contract = models.CharField("Angaben zum Vertrag", max_length=400, blank=True)
    text = models.TextField("Mitteilung", blank=True)
    wanted_on = models.DateField("Gewünschter Termin", null=True, blank=True)
    ground = models.CharField("Art der Kündigung", max_length=16, choices=Ground, blank=True)
    capacity_kw = QuantityField("Gewünschte Leistung in kW", places=3, null=True, blank=True)
    amount = MoneyField("Gewünschter Abschlag", null=True, blank=True)
    successor_name = models.CharField("Nachfolger", max_length=200, blank=True)
    successor_street = models.CharField("Straße des Nachfolgers", max_length=140, blank=True)
    successor_postcode = models.CharField("PLZ des Nachfolgers", max_length=10, blank=True)
    successor_city = models.CharField("Ort des Nachfolgers", max_length=100, blank=True)
    successor_email = models.EmailField("E-Mail des Nachfolgers", blank=True)
    forwarding_address = models.CharField("Neue Anschrift", max_length=300, blank=True)

    answer = models.TextField("Antwort", blank=True)
    answered_at = models.DateTimeField("Beantwortet am", null=True, blank=True)
    answered_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        "+",
        null=True,
        blank=True,
        verbose_name="Beantwortet von",
    )

    owner = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        "+",
        null=True,
        blank=True,
        verbose_name="Zuständig",
    )
    due_on = models.DateField("Fällig am", null=True, blank=True)

    technician = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True, blank=True, verbose_name="Technik"
    )
    visit_on = models.DateField("Termin am", null=True, blank=True)
    visit_time = models.TimeField("Uhrzeit", null=True, blank=True)
    report = models.TextField("Einsatzbericht", blank=True, default="")
    interruption = models.ForeignKey(
        Interruption,
        models.SET_NULL,
        "faults",
        null=True,
        blank=True,
        verbose_name="Gehört zur Unterbrechung",
    )

    class Meta:
        verbose_name = verbose_name_plural = "Kundenanliegen"
        ordering = ["-pk"]
        indexes = [models.Index(fields=["state", "kind"], name="request_by_state")]
        constraints = [
            models.CheckConstraint(
                condition=Q(contract__isnull=True) | Q(customer__isnull=False),
                name="request_on_contract_has_customer",
            ),
            models.CheckConstraint(
                condition=~Q(state="declined") | Q(answered_at__isnull=False),
                name="declined_request_is_answered",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("workflows:request", args=[self.pk])

    @property
    def received_on(self) -> date:
        return timezone.localdate(self.received_at)

    @property
    def is_open(self) -> bool:
        return self.state in OPEN

    @property
    def is_internal(self) -> bool:
        return self.channel == self.Channel.OFFICE

    @property
    def visit(self) -> str:
        """The technician's appointment in words, or "" without one."""
        if self.visit_on is None:
            return ""
        time = f" um {self.visit_time:%H:%M} Uhr" if self.visit_time else ""
        return f"{german.day(self.visit_on)}{time}"

    @property
    def tone(self) -> str:
        return TONES[self.State(self.state)]

    def particulars(self) -> list[tuple[str, str]]:
        """What the sender stated besides the text, in words."""
        town = f"{self.successor_postcode} {self.successor_city}".strip()
        successor = (self.successor_name, self.successor_street, town, self.successor_email)
        day_label = "Letzter Tag" if self.kind == self.Kind.MOVE else "Gewünschter Termin"
        capacity = self.capacity_kw
        stated = [
            ("Ort" if self.is_internal else "Angaben zum Vertrag", self.stated_contract),
            ("Art der Kündigung", self.get_ground_display()),
            ("Gewünschte Leistung", "" if capacity is None else f"{german.number(capacity)} kW"),
            ("Gewünschter Abschlag", "" if self.amount is None else german.euro(self.amount)),
            (day_label, german.day(self.wanted_on) if self.wanted_on else ""),
            ("Nachfolger", "\n".join(line for line in successor if line)),
            ("Neue Anschrift", self.forwarding_address),
            ("Telefon für Rückfragen", self.sender_phone),
        ]
        return [(label, value) for label, value in stated if value]


_State = CustomerRequest.State
OPEN = (_State.NEW, _State.UNSIGNED, _State.IN_PROGRESS)
TONES = {
    _State.NEW: "info",
    _State.UNSIGNED: "warning",
    _State.IN_PROGRESS: "info",
    _State.DONE: "good",
    _State.DECLINED: "bad",
    _State.RETRACTED: "neutral",
}
