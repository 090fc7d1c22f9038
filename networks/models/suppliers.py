from dataclasses import fields

from django.conf import settings
from django.core.validators import RegexValidator
from django.db import models
from django.urls import reverse
from stdnum.iban import format as format_iban

from core import validators
from core.models import Audited, Document
from core.parties import Letterhead
from core.workdays import FEDERAL_STATES


class Supplier(Audited):
    SUPPLIER_PATH = ""

    name = models.CharField("Name", max_length=140)
    code = models.SlugField(
        "Kürzel", unique=True, help_text="Für Adressen und Dateien, etwa „nahwaerme-au“."
    )
    street = models.CharField("Straße und Hausnummer", max_length=140)
    postcode = models.CharField("PLZ", max_length=5, validators=[validators.validate_postcode])
    city = models.CharField("Ort", max_length=100)
    federal_state = models.CharField("Bundesland", max_length=2, choices=FEDERAL_STATES)
    phone = models.CharField("Telefon", max_length=40, blank=True)
    email = models.EmailField("E-Mail", blank=True)
    website = models.CharField("Internetadresse", max_length=140, blank=True)

    tax_number = models.CharField("Steuernummer", max_length=20, blank=True)
    vat_id = models.CharField(
        "USt-IdNr.", max_length=14, blank=True, validators=[validators.validate_vat_id]
    )
    register = models.CharField(
        "Registereintrag", max_length=140, blank=True, help_text="Gericht und Nummer."
    )
    management = models.CharField("Geschäftsführung oder Vorstand", max_length=200, blank=True)

    bank_name = models.CharField("Bank", max_length=100, blank=True)
    iban = models.CharField(
        "IBAN", max_length=34, blank=True, validators=[validators.validate_iban]
    )
    bic = models.CharField("BIC", max_length=11, blank=True, validators=[validators.validate_bic])
    creditor_id = models.CharField(
        "Gläubiger-ID",
        max_length=35,
        blank=True,
        validators=[validators.validate_creditor_id],
        help_text="Nötig für Lastschriften.",
    )

    colour = models.CharField(
        "Hausfarbe", max_length=7, default="#0f5c6e", validators=[validators.validate_colour]
    )
    logo_document = models.ForeignKey(
        Document, models.PROTECT, null=True, blank=True, related_name="+", verbose_name="Logo"
    )
    invoice_prefix = models.CharField(
        "Präfix der Rechnungsnummern",
        max_length=8,
        unique=True,
        validators=[RegexValidator(r"^[A-Z0-9]+\Z", "Bitte nur Großbuchstaben und Ziffern.")],
        help_text="Jeder Versorger hat seinen eigenen Nummernkreis, etwa „RE“.",
    )
    vat_by_last_day = models.BooleanField(
        "Umsatzsteuersatz des letzten Tages für den ganzen Zeitraum",
        default=False,
        help_text="Sonst gilt für jeden Liefertag der Satz dieses Tages.",
    )
    remainder_invoices = models.BooleanField(
        "E-Rechnungen schon vor 2028 als Restrechnung",
        default=False,
        db_default=False,
        help_text="Ihre Summen gelten dann nach Abzug der Abschläge. Ab 2028 ist das immer so.",
    )
    hold_percent = models.PositiveSmallIntegerField(
        "Prüfschwelle in %",
        default=50,
        help_text="Weicht eine Rechnung stärker vom Vorjahr ab, bleibt sie zur Prüfung stehen.",
    )
    complaints_text = models.TextField(
        "Beschwerden und Streitbeilegung",
        blank=True,
        help_text="Steht auf der Rechnung. Ohne Eintrag gilt ein allgemeiner Text.",
    )
    advice_text = models.TextField(
        "Verbraucher- und Energieberatung",
        blank=True,
        help_text="Anlaufstellen für die Rechnung. Ohne Eintrag stehen dort bundesweite.",
    )
    staff = models.ManyToManyField(
        settings.AUTH_USER_MODEL, blank=True, related_name="suppliers", verbose_name="Mitarbeitende"
    )

    class Meta:
        verbose_name = verbose_name_plural = "Versorger"
        ordering = ["name"]
        constraints = [
            models.CheckConstraint(
                condition=~models.Q(tax_number="", vat_id=""),
                name="supplier_has_tax_id",
                violation_error_message="Jede Rechnung braucht die Steuernummer oder die "
                "USt-IdNr. (§ 14 Abs. 4 UStG). Bitte tragen Sie eine von beiden ein.",
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("networks:supplier", args=[self.pk])

    def letterhead(self) -> Letterhead:
        return Letterhead(**{field.name: getattr(self, field.name) for field in fields(Letterhead)})


class BankAccount(Audited):
    """A further or former account. The main one, which letters name, is the supplier's `iban`."""

    SUPPLIER_PATH = "supplier"

    supplier = models.ForeignKey(
        Supplier, models.CASCADE, related_name="bank_accounts", verbose_name="Versorger"
    )
    iban = models.CharField("IBAN", max_length=34, validators=[validators.validate_iban])
    bank_name = models.CharField("Bank", max_length=100, blank=True)
    is_former = models.BooleanField(
        "Früheres Konto", default=False, help_text="Seine Auszüge lassen sich weiterhin einlesen."
    )

    class Meta:
        verbose_name = "Bankkonto"
        verbose_name_plural = "Bankkonten"
        ordering = ["is_former", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["supplier", "iban"], name="bank_account_once")
        ]

    def __str__(self) -> str:
        return f"Konto {format_iban(self.iban)}"

    def get_absolute_url(self) -> str:
        return reverse("networks:bank-account-edit", args=[self.pk])
