from django.urls import path

from billing.takeover.views import RunComparison

urlpatterns = [
    path("abrechnung/<int:pk>/vergleich/", RunComparison.as_view(), name="run-comparison"),
]
