"""Print batches."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.apps import apps
from django.db.models import Count, QuerySet
from django.urls import reverse

from core import german
from core.access import visible
from core.forms import Form
from core.models import PrintBatch
from core.outbox import printing
from core.pages import (
    Column,
    DetailPage,
    Fact,
    FormPage,
    Link,
    ListPage,
    NumberColumn,
    Panel,
    Table,
    facts_of,
)
from core.rights import Right


class _BatchForm(Form):
    supplier = forms.TypedChoiceField(label="Versorger", coerce=int)
    duplex = forms.BooleanField(
        label="Beidseitig drucken",
        required=False,
        help_text="Leerseiten sorgen dafür, dass jeder Brief auf einem eigenen Blatt beginnt.",
    )

    def __init__(self, *, suppliers: list[tuple[int, str]], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["supplier"].choices = suppliers  # type: ignore[attr-defined]


class NewBatch(FormPage):
    right = Right.BILLING
    title = "Briefe drucken"
    intro = (
        "Alle wartenden Briefe eines Versorgers kommen in eine PDF-Datei, höchstens "
        f"{german.number(printing.MOST_LETTERS)} je Datei. Drucken Sie sie in Originalgröße, "
        "damit die Anschrift ins Fenster passt."
    )
    form_class = _BatchForm
    submit_label = "Druckdatei erstellen"

    def crumbs(self) -> Iterable[Link]:
        yield Link("Postausgang", reverse("core:outbox"))

    def get_form_kwargs(self) -> dict[str, Any]:
        counted = printing.waiting_letters().values_list("supplier").annotate(n=Count("pk"))
        waiting = dict(counted.order_by())
        own = visible(apps.get_model("networks.Supplier").objects.all(), self.user)
        suppliers = [
            (one.pk, f"{one} ({german.counted(waiting.get(one.pk, 0), 'Brief', 'Briefe')})")
            for one in sorted(own, key=lambda one: one.pk not in waiting)
        ]
        return {**super().get_form_kwargs(), "suppliers": suppliers}

    def perform(self, form: _BatchForm) -> PrintBatch | str:
        chosen = form.cleaned_data
        batches = printing.start_batches(
            chosen["supplier"], duplex=chosen["duplex"], actor=self.user
        )
        return batches[0] if len(batches) == 1 else reverse("core:print-batches")


class _BatchTable(Table):
    created_at = Column(linkify=True)
    supplier = Column()
    letters = NumberColumn()
    document = Column(linkify=True, orderable=False, default="noch nicht erstellt")
    created_by = Column()


class BatchList(ListPage):
    title = "Druckstapel"
    table_class = _BatchTable
    empty_text = (
        "Noch kein Druckstapel. Im Postausgang fassen Sie wartende Briefe zu einem zusammen."
    )

    def get_queryset(self) -> QuerySet[PrintBatch]:
        return PrintBatch.objects.select_related("supplier", "document", "created_by")

    def crumbs(self) -> Iterable[Link]:
        yield Link("Postausgang", reverse("core:outbox"))


class BatchPage(DetailPage):
    model = PrintBatch
    list_url_name = "core:print-batches"

    def facts(self) -> Iterable[Fact]:
        return facts_of(self.object, "supplier", "letters", "duplex", "created_at", "created_by")

    def panels(self) -> Iterable[Panel]:
        batch = self.object
        is_own = batch.created_by == self.user or self.user.sees_all_suppliers
        if batch.job and not batch.document and is_own:
            links = [Link("Zum Hintergrundprozess", batch.job.get_absolute_url())]
            yield Panel("Druckdatei", "core/job_progress.html", {"job": batch.job}, links)

    def actions(self) -> Iterable[Link]:
        if self.object.document and self.user.may(self.object.document.right):
            yield Link("Druckdatei öffnen", self.object.document.get_absolute_url(), primary=True)
        yield Link("Briefe ansehen", f"{reverse('core:outbox')}?stapel={self.object.pk}")
