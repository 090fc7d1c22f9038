"""What happens to a contract, and the dates that follow from it."""

from django.conf import settings
from django.db import models
from django.db.models import Q

from contracts.models.contracts import VIA_CONTRACT, Contract
from core import german
from core.models import Document


class Event(models.Model):
    SUPPLIER_PATH = VIA_CONTRACT

    class Kind(models.TextChoices):
        SENT = "sent", "Vertrag versandt"
        SIGNED = "signed", "Vertrag geschlossen"
        READY = "ready", "Lieferbereitschaft"
        SUPPLY_STARTED = "supply_started", "Lieferbeginn"
        NOTICE = "notice", "Kündigung"
        WITHDRAWAL = "withdrawal", "Widerruf"
        CAPACITY = "capacity", "Leistungsanpassung"
        RETURN_TEMPERATURE = "return_temperature", "Rücklauftemperatur angehoben"
        OBJECTION = "objection", "Widerspruch gegen die Rücklauftemperatur"
        BILLING_PERIOD = "billing_period", "Neuer Abrechnungszeitraum"
        AMENDMENT = "amendment", "Nachtrag"
        CUSTOMER_CHANGE = "customer_change", "Kundenwechsel"
        SUPPLIER_CHANGE = "supplier_change", "Wechsel des Versorgers"
        EMERGENCY_PRICE = "emergency_price", "Preisanpassung wegen Gasmangellage"
        REVIEW_REQUESTED = "review_requested", "Überprüfung des Preises verlangt"
        REVIEW_REFUSED = "review_refused", "Überprüfung ohne Preissenkung"
        REVIEW_GRANTED = "review_granted", "Überprüfung mit Preissenkung"
        EMERGENCY_ENDED = "emergency_ended", "Gasmangellage aufgehoben"
        TERMINATION_WARNING = "termination_warning", "Fristlose Kündigung angedroht"
        GENERAL_TERMS = "general_terms", "Neue Bedingungen oder TAB"
        EASEMENT_REQUESTED = "easement_requested", "Dienstbarkeit verlangt"
        ACCESS = "access", "Zutritt angekündigt"
        CONNECTION_BUILT = "connection_built", "Hausanschluss hergestellt"
        CONNECTION_SHARED = "connection_shared", "Hausanschluss wird Teil des Netzes"
        TERM_REVIEW = "term_review", "Laufzeit geprüft"
        RETURN_FACTOR = "return_factor", "Korrekturfaktor wegen warmen Rücklaufs"
        PRICE_OBJECTION = "price_objection", "Widerspruch gegen den Preis"
        OBJECTION_UPHELD = "objection_upheld", "Preis nach Widerspruch festgesetzt"
        OBJECTION_RENEWED = "objection_renewed", "Widerspruch gegen den Preis bekräftigt"
        CLAUSE_REPLACED = "clause_replaced", "Preisänderungsklausel ersetzt"

    contract = models.ForeignKey(
        Contract, models.CASCADE, related_name="events", verbose_name="Vertrag"
    )
    kind = models.CharField("Ereignis", max_length=20, choices=Kind)
    day = models.DateField("Tag")
    effective_on = models.DateField("Wirkt zum", null=True, blank=True)
    explanation = models.TextField("Erläuterung")
    note = models.TextField("Vermerk", blank=True)
    previous = models.JSONField("Vorherige Werte", default=dict, blank=True)
    document = models.ForeignKey(
        Document, models.PROTECT, null=True, blank=True, related_name="+", verbose_name="Dokument"
    )
    revoked_on = models.DateField("Zurückgenommen am", null=True, blank=True)

    class Meta:
        verbose_name = "Vertragsereignis"
        verbose_name_plural = "Vertragsereignisse"
        ordering = ["day", "pk"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} vom {german.day(self.day)}"


class Amendment(models.Model):
    """A dated change to a concluded contract. Changes of price facts are rows of Conditions."""

    SUPPLIER_PATH = VIA_CONTRACT

    contract = models.ForeignKey(
        Contract, models.PROTECT, related_name="amendments", verbose_name="Vertrag"
    )
    number = models.PositiveIntegerField("Nummer")
    valid_from = models.DateField("Gilt ab")
    values = models.JSONField("Geänderte Parameter", default=dict, blank=True)
    term_end = models.DateField("Neues Ende der Laufzeit", null=True, blank=True)
    text = models.TextField("Weitere Vereinbarungen", blank=True)

    class Meta:
        verbose_name = "Nachtrag"
        verbose_name_plural = "Nachträge"
        ordering = ["valid_from", "number"]
        constraints = [models.UniqueConstraint(fields=["contract", "number"], name="one_amendment")]

    def __str__(self) -> str:
        return f"Nachtrag Nr. {self.number}"


