from datetime import date
from typing import TYPE_CHECKING

from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from core import german, immutable
from core.fields import MoneyField, QuantityField
from core.models import Audited

if TYPE_CHECKING:
    from networks.models import Supplier

VIA_CONTRACT = "contract__supply_point__network__supplier"


class Contract(Audited):
    SUPPLIER_PATH = "supply_point__network__supplier"

    class State(models.TextChoices):
        DRAFT = "draft", "Entwurf"
        SENT = "sent", "Versandt"
        SIGNED = "signed", "Unterschrieben"
        IN_SUPPLY = "in_supply", "In Belieferung"
        TERMINATED = "terminated", "Gekündigt"
        ENDED = "ended", "Beendet"
        WITHDRAWN = "withdrawn", "Widerrufen"
        VOID = "void", "Zurückgenommen"

    UNDONE = (State.WITHDRAWN, State.VOID)
    """Over without having run to an end. A void one is a successor's that was entered in error."""

    class Role(models.TextChoices):
        OWNER = "owner", "Eigentümer"
        TENANT = "tenant", "Mieter"

    class Origin(models.TextChoices):
        WRITTEN = "written", "Schriftlich geschlossen"
        DRAWING = "drawing", "Durch Entnahme von Wärme"
        SUCCESSION = "succession", "Eintritt in einen laufenden Vertrag"
        IMPORT = "import", "Aus dem Bestand übernommen"

    number = models.CharField("Vertragsnummer", max_length=40, unique=True)
    customer = models.ForeignKey(
        "customers.Customer", models.PROTECT, related_name="contracts", verbose_name="Kunde"
    )
    supply_point = models.ForeignKey(
        "networks.SupplyPoint",
        models.PROTECT,
        related_name="contracts",
        verbose_name="Abnahmestelle",
    )
    state = models.CharField("Status", max_length=10, choices=State, default=State.DRAFT)
    origin = models.CharField("Entstehung", max_length=10, choices=Origin, default=Origin.WRITTEN)
    role = models.CharField("Der Kunde ist", max_length=6, choices=Role, default=Role.OWNER)
    owner_consent_on = models.DateField(
        "Zustimmung des Eigentümers vom",
        null=True,
        blank=True,
        help_text="Nur bei Mietern (§ 8 Abs. 5, § 10 Abs. 8 AVBFernwärmeV).",
    )
    predecessor = models.OneToOneField(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="successor",
        verbose_name="Voriger Vertrag",
    )

    template_version = models.ForeignKey(
        "contracts.TemplateVersion",
        models.PROTECT,
        related_name="contracts",
        verbose_name="Vertragsvorlage",
    )
    own_values = models.JSONField("Abweichende Parameter", default=dict, blank=True)
    individual_agreement = models.TextField(
        "Individuelle Vereinbarung",
        blank=True,
        help_text="Wann und wie der Kunde Abweichungen von der AVBFernwärmeV ausdrücklich "
        "zugestimmt hat (§ 1 Abs. 3).",
    )
    ordinance_as_of = models.DateField(
        "Stichtag der AVBFernwärmeV",
        null=True,
        blank=True,
        help_text="Nur wenn der Vertrag eine feste Fassung nennt. Leer: der Vertragsschluss.",
    )

    signed_on = models.DateField("Vertragsschluss", null=True, blank=True)
    instructed_on = models.DateField("Über den Widerruf belehrt am", null=True, blank=True)
    early_start_requested = models.BooleanField(
        "Der Kunde verlangt die Lieferung vor Ablauf der Widerrufsfrist", default=False
    )
    agreed_start = models.DateField("Vereinbarter Lieferbeginn", null=True, blank=True)
    first_term_end = models.DateField(
        "Vereinbartes Ende der ersten Laufzeit",
        null=True,
        blank=True,
        help_text="Leer: Es gilt die Laufzeit der Vorlage ab Lieferbeginn.",
    )
    fixed_prices_from = models.DateField(
        "Feste Preise ab", null=True, blank=True, help_text="Leer: ab Lieferbeginn."
    )
    supply_start = models.DateField("Lieferbeginn", null=True, blank=True)
    supply_end = models.DateField(
        "Lieferende", null=True, blank=True, db_index=True, help_text="Der letzte Liefertag."
    )
    seasonal_profile = models.ForeignKey(
        "meters.SeasonalProfile",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="Jahresprofil",
        help_text="Verteilt den Verbrauch auf die Monate. Leer: das Standardprofil.",
    )
    expected_kwh = models.PositiveIntegerField(
        "Erwarteter Jahresverbrauch in kWh", null=True, blank=True
    )
    order_number = models.CharField(
        "Bestellnummer des Kunden",
        max_length=50,
        blank=True,
        db_default="",
        default="",
        help_text="Falls er eine genannt hat. Sie steht auf jeder Rechnung.",
    )

    class Meta:
        verbose_name = "Vertrag"
        verbose_name_plural = "Verträge"
        ordering = ["number"]
        indexes = [models.Index(fields=["state", "number"])]
        constraints = [
            models.CheckConstraint(
                condition=Q(supply_start=None)
                | Q(fixed_prices_from=None, state="withdrawn")
                | Q(fixed_prices_from__isnull=False, fixed_prices_from__lte=F("supply_start")),
                name="fixed_prices_run_during_supply",
            ),
            models.CheckConstraint(
                condition=Q(supply_end__gte=F("supply_start"))
                & Q(supply_end__gte=F("fixed_prices_from")),
                name="supply_ends_after_its_start",
            ),
            models.CheckConstraint(
                condition=~Q(state__in=["draft", "sent"]) | Q(fixed_prices_from=None),
                name="nothing_is_owed_before_signing",
            ),
        ]

    def __str__(self) -> str:
        return f"Vertrag {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("contracts:contract", args=[self.pk])

    @property
    def supplier(self) -> "Supplier":
        return self.supply_point.network.supplier

    @property
    def is_tenant(self) -> bool:
        return self.role == self.Role.TENANT

    @property
    def is_concluded(self) -> bool:
        return self.state not in (self.State.DRAFT, self.State.SENT)

    @property
    def has_open_text(self) -> bool:
        """An imported contract was signed elsewhere; staff may still write down what it says."""
        return self.state == self.State.DRAFT or (
            self.origin == self.Origin.IMPORT and self.is_running
        )

    @property
    def is_running(self) -> bool:
        return self.state in (self.State.SIGNED, self.State.IN_SUPPLY, self.State.TERMINATED)


