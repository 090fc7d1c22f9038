"""Letters that were written, their addressees, and the saved templates."""

from collections.abc import Iterable
from typing import Any

from django.contrib import messages
from django.db.models import Count, QuerySet
from django.urls import reverse
from django_filters import FilterSet

from core import german
from core.forms import Form
from core.models import Message
from core.outbox.dispatch import PrintSome, dispatch_panel
from core.outbox.operations import unsent
from core.pages import (
    ActionPage,
    BadgeColumn,
    Column,
    DetailPage,
    EditPage,
    Fact,
    Link,
    ListPage,
    Panel,
    RecordColumn,
    Table,
    badge,
    facts_of,
)
from core.rights import Right
from workflows.letters import forms, operations, queries
from workflows.letters.models import Addressee, Letter, LetterTemplate
from workflows.letters.writing import placeholder_groups

State = Letter.State
_TONES = {State.DRAFT: "info", State.SENDING: "warning", State.SENT: "good", State.STOPPED: "bad"}


class _LetterTable(Table):
    subject = Column(linkify=True)
    audience = Column()
    state = BadgeColumn(tones=_TONES)
    created_at = Column(order_by="pk")
    created_by = Column()


class LetterList(ListPage):
    title = "Briefe"
    model = Letter
    table_class = _LetterTable
    search_fields = ["subject", "audience"]
    empty_text = "Noch kein eigener Brief. Schreiben Sie einem Kunden, einem Netz oder einem Tarif."

    def rows(self) -> QuerySet[Letter]:
        return Letter.objects.select_related("created_by").defer("text")

    def actions(self) -> Iterable[Link]:
        yield Link("Brief schreiben", reverse("workflows:letter-new"), primary=True)
        yield Link("Briefvorlagen", reverse("workflows:letter-templates"))


class LetterPage(DetailPage):
    model = Letter
    list_url_name = "workflows:letters"

    def _link(self, label: str, name: str, *, primary: bool = False) -> Link:
        return Link(label, reverse(f"workflows:letter-{name}", args=[self.object.pk]), primary)

    def actions(self) -> Iterable[Link]:
        letter = self.object
        if letter.state == State.DRAFT:
            yield self._link("Vorschau und Senden", "send", primary=True)
            yield self._link("Text ändern", "edit")
        if letter.is_interrupted:
            yield self._link("Fortsetzen", "resume", primary=True)
        yield self._link("Empfänger", "addressees")
        if letter.state == State.SENDING or unsent(queries.messages_of(letter)).exists():
            yield self._link("Versand stoppen", "stop")

    def facts(self) -> Iterable[Fact]:
        letter = self.object
        yield "Status", badge(letter.get_state_display(), _TONES[letter.state])
        yield "An", letter.customer or letter.audience
        yield from facts_of(letter, "supplier", "created_at", "created_by", "sent_on")
        yield "Anlage", queries.attachment_of(letter)

    def panels(self) -> Iterable[Panel]:
        letter = self.object
        if letter.state != State.DRAFT:
            counts = dict(letter.addressees.order_by().values_list("state").annotate(Count("pk")))
            total = sum(counts.values())
            context = {"letter": letter, "total": total, "left_out": counts.get("left_out", 0)}
            context["done"] = total - counts.get("waiting", 0)
            if letter.state == State.SENDING or context["left_out"]:
                yield Panel("Fortschritt", "workflows/letters/progress.html", context)
            print_url = self._link("", "print").url
            yield dispatch_panel(queries.messages_of(letter), print_url=print_url)
        yield Panel("Text", "workflows/letters/text.html", {"letter": letter})


class _AddresseeTable(Table):
    customer = Column(linkify=True, order_by="customer__name")
    number = Column("Kundennummer", accessor="customer__number")
    contract = RecordColumn(order_by="contract__number")
    state = BadgeColumn(tones={Addressee.State.WRITTEN: "good", Addressee.State.LEFT_OUT: "bad"})
    reason = Column(default="")


class _AddresseeFilter(FilterSet):
    class Meta:
        model = Addressee
        fields = ["state"]


class AddresseeList(ListPage):
    title = "Empfänger"
    model = Letter
    table_class = _AddresseeTable
    filterset_class = _AddresseeFilter
    search_fields = ["customer__name", "customer__number"]

    def rows(self) -> QuerySet[Addressee]:
        return queries.addressees_of(self.object).select_related("customer", "contract")


class ResumeLetter(ActionPage):
    right = Right.BILLING
    model = Letter
    title = submit_label = "Fortsetzen"
    intro = "Die fehlenden Briefe werden erstellt. Niemand erhält den Brief ein zweites Mal."

    def perform(self, form: Form) -> Letter:
        letter: Letter = self.object
        operations.resume(letter, actor=self.user)
        return letter


class StopLetter(ActionPage):
    right = Right.BILLING
    model = Letter
    title = submit_label = "Versand stoppen"
    intro = (
        "Es wird kein weiterer Brief erstellt. Was noch nicht gesendet oder gedruckt ist, wird "
        "zurückgezogen und verschwindet aus dem Portal. Das lässt sich nicht rückgängig machen."
    )
    dangerous = True

    def perform(self, form: Form) -> Letter:
        letter: Letter = self.object
        count = operations.stop(letter, actor=self.user)
        messages.success(self.request, f"{german.counted(count, 'Brief', 'Briefe')} zurückgezogen.")
        return letter


class PrintLetter(PrintSome):
    model = Letter

    def messages(self) -> QuerySet[Message]:
        return queries.messages_of(self.object)


class _TemplateTable(Table):
    name = Column(
        linkify=lambda record: reverse("workflows:letter-template-edit", args=[record.pk])
    )
    subject = Column()
    supplier = Column()


class TemplateList(ListPage):
    right = Right.BILLING
    title = "Briefvorlagen"
    model = LetterTemplate
    table_class = _TemplateTable
    empty_text = (
        "Noch keine Vorlage. Sie können auch jeden Brief beim Schreiben als eine speichern."
    )

    def rows(self) -> QuerySet[LetterTemplate]:
        return LetterTemplate.objects.select_related("supplier")

    def crumbs(self) -> Iterable[Link]:
        yield Link("Briefe", reverse("workflows:letters"))

    def actions(self) -> Iterable[Link]:
        yield Link("Vorlage anlegen", reverse("workflows:letter-template-new"), primary=True)


class EditTemplate(EditPage):
    right = Right.BILLING
    model = LetterTemplate
    template_name = "workflows/letters/form.html"
    form_class = forms.TemplateForm

    def crumbs(self) -> Iterable[Link]:
        yield Link("Briefvorlagen", reverse("workflows:letter-templates"))

    def actions(self) -> Iterable[Link]:
        if self.object:
            yield Link(
                "Löschen", reverse("workflows:letter-template-delete", args=[self.object.pk])
            )

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(placeholders=placeholder_groups(), **kwargs)

    def perform(self, form: forms.TemplateForm) -> str:
        form.save()
        return reverse("workflows:letter-templates")


class DeleteTemplate(ActionPage):
    right = Right.BILLING
    model = LetterTemplate
    title = "Briefvorlage löschen"
    submit_label = "Löschen"
    success_message = "Die Vorlage ist gelöscht."
    dangerous = True

    def get_intro(self) -> str:
        return f"„{self.object}“ wird gelöscht. Briefe, die daraus entstanden sind, bleiben."

    def crumbs(self) -> Iterable[Link]:
        yield Link("Briefvorlagen", reverse("workflows:letter-templates"))

    def perform(self, form: Form) -> str:
        self.object.delete()
        return reverse("workflows:letter-templates")
