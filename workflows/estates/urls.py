from django.urls import include, path

from workflows.estates import insolvency_views, views

_of_an_insolvency = [
    path("bearbeiten/", insolvency_views.CorrectInsolvency.as_view(), name="insolvency-edit"),
    path("anmeldung/", insolvency_views.RecordFiling.as_view(), name="insolvency-file"),
    path("ende/", insolvency_views.EndInsolvency.as_view(), name="insolvency-end"),
    path("zuruecknehmen/", insolvency_views.RevokeInsolvency.as_view(), name="insolvency-revoke"),
]

urlpatterns = [
    path("kunden/<int:pk>/anschrift/", views.SettleAddress.as_view(), name="address"),
    path("kunden/<int:pk>/todesfall/", views.RecordDeath.as_view(), name="death-new"),
    path("todesfaelle/<int:pk>/bearbeiten/", views.CorrectDeath.as_view(), name="death-edit"),
    path("todesfaelle/<int:pk>/erben/", views.NameHeirs.as_view(), name="heirs"),
    path("todesfaelle/<int:pk>/zuruecknehmen/", views.RevokeDeath.as_view(), name="death-revoke"),
    path(
        "kunden/<int:pk>/insolvenz/",
        insolvency_views.RecordInsolvency.as_view(),
        name="insolvency-new",
    ),
    path("insolvenzen/<int:pk>/", include(_of_an_insolvency)),
    path("vermoegen/<int:pk>/", views.EstatePage.as_view(), name="estate"),
]
