from collections.abc import Iterable
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth import login
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse, StreamingHttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from core import audit, first_start
from core.access import allow
from core.errors import Refused
from core.forms import Form, show_refusal
from core.models import Job
from core.pages import ActionPage, Link, Page
from core.rights import Right
from networks.models import Supplier
from office.maintenance import health, setup, tasks

_PART_NAMES = {
    "database": "Datenbank",
    "worker": "Arbeit im Hintergrund",
    "storage": "Dokumentenablage",
}


@allow(Right.PUBLIC)
@require_safe
@never_cache
def health_status(request: HttpRequest) -> JsonResponse:
    parts = dict.fromkeys(request.GET.getlist("check")) or health.PARTS
    if not set(parts) <= set(health.PARTS):
        return JsonResponse({"error": f"check is one of {', '.join(health.PARTS)}"}, status=400)
    answers = health.health(timezone.now(), parts)
    ok = all(answers.values())
    return JsonResponse({"ok": ok, **answers}, status=200 if ok else 503)


class _CodeForm(Form):
    setup_code = forms.CharField(
        label="Einrichtungscode",
        help_text="Der Server hat ihn beim Start ausgegeben.",
        widget=forms.TextInput({"autocomplete": "off", "autofocus": True}),
    )

    def clean_setup_code(self) -> None:
        if not first_start.accepts(self.cleaned_data["setup_code"]):
            raise forms.ValidationError("Dieser Code stimmt nicht.")


@allow(Right.PUBLIC)
@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
def first_start_page(request: HttpRequest) -> HttpResponse:
    if not first_start.is_pending():
        raise Http404
    data = request.POST if request.method == "POST" else None
    code, admin = _CodeForm(data), setup.AdminForm(data)
    # The page leaves the supplier to the quick start, but a program may still send it along.
    names_supplier = "name" in request.POST and not Supplier.objects.exists()
    supplier = setup.FirstSupplierForm(data) if names_supplier else None
    parts = [form for form in (code, admin, supplier) if form is not None]
    if all(form.is_valid() for form in parts):
        try:
            password = admin.cleaned_data["password"]
            setup.set_up(admin.instance, password, supplier.instance if supplier else None)
        except Refused as refusal:
            show_refusal(code, refusal)
        else:
            login(request, admin.instance)
            messages.success(request, "Ihr Zugang ist eingerichtet, und Sie sind angemeldet.")
            return redirect("workflows:quick-start")
    context = {"title": "Einrichten", "forms": parts}
    return render(request, "office/maintenance/first_start.html", context)


class Overview(Page):
    right = Right.INSTALLATION
    title = "Betrieb"
    template_name = "office/maintenance/overview.html"

    def actions(self) -> Iterable[Link]:
        yield Link("Datensicherung herunterladen", reverse("office:backup"), primary=True)
        yield Link("Datenbestand prüfen", reverse("office:verify"))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        parts = [(_PART_NAMES[part], ok) for part, ok in health.health(timezone.now()).items()]
        return super().get_context_data(parts=parts, job=tasks.last_verification(), **kwargs)


class _Step(ActionPage):
    right = Right.INSTALLATION

    def crumbs(self) -> Iterable[Link]:
        yield Link("Betrieb", reverse("office:maintenance"))


class Verify(_Step):
    title = "Datenbestand prüfen"
    intro = (
        "Geprüft werden Rechnungsnummern, Rechnungen, Dokumente, Kundenkonten, Zeiträume und der "
        "Schreibschutz. Dabei ändert sich nichts, und alle können weiterarbeiten."
    )
    submit_label = "Prüfung starten"

    def perform(self, form: Form) -> Job:
        return tasks.start_verification(self.user)


class DownloadBackup(_Step):
    title = "Datensicherung herunterladen"
    intro = (
        "Die Datei enthält alle Daten und Dokumente aller Versorger, auch Bankverbindungen und "
        "Zugänge, und ist nicht verschlüsselt. Bewahren Sie sie sicher und nicht auf diesem "
        "Server auf. Eingespielt wird sie mit dem Befehl „heatcrm restore“."
    )
    submit_label = "Herunterladen"

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        from office.maintenance.backup import saving

        audit.record(self.user, None, "Datensicherung heruntergeladen")
        now = timezone.localtime()
        return StreamingHttpResponse(
            saving.stream(now, saving.Contents()),
            content_type="application/gzip",
            headers={
                "Content-Disposition": f'attachment; filename="heatcrm-{now:%Y-%m-%d-%H%M}.tar.gz"',
                "Cache-Control": "private, no-store",
            },
        )
