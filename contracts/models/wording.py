"""The clause library, templates with their versions, and what one contract changes."""

from django.db import models
from django.db.models import Q
from django.urls import reverse

from contracts.models.contracts import VIA_CONTRACT, Contract
from contracts.wording.clauses import Clause
from core import immutable
from core.models import Audited, Document

_VIA_VERSION = "version__template__supplier"


class Audience(models.TextChoices):
    ALL = "", "alle Kunden"
    CONSUMER = "consumer", "nur Privatkunden"
    BUSINESS = "business", "nur Gewerbe und öffentliche Hand"
    TENANT = "tenant", "nur Mieter"


class _Text(models.Model):
    key = models.SlugField("Kürzel", max_length=60, db_index=False)
    title = models.CharField("Überschrift", max_length=140)
    text = models.TextField("Text")
    audience = models.CharField("Gilt für", max_length=10, choices=Audience, blank=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.title

    def as_clause(self) -> Clause:
        return Clause(self.key, self.title, self.text, self.audience)


class LibraryClause(_Text, Audited):
    """A template copies it, so editing it changes no template."""

    values = models.JSONField("Vorgeschlagene Parameter", default=dict, blank=True)

    class Meta:
        verbose_name = "Musterklausel"
        verbose_name_plural = "Musterklauseln"
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["key"], name="one_library_clause_a_key")]

    def get_absolute_url(self) -> str:
        return reverse("contracts:library-clause", args=[self.pk])


class Template(Audited):
    SUPPLIER_PATH = "supplier"

    supplier = models.ForeignKey(
        "networks.Supplier",
        models.PROTECT,
        related_name="contract_templates",
        verbose_name="Versorger",
    )
    name = models.CharField("Name", max_length=140)

    class Meta:
        verbose_name = "Vertragsvorlage"
        verbose_name_plural = "Vertragsvorlagen"
        ordering = ["name", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["supplier", "name"], name="one_template_a_name")
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("contracts:template", args=[self.pk])

    def current_version(self) -> "TemplateVersion | None":
        return self.versions.filter(published_on__isnull=False).last()


class DefaultTemplate(models.Model):
    """The template that a tariff's imported contracts get, and that new ones start with."""

    SUPPLIER_PATH = "template__supplier"

    tariff = models.OneToOneField(
        "tariffs.Tariff", models.CASCADE, related_name="+", verbose_name="Tarif"
    )
    template = models.ForeignKey(
        Template, models.CASCADE, related_name="defaults", verbose_name="Vertragsvorlage"
    )

    class Meta:
        verbose_name = "Standardvorlage eines Tarifs"
        verbose_name_plural = "Standardvorlagen der Tarife"

    def __str__(self) -> str:
        return f"{self.tariff}: {self.template}"


