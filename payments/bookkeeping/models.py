from datetime import date

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse

from core import german
from core.fields import MoneyField
from core.models import Audited, Document
from core.periods import Period
from networks.models import Network, Supplier
from payments.bookkeeping.chart import Chart


def _between(lowest: int, highest: int) -> list[MinValueValidator | MaxValueValidator]:
    return [MinValueValidator(lowest), MaxValueValidator(highest)]


class DatevSettings(Audited):
    SUPPLIER_PATH = "supplier"

    supplier = models.OneToOneField(
        Supplier, models.PROTECT, related_name="+", verbose_name="Versorger"
    )
    consultant = models.PositiveIntegerField("Beraternummer", validators=_between(1001, 9_999_999))
    client = models.PositiveIntegerField("Mandantennummer", validators=_between(1, 99_999))
    chart_name = models.CharField(
        "Kontenrahmen", max_length=2, choices={"03": "SKR 03", "04": "SKR 04"}, default="03"
    )
    account_length = models.PositiveSmallIntegerField(
        "Sachkontenlänge", default=4, validators=_between(4, 8)
    )
    first_month = models.PositiveSmallIntegerField(
        "Wirtschaftsjahr beginnt im", default=1, choices=list(enumerate(german.MONTHS, 1))
    )
    accounts = models.JSONField("Abweichende Konten", default=dict, blank=True)
    automatic = models.JSONField("Weitere Automatikkonten", default=list, blank=True)
    clears = models.BooleanField(
        "Die Kanzlei bucht die Kontoauszüge selbst",
        default=False,
        help_text="Zahlungen gehen dann auf das Verrechnungskonto, sonst stünden sie doppelt da.",
    )

    class Meta:
        verbose_name = verbose_name_plural = "DATEV-Einstellungen"

    def __str__(self) -> str:
        return f"DATEV-Einstellungen: {self.supplier}"

    @property
    def chart(self) -> Chart:
        return Chart(
            self.chart_name, self.account_length, self.accounts, self.automatic, self.clears
        )

    def fiscal_year_start(self, day: date) -> date:
        return date(day.year - (day.month < self.first_month), self.first_month, 1)


class DatevExport(models.Model):
    """It holds the rows dated in its period, up to its two marks, that no earlier export holds."""

    SUPPLIER_PATH = "supplier"

    supplier = models.ForeignKey(Supplier, models.PROTECT, "+", verbose_name="Versorger")
    first_day = models.DateField("Vom")
    last_day = models.DateField("Bis")
    last_entry = models.BigIntegerField("Bis Buchung")
    last_receipt = models.BigIntegerField("Bis Abschlagseingang")
    # Exports of version 0.1.0 took a bill by its own date.
    by_supply_day = models.BooleanField("Abrechnungen nach Leistungsdatum", default=False)
    created_at = models.DateTimeField("Erstellt am", auto_now_add=True)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        "+",
        null=True,
        blank=True,
        verbose_name="Erstellt von",
    )
    count = models.PositiveIntegerField("Buchungssätze", default=0)
    turnover = MoneyField("Umsatz", default=0)
    document = models.ForeignKey(
        Document, models.PROTECT, "+", null=True, blank=True, verbose_name="Datei"
    )

    class Meta:
        verbose_name = "DATEV-Export"
        verbose_name_plural = "DATEV-Exporte"

    def __str__(self) -> str:
        return f"DATEV-Export {self.period}"

    def get_absolute_url(self) -> str:
        return reverse("payments:datev-export", args=[self.pk])

    @property
    def period(self) -> Period:
        return Period(self.first_day, self.last_day)


class BorneFee(models.Model):
    """A bank's fee for a return that was the supplier's fault, so no customer's account has it.

    It is posted with its entry, and taken back with that entry's reversal.
    """

    SUPPLIER_PATH = "entry__supplier"

    entry = models.OneToOneField(
        "billing.Entry", models.PROTECT, related_name="borne_fee", verbose_name="Buchung"
    )
    amount = MoneyField("Entgelt")

    class Meta:
        verbose_name = "Selbst getragenes Bankentgelt"
        verbose_name_plural = "Selbst getragene Bankentgelte"

    def __str__(self) -> str:
        return german.euro(self.amount)


class UnbilledReport(models.Model):
    """Stored, since it takes a calculation per contract and rests on that day's readings."""

    SUPPLIER_PATH = "supplier"

    supplier = models.ForeignKey(Supplier, models.PROTECT, "+", verbose_name="Versorger")
    day = models.DateField("Stichtag")
    created_at = models.DateTimeField("Berechnet am", auto_now_add=True)

    class Meta:
        verbose_name = "Verbrauchsabgrenzung"
        verbose_name_plural = "Verbrauchsabgrenzungen"

    def __str__(self) -> str:
        return f"Nicht abgerechneter Verbrauch am {german.day(self.day)}"

    def get_absolute_url(self) -> str:
        return reverse("payments:unbilled-report", args=[self.pk])


class UnbilledLine(models.Model):
    SUPPLIER_PATH = "report__supplier"

    report = models.ForeignKey(UnbilledReport, models.CASCADE, "lines", verbose_name="Abgrenzung")
    network = models.ForeignKey(Network, models.PROTECT, "+", verbose_name="Netz")
    contracts = models.PositiveIntegerField("Verträge", default=0)
    incomplete = models.PositiveIntegerField("Davon nicht bewertbar", default=0)
    kwh = models.BigIntegerField("kWh", default=0)
    estimated_kwh = models.BigIntegerField("Davon hochgerechnet", default=0)
    net = MoneyField("Wert, netto", default=0)
    advances = MoneyField("Erhaltene Abschläge, brutto", default=0)

    class Meta:
        verbose_name = "Abgrenzung eines Netzes"
        verbose_name_plural = "Abgrenzungen der Netze"

    def __str__(self) -> str:
        return str(self.network)
