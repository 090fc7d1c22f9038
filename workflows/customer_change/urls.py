from django.urls import path

from workflows.customer_change.views import ChangeCustomer, CorrectChange

urlpatterns = [
    path("vertraege/<int:pk>/kundenwechsel/", ChangeCustomer.as_view(), name="customer-change"),
    path(
        "vertraege/ereignisse/<int:pk>/berichtigen/",
        CorrectChange.as_view(),
        name="customer-change-correct",
    ),
]