class TemplateVersion(models.Model):
    """Once published it never changes, so contracts refer to it and copy nothing."""

    SUPPLIER_PATH = "template__supplier"

    template = models.ForeignKey(
        Template, models.PROTECT, related_name="versions", verbose_name="Vertragsvorlage"
    )
    number = models.PositiveIntegerField("Fassung")
    title = models.CharField("Überschrift des Vertrags", max_length=140)
    values = models.JSONField("Parameter", default=dict, blank=True)
    is_sample = models.BooleanField("Mustertext ohne rechtliche Prüfung", default=True)
    published_on = models.DateField("Freigegeben am", null=True, blank=True)

    class Meta:
        verbose_name = "Fassung einer Vorlage"
        verbose_name_plural = "Fassungen der Vorlagen"
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["template", "number"], name="one_template_version"),
            models.UniqueConstraint(
                fields=["template"], condition=Q(published_on=None), name="one_template_draft"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.template}, Fassung {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("contracts:version", args=[self.pk])

    @property
    def is_draft(self) -> bool:
        return self.published_on is None


class TemplateClause(_Text):
    SUPPLIER_PATH = _VIA_VERSION

    version = models.ForeignKey(
        TemplateVersion, models.CASCADE, related_name="clauses", verbose_name="Fassung"
    )
    position = models.PositiveIntegerField("Reihenfolge")

    class Meta:
        verbose_name = "Klausel einer Vorlage"
        verbose_name_plural = "Klauseln der Vorlagen"
        ordering = ["position", "pk"]
        constraints = [models.UniqueConstraint(fields=["version", "key"], name="one_clause_a_key")]


class TemplateAnnex(models.Model):
    SUPPLIER_PATH = _VIA_VERSION

    class Kind(models.TextChoices):
        FILE = "file", "Datei, etwa Plan, TAB oder Verordnung"
        PRICES = "prices", "Preisblatt (wird erzeugt)"
        BUILDINGS = "buildings", "Grundstück und Gebäude (wird erzeugt)"
        DATA_SHEET = "data_sheet", "Technisches Datenblatt (wird erzeugt)"
        DESIGN = "design", "Auslegungsformblatt (wird erzeugt)"
        ROOM = "room", "Anforderungen an den Stationsraum (wird erzeugt)"
        START_UP = "start_up", "Inbetriebnahme-Antrag (wird erzeugt)"
        WITHDRAWAL = "withdrawal", "Widerrufsformular für Privatkunden (wird erzeugt)"

    version = models.ForeignKey(
        TemplateVersion, models.CASCADE, related_name="annexes", verbose_name="Fassung"
    )
    title = models.CharField("Titel", max_length=140)
    kind = models.CharField("Art", max_length=10, choices=Kind, default=Kind.FILE)
    document = models.ForeignKey(
        Document, models.PROTECT, null=True, blank=True, related_name="+", verbose_name="Datei"
    )

    class Meta:
        verbose_name = "Anlage einer Vorlage"
        verbose_name_plural = "Anlagen der Vorlagen"
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.title


class ContractClause(_Text):
    """Replaces or drops the template's clause with the same key, or adds one."""

    SUPPLIER_PATH = VIA_CONTRACT

    contract = models.ForeignKey(
        Contract, models.CASCADE, related_name="own_clauses", verbose_name="Vertrag"
    )
    dropped = models.BooleanField("Gestrichen", default=False)
    after = models.CharField("Steht nach", max_length=60, blank=True)

    class Meta:
        verbose_name = "Abweichende Klausel"
        verbose_name_plural = "Abweichende Klauseln"
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["contract", "key"], name="one_own_clause_a_key")
        ]


class ContractAnnex(models.Model):
    """Fills the template's annex with the same title, or adds one."""

    SUPPLIER_PATH = VIA_CONTRACT

    contract = models.ForeignKey(
        Contract, models.CASCADE, related_name="annexes", verbose_name="Vertrag"
    )
    title = models.CharField("Titel", max_length=140)
    document = models.ForeignKey(Document, models.PROTECT, related_name="+", verbose_name="Datei")

    class Meta:
        verbose_name = "Anlage eines Vertrags"
        verbose_name_plural = "Anlagen der Verträge"
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["contract", "title"], name="one_annex_a_title")
        ]

    def __str__(self) -> str:
        return self.title


class SignedText(models.Model):
    """The clauses as they were printed at signing, with every placeholder filled."""

    SUPPLIER_PATH = VIA_CONTRACT

    contract = models.OneToOneField(
        Contract, models.PROTECT, related_name="signed_text", verbose_name="Vertrag"
    )
    sections = models.JSONField("Text")
    document = models.ForeignKey(Document, models.PROTECT, related_name="+", verbose_name="PDF")

    class Meta:
        verbose_name = "Unterschriebener Vertragstext"
        verbose_name_plural = "Unterschriebene Vertragstexte"

    def __str__(self) -> str:
        return f"Text von {self.contract}"


def _published(row: str) -> str:
    return (
        "EXISTS (SELECT 1 FROM contracts_templateversion "
        f"WHERE id = {row}.version_id AND published_on IS NOT NULL)"
    )


immutable.protect(TemplateVersion, when="OLD.published_on IS NOT NULL")
for _part in (TemplateClause, TemplateAnnex):
    immutable.protect(_part, when=_published("OLD"))
    immutable.refuse(
        _part, "INSERT", name="insert", when=_published("NEW"), message="the version is published"
    )