class Deadline(models.Model):
    """One without an event is an index over the contract's dates, and is rebuilt from them."""

    SUPPLIER_PATH = VIA_CONTRACT

    class Kind(models.TextChoices):
        NOTICE = "notice", "Letzter Tag für die Kündigung"
        SUPPLY_START = "supply_start", "Vereinbarter Lieferbeginn"
        SUPPLY_END = "supply_end", "Lieferende"
        BILLING = "billing", "Letzter Tag für die Abrechnung"
        WITHDRAWAL = "withdrawal", "Ende der Widerrufsfrist"
        PIPES = "pipes", "Ende der Duldung von Leitungen"
        REFUND = "refund", "Erstattung nach Widerruf"
        CUSTOMER_CHANGE = "customer_change", "Kündigungsrecht nach Kundenwechsel"
        SUPPLIER_CHANGE = "supplier_change", "Kündigungsrecht nach Versorgerwechsel"
        EMERGENCY_EXIT = "emergency_exit", "Kündigungsrecht nach Preisanpassung"
        EMERGENCY_ANSWER = "emergency_answer", "Antwort zur Preisüberprüfung"
        EMERGENCY_CUT = "emergency_cut", "Preissenkung nach Gasmangellage"
        TERMINATION = "termination", "Fristlose Kündigung möglich"
        EASEMENT = "easement", "Antrag auf die Dienstbarkeit"
        ACCESS = "access", "Angekündigter Zutritt"
        CONNECTION = "connection", "Fünf Jahre seit dem Hausanschluss"
        REAPPORTION = "reapportion", "Anschlusskosten neu aufteilen"
        READING = "reading", "Letzter Tag für die Monatsablesung"
        OBJECTION_LAPSES = "objection_lapses", "Widerspruch gegen den Preis verfällt"

    DUTIES = (
        Kind.SUPPLY_START,
        Kind.REFUND,
        Kind.EMERGENCY_ANSWER,
        Kind.EMERGENCY_CUT,
        Kind.EASEMENT,
        Kind.REAPPORTION,
    )
    """These stay open, overdue, until they are done. The others lapse with their day."""

    contract = models.ForeignKey(
        Contract, models.CASCADE, related_name="deadlines", verbose_name="Vertrag"
    )
    event = models.ForeignKey(
        Event,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="deadlines",
        verbose_name="Ereignis",
    )
    kind = models.CharField("Frist", max_length=20, choices=Kind)
    due_on = models.DateField("Termin", db_index=True)
    explanation = models.TextField("Erläuterung")
    done_on = models.DateField("Erledigt am", null=True, blank=True)

    class Meta:
        verbose_name = "Frist"
        verbose_name_plural = "Fristen"
        ordering = ["due_on", "pk"]
        indexes = [models.Index(fields=["kind", "due_on"])]
        constraints = [
            models.UniqueConstraint(
                fields=["contract", "kind", "due_on"],
                condition=Q(event=None),
                name="one_standing_deadline",
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} am {german.day(self.due_on)}"


class LeadTime(models.Model):
    """How many days ahead a kind of deadline reaches the start page and the digest."""

    kind = models.CharField("Frist", max_length=20, choices=Deadline.Kind, unique=True)
    days = models.PositiveSmallIntegerField("Vorlauf in Tagen")

    class Meta:
        verbose_name = "Vorlaufzeit"
        verbose_name_plural = "Vorlaufzeiten"

    def __str__(self) -> str:
        return self.get_kind_display()


class Subscription(models.Model):
    """How one user is reminded. Only the hash of the calendar's token is kept."""

    user = models.OneToOneField(
        settings.AUTH_USER_MODEL,
        models.CASCADE,
        related_name="deadline_subscription",
        verbose_name="Benutzer",
    )
    digest = models.BooleanField("Tägliche E-Mail", default=False)
    token_hash = models.CharField("Prüfsumme des Kalenderlinks", max_length=64, blank=True)

    class Meta:
        verbose_name = "Fristenerinnerung"
        verbose_name_plural = "Fristenerinnerungen"

    def __str__(self) -> str:
        return f"Erinnerungen für {self.user}"
