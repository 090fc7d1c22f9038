from django.urls import URLPattern, URLResolver, include, path

from core.views import accounts, attachments, audit, jobs, lookup

app_name = "core"
urlpatterns: list[URLPattern | URLResolver] = [
    path("anmelden/", accounts.Login.as_view(), name="login"),
    path("abmelden/", accounts.Logout.as_view(), name="logout"),
    path("passwort/", accounts.ChangePassword.as_view(), name="password"),
    path("", include("core.security.urls")),
    path("auftraege/", jobs.JobList.as_view(), name="jobs"),
    path("auftraege/zur-kenntnis/", jobs.DismissJobs.as_view(), name="jobs-dismiss"),
    path("auftraege/<int:pk>/", jobs.JobPage.as_view(), name="job"),
    path("auftraege/<int:pk>/wiederholen/", jobs.RetryJob.as_view(), name="job-retry"),
    path("dokumente/<int:pk>/", attachments.download, name="document"),
    path(
        "dokumente/neu/<int:owner_type>/<int:pk>/",
        attachments.NewDocument.as_view(),
        name="document-new",
    ),
    path("notizen/neu/<int:owner_type>/<int:pk>/", attachments.NewNote.as_view(), name="note-new"),
    path("importe/", include("core.imports.urls")),
    path("postausgang/", include("core.outbox.urls")),
    path("protokoll/", audit.AuditList.as_view(), name="audit"),
    path("vorschlaege/", lookup.suggestions, name="suggestions"),
]
