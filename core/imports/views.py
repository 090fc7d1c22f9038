from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django_htmx.http import HttpResponseClientRefresh

from core import registry, spreadsheet
from core.documents import file_response
from core.errors import Refused
from core.imports import storage, uploads
from core.imports.blanks import blank_workbook
from core.imports.forms import ChoicesForm, UploadForm
from core.imports.importer import Importer, registered
from core.imports.models import Import
from core.imports.preview import Preview, preview_of
from core.imports.queries import imports_of
from core.imports.uploads import Choices
from core.pages import BadgeColumn, Column, FormPage, Link, ListPage, Page, Table
from core.rights import Right

offers: registry.Hooks[Callable[[], Iterable[Link]]] = registry.Hooks()
"""Further ways in, shown on the overview."""

_SHOWN_ERRORS = 100
_TONES = {
    Import.State.RUNNING: "info",
    Import.State.CHECKED: "info",
    Import.State.REFUSED: "bad",
    Import.State.PARTIAL: "warning",
    Import.State.DONE: "good",
}


def _overview() -> Link:
    return Link("Importe", reverse("core:imports"))


def _importer(key: str) -> Importer:
    if key not in registered():
        raise Http404
    return registered()[key]


class _ImportTable(Table):
    created_at = Column()
    title = Column()
    filename = Column(linkify=True)
    state = BadgeColumn(tones=_TONES)
    summary = Column(orderable=False)
    created_by = Column(default="Kommandozeile")


class Overview(ListPage):
    title = "Importe"
    intro = "Sie sehen jede Datei zuerst in einer Vorschau. Dieselbe Datei zweimal ändert nichts."
    template_name = "core/imports/overview.html"
    table_class = _ImportTable
    search_fields = ["title", "filename"]
    empty_text = "Noch kein Import. Beginnen Sie mit den Verträgen, dann folgen Zähler und Stände."

    def get_queryset(self) -> QuerySet[Import]:
        return imports_of(self.user).defer("outcome", "journal")

    def actions(self) -> Iterable[Link]:
        return (link for offer in offers for link in offer())

    def importers(self) -> list[Importer]:
        return [importer for importer in registered().values() if self.user.may(importer.right)]


class Upload(FormPage):
    right = Right.NOTES
    template_name = "core/imports/upload.html"
    form_class = UploadForm
    submit_label = "Weiter zur Vorschau"
    atomic = False

    @staticmethod
    def right_for(route: Mapping[str, str]) -> Right | None:
        importer = registered().get(route["key"])
        return importer.right if importer else None

    @cached_property
    def importer(self) -> Importer:
        return _importer(self.kwargs["key"])

    def get_title(self) -> str:
        return f"{self.importer.title} importieren"

    def get_intro(self) -> str:
        return self.importer.description

    def crumbs(self) -> Iterable[Link]:
        yield _overview()

    def actions(self) -> Iterable[Link]:
        if self.importer.columns:
            url = reverse("core:import-template", args=[self.importer.key])
            yield Link("Vorlage für Excel", url)
            yield Link("Vorlage als CSV", f"{url}?format=csv")

    def perform(self, form: Any) -> str:
        file = form.cleaned_data["file"]
        record = uploads.upload(self.importer, file.name, file.chunks(), actor=self.user)
        return reverse("core:import-preview", args=[record.pk])


class BlankTable(Page):
    right = Right.VIEW

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        importer = _importer(kwargs["key"])
        if not importer.columns:
            raise Http404
        columns = [column for column in importer.all_columns() if column.in_template]
        if request.GET.get("format") == "csv":
            content = spreadsheet.as_csv([[column.label for column in columns]])
            return file_response(content, f"vorlage-{importer.key}.csv")
        return file_response(blank_workbook(columns), f"vorlage-{importer.key}.xlsx")


class RecordPage(Page):
    right = Right.NOTES

    def get_queryset(self) -> QuerySet[Import]:
        return imports_of(self.user)

    @cached_property
    def importer(self) -> Importer:
        return _importer(self.object.importer)

    @cached_property
    def choices(self) -> Choices:
        return Choices(**self.object.choices)

    def check_right(self) -> None:
        if not self.user.may(self.importer.right):
            raise PermissionDenied

    def can_start(self) -> bool:
        record: Import = self.object
        waiting = not record.is_running and record.state != Import.State.DONE
        return waiting and self.user.may(self.importer.right) and storage.exists(record)

    def get_title(self) -> str:
        return str(self.object)

    def crumbs(self) -> Iterable[Link]:
        yield _overview()


