"""Contract templates and their versions."""

from collections.abc import Iterable, Iterator
from datetime import date
from functools import cached_property
from typing import Any, ClassVar

from django import forms as django_forms
from django.db.models import Count, Max, Model, Q
from django.urls import reverse

from contracts.forms import wording as forms
from contracts.models import Template, TemplateAnnex, TemplateClause, TemplateVersion
from contracts.operations import templates
from contracts.operations.samples import adopt_samples
from contracts.queries.samples import has_newer_samples, with_newer_samples
from contracts.queries.warnings import version_warnings
from contracts.queries.wording import sample_facts
from contracts.terms import Terms
from contracts.views.base import StepPage, link
from contracts.views.editor import ClauseEditor
from contracts.wording.clauses import Clause, compose
from core import german
from core.access import visible
from core.forms import Form
from core.models import User
from core.pages import (
    Column,
    DetailPage,
    Fact,
    Link,
    ListPage,
    NumberColumn,
    Panel,
    Table,
    facts_of,
    table_panel,
)
from core.registry import Urgency, WorkItem
from core.rights import Right


class _TemplateTable(Table):
    name = Column(linkify=True)
    supplier = Column()
    current = NumberColumn("Freigegebene Fassung")


class TemplateList(ListPage):
    title = "Vertragsvorlagen"
    model = Template
    table_class = _TemplateTable
    search_fields = ["name"]
    empty_text = (
        "Legen Sie eine Vorlage an. Sie beginnt mit den Musterklauseln eines Standardvertrags."
    )

    def rows(self) -> Any:
        current = Max("versions__number", filter=Q(versions__published_on__isnull=False))
        return (
            Template.objects.select_related("supplier").annotate(current=current).order_by("name")
        )

    def actions(self) -> Iterable[Link]:
        yield link("Vorlage anlegen", "template-new", primary=True)
        yield link("Musterklauseln", "library")


class _VersionTable(Table):
    number = Column(linkify=True)
    title = Column()
    published_on = Column(default="in Arbeit")
    is_sample = Column()
    used = NumberColumn("Verträge")

    def render_number(self, value: int) -> str:
        return f"Fassung {value}"


class TemplatePage(DetailPage):
    model = Template
    list_url_name = "contracts:templates"

    def actions(self) -> Iterable[Link]:
        yield link("Text ändern", "version-new", self.object.pk, primary=True)
        if has_newer_samples(self.object.versions.last()):
            yield link("Neue Musterklauseln übernehmen", "template-renew", self.object.pk)
        yield link("Name und Tarife", "template-edit", self.object.pk)

    def facts(self) -> Iterable[Fact]:
        yield from facts_of(self.object, "supplier")
        yield "Gilt für neue Verträge", self.object.current_version() or "noch keine Fassung"
        tariffs = [row.tariff.name for row in self.object.defaults.select_related("tariff")]
        yield "Standardvorlage für", german.listed(tariffs) or "keinen Tarif"

    def panels(self) -> Iterable[Panel]:
        versions = self.object.versions.annotate(used=Count("contracts")).order_by("-number")
        yield table_panel("Fassungen", _VersionTable(versions), empty="")


class NewTemplate(StepPage):
    title = "Vorlage anlegen"
    form_class = forms.NewTemplateForm

    def crumbs(self) -> Iterable[Link]:
        yield link("Vertragsvorlagen", "templates")

    def perform(self, form: forms.NewTemplateForm) -> TemplateVersion:
        return templates.create_template(**form.cleaned_data, actor=self.user)


class EditTemplate(StepPage):
    title = "Name und Tarife"
    model = Template
    form_class = forms.TemplateForm
    edits = True

    def get_form_kwargs(self) -> dict[str, Any]:
        tariffs = list(self.object.defaults.values_list("tariff", flat=True))
        initial = {"name": self.object.name, "tariffs": tariffs}
        return {"initial": initial, "supplier": self.object.supplier}

    def perform(self, form: forms.TemplateForm) -> Any:
        templates.update_template(self.object, **form.cleaned_data)
        return self.object


class OpenDraft(StepPage):
    title = "Text der Vorlage ändern"
    intro = (
        "Sie arbeiten in einer neuen Fassung. Nach ihrer Freigabe gilt sie für neue Verträge; "
        "vorhandene Verträge behalten ihren Text."
    )
    model = Template
    submit_label = "Neue Fassung öffnen"

    def perform(self, form: Any) -> TemplateVersion:
        return templates.open_draft(self.object, actor=self.user)


class AdoptSamples(StepPage):
    title = "Neue Musterklauseln übernehmen"
    intro = (
        "Musterklauseln, die Sie nicht geändert haben, erhalten in einer neuen Fassung den "
        "berichtigten Wortlaut. Ihre eigenen Texte und Werte bleiben. Prüfen Sie die Fassung, und "
        "geben Sie sie dann frei; vorhandene Verträge behalten ihren Text."
    )
    model = Template
    submit_label = "Neue Fassung öffnen"

    def perform(self, form: Any) -> TemplateVersion:
        return adopt_samples(self.object, actor=self.user)


