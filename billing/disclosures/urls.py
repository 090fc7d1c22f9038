from django.urls import path

from billing.disclosures import views

urlpatterns = [
    path("vergleichsverbrauch/<int:pk>/", views.EditAverage.as_view(), name="average-use-edit"),
    path("netze/<int:pk>/vergleich/neu/", views.NewAverage.as_view(), name="average-use-new"),
    path(
        "netze/<int:pk>/vergleich/ermitteln/",
        views.DeriveAverages.as_view(),
        name="average-use-derive",
    ),
]
