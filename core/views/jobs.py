from collections.abc import Iterable
from typing import Any

from django.contrib import messages
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django_filters import FilterSet
from django_htmx.http import HttpResponseClientRedirect, HttpResponseClientRefresh

from core import audit
from core.jobs.runner import retry
from core.models import Job, User
from core.pages import ActionPage, BadgeColumn, Column, Link, ListPage, Page, Table
from core.rights import Right


def jobs_of(user: User) -> QuerySet[Job]:
    """A job names no supplier, so a user limited to some sees only their own jobs."""
    jobs = Job.objects.select_related("created_by")
    return jobs if user.sees_all_suppliers else jobs.filter(created_by=user)


def unmended(jobs: QuerySet[Job]) -> QuerySet[Job]:
    """Those that have failed, unless staff have dismissed them or the same work was done since."""
    done = Job.objects.filter(
        state=Job.State.DONE,
        task=OuterRef("task"),
        arguments=OuterRef("arguments"),
        pk__gt=OuterRef("pk"),
    )
    return jobs.filter(~Exists(done), state=Job.State.FAILED, dismissed=False)


class _JobTable(Table):
    title = Column(linkify=True)
    state = BadgeColumn(
        tones={Job.State.RUNNING: "info", Job.State.DONE: "good", Job.State.FAILED: "bad"}
    )
    created_at = Column()
    created_by = Column(default="automatisch")
    message = Column(orderable=False)


class _JobFilter(FilterSet):
    class Meta:
        model = Job
        fields = ["state"]


class JobList(ListPage):
    title = "Hintergrundprozesse"
    intro = "Längere Arbeiten laufen im Hintergrund weiter, auch wenn Sie die Seite schließen."
    table_class = _JobTable
    filterset_class = _JobFilter
    search_fields = ["title"]
    empty_text = "Noch kein Hintergrundprozess. Importe und Abrechnungsläufe erscheinen hier."

    def get_queryset(self) -> QuerySet[Job]:
        jobs = jobs_of(self.user)
        return unmended(jobs) if self.request.GET.get("offen") else jobs

    def actions(self) -> Iterable[Link]:
        if self.request.GET.get("offen"):
            yield Link("Zur Kenntnis nehmen", reverse("core:jobs-dismiss"))


class JobPage(Page):
    right = Right.VIEW
    template_name = "core/job.html"

    def get_queryset(self) -> QuerySet[Job]:
        return jobs_of(self.user)

    def get_title(self) -> str:
        return str(self.object)

    def crumbs(self) -> Iterable[Link]:
        yield Link("Hintergrundprozesse", reverse("core:jobs"))

    def actions(self) -> Iterable[Link]:
        if self.object.result_url:
            yield Link("Zum Ergebnis", self.object.result_url, primary=True)
        if self.object.state == Job.State.FAILED:
            yield Link("Wiederholen", reverse("core:job-retry", args=[self.object.pk]))

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        job = self.object
        if "HX-Request" in request.headers and not job.is_open:
            if job.result_url:
                if job.message:
                    messages.info(request, job.message)
                return HttpResponseClientRedirect(job.result_url)
            return HttpResponseClientRefresh()
        return super().get(request, *args, **kwargs)


class DismissJobs(ActionPage):
    right = Right.NOTES
    title = submit_label = "Zur Kenntnis nehmen"
    intro = (
        "Die fehlgeschlagenen Hintergrundprozesse verschwinden von der Arbeitsliste. Ihre "
        "Arbeit bleibt ungetan, bis jemand sie wiederholt."
    )

    def crumbs(self) -> Iterable[Link]:
        yield Link("Hintergrundprozesse", reverse("core:jobs"))

    def perform(self, form: Any) -> str:
        failed = list(unmended(jobs_of(self.user)))
        Job.objects.filter(pk__in=[job.pk for job in failed]).update(dismissed=True)
        audit.record_many(self.user, [(job, "Fehlschlag zur Kenntnis genommen") for job in failed])
        return "core:jobs"


class RetryJob(ActionPage):
    right = Right.NOTES
    title = "Hintergrundprozess wiederholen"
    intro = "Was der Hintergrundprozess schon erledigt hat, wird nicht noch einmal gebucht."
    submit_label = "Wiederholen"

    def get_queryset(self) -> QuerySet[Job]:
        """Repeating a job takes its starter's rights, so it is theirs or an admin's to do."""
        jobs = jobs_of(self.user)
        return jobs if self.user.may(Right.SETTINGS) else jobs.filter(created_by=self.user)

    def perform(self, form: Any) -> Job:
        job: Job = self.object
        retry(job)
        return job
