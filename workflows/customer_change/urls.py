from django.urls import path

from workflows.customer_change.views import ChangeCustomer

urlpatterns = [
    path("vertraege/<int:pk>/kundenwechsel/", ChangeCustomer.as_view(), name="customer-change"),
]
