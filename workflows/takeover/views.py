"""The assistant for moving in from a workbook, and the page that takes an import back."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django_htmx.http import HttpResponseClientRefresh

from billing.runs import agreed
from billing.runs import tasks as run_tasks
from billing.runs.models import BillingRun, Outcome
from billing.takeover.queries import tally
from core.access import visible
from core.fields import total
from core.imports import storage, uploads
from core.imports.forms import ChoicesForm, UploadForm
from core.imports.importer import registered
from core.imports.views import PreviewPage, RecordPage
from core.models import Import
from core.pages import ActionPage, FormPage, Link
from core.rights import Right
from core.tables import RowError
from tariffs.models import Tariff
from workflows.takeover import first_bills, taking_back
from workflows.takeover.importer import ContractImporter
from workflows.takeover.tasks import move_in

_SHOWN_SKIPPED = 50


def _url(name: str, record: Import) -> str:
    return reverse(f"workflows:{name}", args=[record.pk])


def _by_cause(entries: list[RowError]) -> list[dict[str, str]]:
    """One line for all the rows that lack the same."""
    rows = defaultdict(list)
    for entry in entries:
        rows[entry.column, entry.cause].append(str(entry.row or "–"))
    return [
        {
            "row": ", ".join(numbers[:10]) + " …" * (len(numbers) > 10),
            "column": column,
            "cause": cause,
        }
        for (column, cause), numbers in list(rows.items())[:_SHOWN_SKIPPED]
    ]


class Upload(FormPage):
    right = Right.CUSTOMERS
    title = "Umstieg: Ihre Tabelle"
    intro = (
        "Laden Sie die Tabelle hoch, mit der Sie bisher abrechnen, so wie sie ist: eine Zeile je "
        "Haus. Was darin fehlt, wird auf der nächsten Seite gefragt."
    )
    template_name = "workflows/takeover/upload.html"
    form_class = UploadForm
    submit_label = "Tabelle lesen"
    atomic = False

    def crumbs(self) -> Iterable[Link]:
        yield Link("Importe", reverse("core:imports"))

    def has_tariff(self) -> bool:
        return visible(Tariff.objects.all(), self.user).exists()

    def perform(self, form: UploadForm) -> str:
        file, importer = form.cleaned_data["file"], registered()[ContractImporter.key]
        record = uploads.upload(importer, file.name, file.chunks(), actor=self.user)
        return _url("move-in-sheet", record)


class Sheet(PreviewPage):
    right = Right.CUSTOMERS
    template_name = "workflows/takeover/sheet.html"

    def get_title(self) -> str:
        return "Umstieg: So wurde Ihre Tabelle verstanden"

    def get_intro(self) -> str:
        return str(self.object.filename)

    def get_form(self) -> Any:
        form = super().get_form()
        form.fields.pop("update", None)  # Correcting wants the ordinary import's dry run.
        return form

    def result_url(self) -> str:
        return _url("move-in-bills", self.object)

    def perform(self, form: ChoicesForm) -> str:
        choices = form.choices()
        preview = self.preview_with(choices)
        if self.request.POST.get("step") != "import":
            uploads.choose(self.object, choices)
        elif preview.problem or preview.is_open:
            uploads.choose(self.object, choices)
            messages.warning(self.request, "Es ist noch etwas offen. Bitte sehen Sie unten nach.")
        else:
            uploads.start(self.object, choices, dry_run=False, actor=self.user, task=move_in)
            return self.result_url()
        return self.request.path


class Bills(RecordPage):
    """The drafts beside the old amounts. Its buttons issue them, or calculate them again."""

    right = Right.CUSTOMERS
    template_name = "workflows/takeover/bills.html"

    def get_title(self) -> str:
        return "Umstieg: Ihre ersten Rechnungen"

    @cached_property
    def run(self) -> BillingRun | None:
        runs = visible(BillingRun.objects.select_related("job"), self.user)
        return runs.filter(pk=self.object.billing_run_id or 0).first()

    def is_at_work(self) -> bool:
        jobs = (self.object.job, self.run and self.run.job)
        return any(job and job.is_open for job in jobs)

    def actions(self) -> Iterable[Link]:
        if self.object.journal and not self.is_at_work():
            yield Link("Import zurücknehmen", _url("import-take-back", self.object))
        if self.object.state == Import.State.PARTIAL and self.can_start():
            yield Link("Fehler berichtigen", _url("move-in-sheet", self.object))
        if self.run:
            yield Link("Zum Abrechnungslauf", self.run.get_absolute_url())

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        record: Import = self.object
        if self.is_at_work():
            percent = storage.ProgressFile(record).percent() if record.is_running else None
            return self.render_to_response(self.get_context_data(at_work=True, percent=percent))
        if "HX-Request" in request.headers:
            return HttpResponseClientRefresh()
        if not (record.result and record.result.saved):
            if not self.can_start():
                return redirect(record)
            if record.job and record.state == Import.State.RUNNING:
                messages.error(request, f"Der Import wurde abgebrochen. {record.job.message}")
            return redirect(_url("move-in-sheet", record))
        result = record.result
        context = self.get_context_data(
            result=result, skipped=_by_cause([*result.errors, *result.skipped])
        )
        return self.render_to_response(context | (self._bills(self.run) if self.run else {}))

    def _bills(self, run: BillingRun) -> dict[str, Any]:
        drafts = run.invoices.drafts()
        ready = drafts.filter(hold_reason="")
        stuck = Q(state__in=(Outcome.State.BLOCKED, Outcome.State.FAILED))
        counts = run.outcomes.aggregate(due=Count("pk"), stuck=Count("pk", filter=stuck))
        return {
            "run": run,
            "lines": first_bills.lines_of(run),
            "is_cut": counts["due"] > first_bills.MOST_SHOWN,
            "tally": tally(run.invoices.all()),
            "ready": ready.count(),
            "ready_gross": total(ready, "gross"),
            "waiting": counts["stuck"] + drafts.exclude(hold_reason="").count(),
            "warnings": run.warnings.select_related("network"),
            "agreed": agreed.plans_in(run).filter(keep=False).count(),
        }

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        run = self.run
        if not self.user.may(Right.BILLING):
            raise PermissionDenied
        if run is None or self.is_at_work():
            return redirect(request.path)
        if request.POST.get("step") != "issue":
            run_tasks.start(run_tasks.calculate, run, actor=self.user)
            return redirect(request.path)
        run_tasks.start(run_tasks.issue, run, actor=self.user)
        if self.object.state == Import.State.DONE:
            storage.remove(self.object)
        return redirect(run)


class TakeBack(RecordPage, ActionPage):
    template_name = "workflows/takeover/take_back.html"
    submit_label = "Import zurücknehmen"
    dangerous = True
    atomic = False

    def get_title(self) -> str:
        return "Import zurücknehmen"

    def get_intro(self) -> str:
        return str(self.object)

    def crumbs(self) -> Iterable[Link]:
        yield from super().crumbs()
        yield Link(self.object.filename, self.object.get_absolute_url())

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        self.check_right()
        return super().dispatch(request, *args, **kwargs)

    @cached_property
    def undoing(self) -> taking_back.Undoing:
        return taking_back.Undoing(self.object)

    @cached_property
    def obstacles(self) -> list[str]:
        reason = taking_back.why_not(self.object)
        return [reason] if reason else self.undoing.obstacles()

    def consequences(self) -> list[str]:
        return list(self.undoing.consequences())

    def perform(self, form: Any) -> str:
        record: Import = self.object
        taking_back.take_back(record, today=self.today, actor=self.user)
        messages.success(self.request, "Der Import ist zurückgenommen.")
        if record.importer == ContractImporter.key and storage.exists(record):
            return _url("move-in-sheet", record)
        return reverse("core:imports")
