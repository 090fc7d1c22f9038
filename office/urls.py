from django.urls import URLPattern, URLResolver, include, path

from office.checklist import mail
from office.checklist import views as checklist
from office.features.views import FeaturesPage
from office.views import search, start, users

app_name = "office"
urlpatterns: list[URLPattern | URLResolver] = [
    path("", start.WorkList.as_view(), name="start"),
    path("einrichtung/", checklist.ChecklistPage.as_view(), name="checklist"),
    path("einrichtung/mailserver/", mail.MailServerPage.as_view(), name="mail-server"),
    path(
        "einrichtung/mailserver/entfernen/",
        mail.RemoveMailServer.as_view(),
        name="mail-server-remove",
    ),
    path("funktionen/", FeaturesPage.as_view(), name="features"),
    path("suche/", search.Search.as_view(), name="search"),
    path("beispiele/", start.LoadExamples.as_view(), name="examples"),
    path("", include("office.maintenance.urls")),
    path("benutzer/", users.UserList.as_view(), name="users"),
    path("benutzer/neu/", users.EditUser.as_view(), name="user-new"),
    path("benutzer/<int:pk>/", users.EditUser.as_view(), name="user-edit"),
    path("benutzer/zweiter-faktor/", users.RequireFactor.as_view(), name="factor-require"),
    path("benutzer/<int:pk>/zweiter-faktor/", users.ResetFactor.as_view(), name="factor-reset"),
    path("", include("office.api.urls")),
]
