"""Notes and files on any record."""

from functools import cached_property
from typing import Any

from django import forms
from django.contrib.contenttypes.models import ContentType
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render

from core import documents
from core.access import allow, sees, user_of, visible, without_foreign_authors
from core.form_fields import OFFICE_FILES
from core.forms import Form, UploadField
from core.models import Document, Note
from core.pages import FormPage
from core.rights import Right


@allow(Right.VIEW)
def download(request: HttpRequest, pk: int) -> HttpResponseBase:
    document = get_object_or_404(Document, pk=pk)
    user, owner = user_of(request), document.owner
    if owner is None or not sees(user, owner):
        raise Http404
    filed = without_foreign_authors(Document.objects.filter(pk=pk), owner, user, "created_by")
    sent = visible(document.messages.all(), user)
    if not (filed.exists() or sent.exists()):
        raise Http404
    if not user.may(document.right):
        raise PermissionDenied
    try:
        return documents.response(document)
    except documents.DocumentDamaged as damaged:
        return render(request, "core/refused.html", {"message": damaged.message}, status=410)


class _AttachPage(FormPage):
    right = Right.NOTES

    @cached_property
    def object(self) -> Any:
        model = get_object_or_404(ContentType, pk=self.kwargs["owner_type"]).model_class()
        if model is None or not all(
            hasattr(model, name) for name in ("SUPPLIER_PATH", "get_absolute_url")
        ):
            raise Http404
        rows = visible(model._default_manager.all(), self.user)
        return get_object_or_404(rows, pk=self.kwargs["pk"])


class _NoteForm(Form):
    text = forms.CharField(label="Notiz", widget=forms.Textarea, max_length=10_000)


class NewNote(_AttachPage):
    title = "Notiz schreiben"
    intro = "Notizen sehen nur Mitarbeitende. Sie gehören aber zur Auskunft nach der DSGVO."
    form_class = _NoteForm

    def perform(self, form: _NoteForm) -> Any:
        Note.objects.create(owner=self.object, text=form.cleaned_data["text"], created_by=self.user)
        return self.object


class _UploadForm(Form):
    file = UploadField(label="Datei", types=OFFICE_FILES)
    title = forms.CharField(
        label="Titel", max_length=250, required=False, help_text="Ohne Titel gilt der Dateiname."
    )
    for_customer = forms.BooleanField(label="Für den Kunden sichtbar", required=False)


class NewDocument(_AttachPage):
    title = "Datei ablegen"
    form_class = _UploadForm
    success_message = "Die Datei ist abgelegt."

    def perform(self, form: _UploadForm) -> Any:
        file = form.cleaned_data["file"]
        documents.store(
            self.object,
            content=file.read(),
            filename=file.name,
            title=form.cleaned_data["title"] or file.name,
            kind="upload",
            for_customer=form.cleaned_data["for_customer"],
            actor=self.user,
        )
        return self.object