# The operations check this under a lock and explain it; the triggers catch whatever goes round.
_OVERLAPS = """EXISTS (SELECT 1 FROM contracts_contract other
    WHERE other.supply_point_id = NEW.supply_point_id AND other.id <> NEW.id
    AND other.fixed_prices_from <= COALESCE(NEW.supply_end, '9999-12-31')
    AND NEW.fixed_prices_from <= COALESCE(other.supply_end, '9999-12-31'))"""
_OVERLAP_MESSAGE = "contracts at one supply point must not overlap"
immutable.refuse(Contract, "INSERT", name="overlap_new", when=_OVERLAPS, message=_OVERLAP_MESSAGE)
immutable.refuse(Contract, "UPDATE", name="overlap_edit", when=_OVERLAPS, message=_OVERLAP_MESSAGE)


class Conditions(Audited):
    """Everything that prices a contract, from one day until the next row's."""

    SUPPLIER_PATH = VIA_CONTRACT
    FROM_THE_START = date.min

    class Rhythm(models.IntegerChoices):
        YEAR = 12, "jährlich"
        HALF_YEAR = 6, "halbjährlich"
        QUARTER = 3, "vierteljährlich"
        MONTH = 1, "monatlich"

    contract = models.ForeignKey(
        Contract, models.CASCADE, related_name="conditions", db_index=False, verbose_name="Vertrag"
    )
    valid_from = models.DateField("Gilt ab", default=FROM_THE_START)
    tariff = models.ForeignKey(
        "tariffs.Tariff", models.PROTECT, related_name="+", verbose_name="Tarif"
    )
    tariff_version = models.ForeignKey(
        "tariffs.TariffVersion",
        models.PROTECT,
        related_name="+",
        verbose_name="Vereinbarte Version des Tarifs",
    )
    capacity_kw = QuantityField("Leistung in kW", null=True, blank=True)
    hot_water_kw = QuantityField(
        "Warmwasserleistung in kW",
        null=True,
        blank=True,
        help_text="Speicherladung und Zirkulation, falls der Tarif sie gesondert berechnet.",
    )
    return_temperature = QuantityField(
        "Rücklauftemperatur in °C",
        places=1,
        null=True,
        blank=True,
        help_text="Leer: der Regelwert des Tarifs.",
    )
    heated_area = QuantityField(
        "Beheizte Fläche in m²",
        places=2,
        null=True,
        blank=True,
        help_text="Leer: wie bei der Abnahmestelle.",
    )
    dwellings = models.PositiveIntegerField(
        "Wohneinheiten", null=True, blank=True, help_text="Leer: wie bei der Abnahmestelle."
    )
    flow = QuantityField(
        "Volumenstrom in l/h",
        null=True,
        blank=True,
        help_text="Nur nötig, wenn der Tarif nach ihm berechnet.",
    )
    building_type = models.CharField(
        "Gebäudeart", max_length=60, blank=True, help_text="Leer: wie bei der Abnahmestelle."
    )
    billing_start_month = models.PositiveSmallIntegerField(
        "Abrechnungsjahr beginnt im", choices=list(enumerate(german.MONTHS, start=1)), default=1
    )
    billing_months = models.PositiveSmallIntegerField(
        "Abrechnung", choices=Rhythm, default=Rhythm.YEAR
    )
    return_factor = QuantityField("Korrekturfaktor", places=4, null=True, blank=True)
    capped_since = models.DateField("Nach Widerspruch keine Erhöhung seit", null=True, blank=True)
    capped_prices = models.TextField(
        "Davon betroffene Preise", blank=True, help_text="Ihre Kürzel, durch Leerzeichen getrennt."
    )

    class Meta:
        verbose_name = verbose_name_plural = "Konditionen"
        ordering = ["valid_from"]
        constraints = [
            models.UniqueConstraint(fields=["contract", "valid_from"], name="one_conditions_a_day"),
            models.CheckConstraint(
                condition=Q(billing_start_month__range=(1, 12), billing_months__in=[1, 3, 6, 12]),
                name="billing_rhythm_fits_a_year",
            ),
            models.CheckConstraint(
                condition=Q(capacity_kw__gte=0, hot_water_kw__gte=0), name="capacity_not_negative"
            ),
        ]

    def __str__(self) -> str:
        return f"Konditionen ab {'Beginn' if self.is_first else german.day(self.valid_from)}"

    @property
    def is_first(self) -> bool:
        return self.valid_from == self.FROM_THE_START


