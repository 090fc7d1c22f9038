from django.urls import path

from billing.documents import views

urlpatterns = [
    path("rechnungen/<int:pk>/pdf/", views.pdf, name="invoice-pdf"),
    path("rechnungen/<int:pk>/xml/", views.xml, name="invoice-xml"),
    path("rechnungen/ohne-datei/", views.FailureList.as_view(), name="invoice-files"),
    path(
        "rechnungen/ohne-datei/erneut/", views.RetryFailures.as_view(), name="invoice-files-retry"
    ),
]