class VersionPage(DetailPage):
    model = TemplateVersion
    template_name = "contracts/version.html"

    def crumbs(self) -> Iterable[Link]:
        yield link("Vertragsvorlagen", "templates")
        yield link(self.object.template.name, "template", self.object.template_id)

    def get_intro(self) -> str:
        if self.object.is_draft:
            return "Diese Fassung ist in Arbeit. Verträge nutzen sie erst nach der Freigabe."
        sample = " Mustertext: bitte rechtlich prüfen lassen." if self.object.is_sample else ""
        return f"Freigegeben am {german.day(self.object.published_on)} und unveränderlich.{sample}"

    def actions(self) -> Iterable[Link]:
        pk = self.object.pk
        if not self.object.is_draft:
            yield link("Text ändern", "version-new", self.object.template_id)
            return
        yield link("Freigeben", "version-publish", pk, primary=True)
        yield link("Klausel hinzufügen", "clause-new", pk)
        yield link("Anlage hinzufügen", "annex-new", pk)
        yield link("Verwerfen", "version-discard", pk)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        version = self.object
        rows, terms = list(version.clauses.all()), Terms().changed(version.values)
        sections = compose([row.as_clause() for row in rows], terms, sample_facts(terms))
        return super().get_context_data(
            clauses=zip(rows, sections, strict=True),
            annexes=version.annexes.select_related("document"),
            warnings=version_warnings(version),
            editable=version.is_draft and self.user.may(Right.CUSTOMERS),
        )


class Publish(StepPage):
    title = "Fassung freigeben"
    intro = "Danach ändert sie sich nicht mehr und gilt für neue Verträge."
    template_name = "contracts/warned_form.html"
    model = TemplateVersion
    form_class = forms.PublishForm
    submit_label = "Freigeben"
    success_message = "Die Fassung ist freigegeben."

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"initial": {"title": self.object.title}, "supplier": self.object.template.supplier}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(warnings=version_warnings(self.object), **kwargs)

    def perform(self, form: forms.PublishForm) -> Any:
        templates.publish(self.object, **form.cleaned_data, **self.by)
        return self.object.template


class DiscardVersion(StepPage):
    title = "Fassung verwerfen"
    intro = "Alle Änderungen seit der letzten Freigabe gehen verloren."
    model = TemplateVersion
    submit_label = "Verwerfen"
    dangerous = True

    def perform(self, form: Any) -> str:
        templates.discard_version(self.object, actor=self.user)
        return reverse("contracts:templates")


class EditClause(ClauseEditor):
    model = TemplateVersion

    def surrounding_clauses(self) -> list[Clause]:
        return [row.as_clause() for row in self.object.clauses.all()]

    def surrounding_terms(self) -> Terms:
        return Terms().changed(self.object.values)

    def perform(self, form: forms.ClauseForm) -> str:
        clause, after = form.clause(self.draft.clause.key), form.cleaned_data.get("after", "")
        templates.save_clause(self.object, clause, form.values(), after=after, actor=self.user)
        return f"{self.object.get_absolute_url()}#{clause.key}"


class _VersionPart(StepPage):
    def crumbs(self) -> Iterable[Link]:
        yield Link(str(self.object.version), self.object.version.get_absolute_url())


class _DirectionForm(Form):
    steps = django_forms.TypedChoiceField(
        label="Richtung", choices=[(-1, "nach oben"), (1, "nach unten")], coerce=int
    )


class MoveClause(_VersionPart):
    title = "Klausel verschieben"
    model = TemplateClause
    form_class = _DirectionForm

    def perform(self, form: _DirectionForm) -> str:
        templates.move_clause(self.object, form.cleaned_data["steps"])
        return f"{self.object.version.get_absolute_url()}#{self.object.key}"


class _Remove(_VersionPart):
    submit_label = "Entfernen"
    dangerous = True

    def get_title(self) -> str:
        return f"„{self.object}“ entfernen"


class RemoveClause(_Remove):
    model = TemplateClause
    intro = "Für Parameter, die dann keine Klausel mehr nennt, gelten die Standardwerte."

    def perform(self, form: Any) -> Any:
        templates.remove_clause(self.object, actor=self.user)
        return self.object.version


class RemoveAnnex(_Remove):
    model = TemplateAnnex

    def perform(self, form: Any) -> Any:
        templates.remove_annex(self.object, actor=self.user)
        return self.object.version


class NewAnnex(StepPage):
    title = "Anlage"
    model: ClassVar[type[Model]] = TemplateVersion
    form_class = forms.TemplateAnnexForm

    @cached_property
    def annex(self) -> TemplateAnnex:
        return TemplateAnnex(version=self.object)

    def get_initial(self) -> dict[str, Any]:
        return {"title": self.annex.title, "kind": self.annex.kind}

    def perform(self, form: forms.TemplateAnnexForm) -> str:
        annex, file = self.annex, form.cleaned_data["file"]
        annex.title, annex.kind = form.cleaned_data["title"], form.cleaned_data["kind"]
        templates.save_annex(annex, file=file and (file.name, file.read()), actor=self.user)
        return f"{annex.version.get_absolute_url()}#anlagen"


class EditAnnex(_VersionPart, NewAnnex):
    model = TemplateAnnex
    edits = True

    @cached_property
    def annex(self) -> TemplateAnnex:
        return self.object


def corrected_samples(user: User, today: date) -> Iterator[WorkItem]:
    for template in with_newer_samples(visible(Template.objects.all(), user)):
        yield WorkItem(
            f"Für die Vorlage „{template}“ gibt es berichtigte Musterklauseln",
            template.get_absolute_url(),
            Urgency.NOTICE,
        )
