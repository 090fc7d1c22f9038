from django.db import models

from core.models import Audited, Document
from networks.models import Supplier
from tariffs.models import Tariff

_MOST = 50_000


class Publication(Audited):
    """What a supplier writes for its public pages. Without a row, all of it is empty."""

    SUPPLIER_PATH = "supplier"

    supplier = models.OneToOneField(
        Supplier, models.CASCADE, related_name="+", verbose_name="Versorger"
    )
    imprint = models.TextField(
        "Impressum",
        blank=True,
        max_length=_MOST,
        help_text="Name, Anschrift, Kontakt, Vertretung, Register und USt-IdNr. kommen aus den "
        "Stammdaten. Ergänzen Sie, was § 5 DDG und § 36 VSBG darüber hinaus von Ihnen verlangen, "
        "etwa Aufsichtsbehörde und Streitbeilegung.",
    )
    privacy = models.TextField(
        "Datenschutzerklärung",
        blank=True,
        max_length=_MOST,
        help_text="Die Angaben nach Art. 13 DSGVO. Die Seiten laden nichts von Dritten und setzen "
        "Cookies nur für Formulare und die Anmeldung.",
    )
    terms = models.TextField(
        "Allgemeine Versorgungsbedingungen",
        blank=True,
        max_length=_MOST,
        help_text="§ 1a Abs. 1 AVBFernwärmeV. Als Text, als PDF oder beides.",
    )
    terms_document = models.ForeignKey(
        Document,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="Versorgungsbedingungen als PDF",
    )
    plan = models.TextField(
        "Wärmenetzausbau- und -dekarbonisierungsfahrplan",
        blank=True,
        default="",
        max_length=_MOST,
        help_text="§ 32 Wärmeplanungsgesetz. Leer: Die Seite wird nicht verlinkt.",
    )
    fault_phone = models.CharField(
        "Telefon für Störungen",
        max_length=40,
        blank=True,
        default="",
        help_text="Leer: die Telefonnummer des Versorgers.",
    )
    index_sources = models.JSONField("Quellen der Indizes", default=dict, blank=True)
    hidden_tariffs = models.ManyToManyField(
        Tariff,
        blank=True,
        related_name="+",
        verbose_name="Nicht veröffentlichte Tarife",
        help_text="Für Sondertarife einzelner Kunden. Preise, die in einem Vertrag vereinbart "
        "sind, erscheinen ohnehin nie.",
    )

    class Meta:
        verbose_name = verbose_name_plural = "Öffentliche Angaben"

    def __str__(self) -> str:
        return f"Öffentliche Angaben von {self.supplier}"

    @property
    def fault_number(self) -> str:
        return self.fault_phone or self.supplier.phone