class PreviewPage(RecordPage, FormPage):
    template_name = "core/imports/preview.html"
    form_class = ChoicesForm
    atomic = False

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        self.check_right()
        if not self.can_start():
            return redirect(self.result_url())
        return super().dispatch(request, *args, **kwargs)

    def result_url(self) -> str:
        return str(self.object.get_absolute_url())

    def last_failure(self) -> str:
        """What kept the last attempt out, beyond the questions that the page asks anyway."""
        result = self.object.result
        if result is None or not result.error_count:
            return ""
        whole = (error.cause for error in result.errors if not (error.row or error.flags))
        return " ".join([result.summary, *whole])

    @cached_property
    def preview(self) -> Preview | None:
        path = storage.path_of(self.object)
        try:
            if not self.importer.is_table(path):
                return None
        except Refused as refusal:
            return Preview(problem=refusal.message)
        return self.preview_with(self.choices)

    def preview_with(self, choices: Choices) -> Preview:
        ask = partial(self.importer.questions, actor=self.user, today=self.today)
        columns, options = self.importer.all_columns(), choices.options(self.importer)
        return preview_of(storage.path_of(self.object), columns, options, ask)

    def imported_before(self) -> Import | None:
        same = self.get_queryset().filter(importer=self.importer.key, sha256=self.object.sha256)
        return same.filter(state=Import.State.DONE).first()

    def get_form_kwargs(self) -> dict[str, Any]:
        result = self.object.result
        return {
            "importer": self.importer,
            "preview": self.preview,
            "choices": self.choices,
            "errors": [error for error in result.errors if error.row] if result else (),
        }

    def perform(self, form: Any) -> Import | str:
        step = self.request.POST.get("step")
        if step not in ("check", "import"):
            uploads.choose(self.object, form.choices())
            return self.request.path
        return uploads.start(self.object, form.choices(), dry_run=step == "check", actor=self.user)


class ResultPage(RecordPage):
    right = Right.VIEW
    template_name = "core/imports/result.html"

    def actions(self) -> Iterable[Link]:
        record: Import = self.object
        if record.result and not record.is_running:
            yield from (Link(label, url) for label, url in record.result.links)
        if self.can_start():
            url = reverse("core:import-preview", args=[record.pk])
            yield Link(
                "Vorschau und Einstellungen", url, primary=record.state == Import.State.REFUSED
            )
        yield from (link for make in registry.actions[Import] for link in make(record))
        yield Link("Andere Datei hochladen", reverse("core:import-upload", args=[record.importer]))

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        record: Import = self.object
        if "HX-Request" in request.headers and not record.is_running:
            return HttpResponseClientRefresh()
        if record.state == Import.State.UPLOADED and self.can_start():
            return redirect("core:import-preview", record.pk)
        result = None if record.state == Import.State.RUNNING else record.result
        context = self.get_context_data(
            result=result,
            tone=_TONES.get(Import.State(record.state), "neutral"),
            errors=result and result.errors[:_SHOWN_ERRORS],
            skipped=result and result.skipped[:_SHOWN_ERRORS],
            percent=storage.ProgressFile(record).percent(),
        )
        return self.render_to_response(context)


class Start(RecordPage):
    """Imports what a check, or a refusal, found to be good."""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return redirect(self.object)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        self.check_right()
        choices = replace(self.choices, good_rows="good_rows" in request.POST)
        try:
            uploads.start(self.object, choices, dry_run=False, actor=self.user)
        except Refused as refusal:
            messages.error(request, refusal.message)
        return redirect(self.object)


class ErrorList(RecordPage):
    right = Right.VIEW

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        result = self.object.result
        if result is None:
            raise Http404
        rows: list[tuple[object, ...]] = [("Art", "Zeile", "Spalte", "Ursache")]
        for kind, entries in (("Fehler", result.errors), ("Übersprungen", result.skipped)):
            rows += [(kind, entry.row, entry.column, entry.cause) for entry in entries]
        name = f"fehlerliste-{self.object.importer}-{self.object.pk}"
        if request.GET.get("format") == "csv":
            return file_response(spreadsheet.as_csv(rows), f"{name}.csv")
        return file_response(spreadsheet.as_xlsx(rows), f"{name}.xlsx")