class AgreedPrice(Audited):
    """Takes the place of the tariff's price, or of its base price, for one contract."""

    SUPPLIER_PATH = VIA_CONTRACT

    contract = models.ForeignKey(
        Contract, models.CASCADE, related_name="agreed_prices", verbose_name="Vertrag"
    )
    component = models.CharField("Preisbestandteil", max_length=40)
    variant = models.CharField("Stufe", max_length=200, blank=True)
    price = QuantityField("Preis", places=6)
    valid_from = models.DateField("Gilt ab")
    valid_until = models.DateField("Gilt bis", null=True, blank=True)
    reason = models.CharField("Grund", max_length=200, help_text="Steht auf der Rechnung.")
    is_base = models.BooleanField("Basispreis", default=False)

    class Meta:
        verbose_name = "Vereinbarter Preis"
        verbose_name_plural = "Vereinbarte Preise"
        ordering = ["valid_from", "pk"]
        constraints = [
            models.CheckConstraint(
                condition=Q(valid_until__gte=F("valid_from")), name="agreed_price_ends_after_start"
            )
        ]

    def __str__(self) -> str:
        return f"{self.component} ab {german.day(self.valid_from)}"


class Takeover(Audited):
    """Where the previous system left off."""

    SUPPLIER_PATH = VIA_CONTRACT

    contract = models.OneToOneField(
        Contract, models.CASCADE, related_name="takeover", verbose_name="Vertrag"
    )
    billed_until = models.DateField("Im Altsystem abgerechnet bis", null=True, blank=True)
    instalments_paid = MoneyField("Seitdem gezahlte Abschläge, brutto", null=True, blank=True)
    instalments_vat_rate = QuantityField(
        "Umsatzsteuersatz dieser Abschläge in %", places=2, null=True, blank=True
    )
    last_year_kwh = models.PositiveBigIntegerField(
        "Vorjahresverbrauch in kWh", null=True, blank=True
    )
    instalment = MoneyField("Abschlag im Altsystem", null=True, blank=True)
    compare_gross = MoneyField("Vergleichsbetrag des Altsystems, brutto", null=True, blank=True)
    compare_until = models.DateField("Vergleichszeitraum endet am", null=True, blank=True)
    compare_kwh = models.PositiveBigIntegerField(
        "Verbrauch laut Altsystem in kWh", null=True, blank=True
    )

    class Meta:
        verbose_name = "Übernahme aus dem Altsystem"
        verbose_name_plural = "Übernahmen aus dem Altsystem"
        constraints = [
            models.CheckConstraint(
                condition=Q(instalments_paid=0)
                | Q(instalments_vat_rate__isnull=False, instalments_paid__gt=0)
                | Q(instalments_paid=None),
                name="paid_instalments_have_a_vat_rate",
            )
        ]

    def __str__(self) -> str:
        return f"Übernahme von {self.contract}"
