from django.conf import settings
from django.contrib.contenttypes.fields import GenericForeignKey
from django.contrib.contenttypes.models import ContentType
from django.db import models
from django.urls import reverse

from core.rights import Right


class _Attachment(models.Model):
    """Belongs to any record, and is seen by whoever may see that record."""

    owner_type = models.ForeignKey(ContentType, models.PROTECT, db_index=False)
    owner_id = models.BigIntegerField()
    owner = GenericForeignKey("owner_type", "owner_id")
    created_at = models.DateTimeField("Angelegt am", auto_now_add=True)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        related_name="+",
        verbose_name="Angelegt von",
    )

    class Meta:
        abstract = True
        ordering = ["-pk"]
        indexes = [models.Index(fields=["owner_type", "owner_id"])]


class Document(_Attachment):
    """A file that is written once."""

    kind = models.CharField("Art", max_length=40)
    title = models.CharField("Titel", max_length=250)
    filename = models.CharField("Dateiname", max_length=250)
    content_type = models.CharField("Dateityp", max_length=100)
    file = models.FileField("Datei", max_length=250)
    size = models.PositiveBigIntegerField("Größe in Bytes")
    sha256 = models.CharField("SHA-256", max_length=64)
    for_customer = models.BooleanField("Für den Kunden sichtbar", default=False)

    class Meta(_Attachment.Meta):
        verbose_name = "Dokument"
        verbose_name_plural = "Dokumente"

    def __str__(self) -> str:
        return self.title

    @property
    def right(self) -> Right:
        """What it takes to open it. The owner's model may ask for more in DOCUMENT_RIGHT."""
        owner = ContentType.objects.get_for_id(self.owner_type_id).model_class()
        return getattr(owner, "DOCUMENT_RIGHT", Right.VIEW)

    def get_absolute_url(self) -> str:
        return reverse("core:document", args=[self.pk])


class Note(_Attachment):
    text = models.TextField("Notiz")

    class Meta(_Attachment.Meta):
        verbose_name = "Notiz"
        verbose_name_plural = "Notizen"

    def __str__(self) -> str:
        return self.text[:60]
