from django.db import models
from django.urls import reverse

from core import validators
from core.models import Audited
from core.parties import COUNTRIES, Recipient
from customers.names import SALUTATIONS, Name


class Customer(Audited):
    SUPPLIER_PATH = "suppliers"

    class Kind(models.TextChoices):
        CONSUMER = "consumer", "Privat"
        BUSINESS = "business", "Gewerbe"
        PUBLIC = "public", "Öffentliche Hand"

    class Form(models.TextChoices):
        SINGLE = "single", "Eine Person oder ein Unternehmen"
        JOINT = "joint", "Mehrere Personen gemeinsam"
        ASSOCIATION = "association", "Wohnungseigentümergemeinschaft"

    class Delivery(models.TextChoices):
        POST = "post", "Post"
        EMAIL = "email", "E-Mail"

    number = models.CharField("Kundennummer", max_length=40, unique=True)
    name = models.CharField("Name", max_length=200, db_index=True)
    salutation = models.CharField(
        "Anrede", max_length=6, choices=SALUTATIONS, blank=True, default=""
    )
    first_name = models.CharField(
        "Vorname", max_length=100, blank=True, default="", help_text="Mit Titel, etwa Dr. Erika."
    )
    last_name = models.CharField("Nachname", max_length=100, blank=True, default="")
    kind = models.CharField("Kundenart", max_length=10, choices=Kind, default=Kind.CONSUMER)
    form = models.CharField("Vertragspartner", max_length=12, choices=Form, default=Form.SINGLE)
    joint_owners = models.TextField(
        "Weitere Vertragspartner", blank=True, help_text="Eine Person je Zeile, mit Anschrift."
    )
    representative = models.CharField(
        "Vertreten durch", max_length=200, blank=True, help_text="Etwa die Hausverwaltung."
    )
    street = models.CharField("Straße und Hausnummer", max_length=140)
    postcode = models.CharField("PLZ", max_length=10)
    city = models.CharField("Ort", max_length=100)
    country = models.CharField("Land", max_length=2, choices=COUNTRIES, default="DE")
    phone = models.CharField("Telefon", max_length=40, blank=True)
    email = models.EmailField("E-Mail", blank=True)

    invoice_name = models.CharField("Rechnungsempfänger", max_length=200, blank=True)
    invoice_street = models.CharField("Straße oder Postfach", max_length=140, blank=True)
    invoice_postcode = models.CharField("PLZ des Empfängers", max_length=10, blank=True)
    invoice_city = models.CharField("Ort des Empfängers", max_length=100, blank=True)
    invoice_country = models.CharField(
        "Land des Empfängers", max_length=2, choices=COUNTRIES, default="DE"
    )

    delivery = models.CharField("Zustellung", max_length=5, choices=Delivery, default=Delivery.POST)
    email_consent_on = models.DateField(
        "Einwilligung in E-Mail-Rechnungen am",
        null=True,
        blank=True,
        help_text="Privatkunden müssen zustimmen (§ 14 Abs. 1 UStG).",
    )
    vat_id = models.CharField(
        "USt-IdNr.", max_length=14, blank=True, validators=[validators.validate_vat_id]
    )
    leitweg_id = models.CharField(
        "Leitweg-ID",
        max_length=46,
        blank=True,
        validators=[validators.validate_leitweg_id],
        help_text="Für die XRechnung an die öffentliche Hand.",
    )
    vendor_number = models.CharField(
        "Unsere Lieferantennummer",
        max_length=50,
        blank=True,
        db_default="",
        default="",
        help_text="Falls der Kunde eine genannt hat. Sie steht auf jeder Rechnung.",
    )
    suppliers = models.ManyToManyField(
        "networks.Supplier", related_name="customers", verbose_name="Versorger"
    )
    erased_on = models.DateField("Gelöscht am", null=True, editable=False)
    estate = models.ForeignKey(
        "customers.Estate",
        models.PROTECT,
        "+",
        null=True,
        editable=False,
        verbose_name="Insolvenz oder Todesfall",
    )
    left_place = models.CharField(
        "Verlassenes Haus", max_length=300, default="", editable=False, db_index=True
    )
    no_dunning_until = models.DateField(
        "Keine Mahnung bis", null=True, editable=False, db_index=True
    )

    class Meta:
        verbose_name = "Kunde"
        verbose_name_plural = "Kunden"
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("customers:customer", args=[self.pk])

    @property
    def address(self) -> str:
        return f"{self.street}, {self.postcode} {self.city}"

    @property
    def name_parts(self) -> Name:
        return Name(self.salutation, self.first_name, self.last_name)

    @property
    def greeting(self) -> str:
        """The personal first line of a letter. `name` rules: parts that it outdates give none."""
        parts = self.name_parts
        return parts.greeting() if parts.fits(self.name) and not self.representative else ""

    @property
    def is_consumer(self) -> bool:
        return self.kind == self.Kind.CONSUMER

    @property
    def gets_email(self) -> bool:
        """Whether invoices and letters may go by e-mail."""
        if self.estate:
            return bool(self.estate.email)
        consented = self.email_consent_on is not None or not self.is_consumer
        return self.delivery == self.Delivery.EMAIL and bool(self.email) and consented

    def recipient(self) -> Recipient:
        """Who is written to: the customer, or whoever acts for their estate."""
        own = self.own_recipient()
        return self.estate.recipient(own) if self.estate else own

    def own_recipient(self) -> Recipient:
        """The customer stays the addressee of an invoice, whoever gets the post (UStG § 14 (4))."""
        elsewhere = bool(self.invoice_street)
        care_of = f"c/o {self.invoice_name}" if self.invoice_name else ""
        represented = f"vertreten durch {self.representative}" if self.representative else ""
        return Recipient(
            name=self.name,
            addition=care_of or represented,
            street=self.invoice_street if elsewhere else self.street,
            postcode=self.invoice_postcode if elsewhere else self.postcode,
            city=self.invoice_city if elsewhere else self.city,
            country=self.invoice_country if elsewhere else self.country,
            customer_number=self.number,
            kind=str(self.kind),
            email=self.email,
            vat_id=self.vat_id,
            leitweg_id=self.leitweg_id,
            greeting=self.greeting,
        )
