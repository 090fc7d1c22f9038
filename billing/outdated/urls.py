from django.urls import URLPattern, URLResolver, path

from billing.outdated import views

urlpatterns: list[URLPattern | URLResolver] = [
    path("rechnungen/ueberholt/", views.OutdatedList.as_view(), name="outdated"),
    path("rechnungen/ueberholt/neu-abrechnen/", views.RedoAll.as_view(), name="outdated-redo"),
    path("rechnungen/ueberholt/belassen/", views.DismissAll.as_view(), name="outdated-dismiss"),
    path("rechnungen/<int:pk>/ersetzen/", views.RedoInvoice.as_view(), name="invoice-redo"),
    path("rechnungen/<int:pk>/belassen/", views.DismissInvoice.as_view(), name="invoice-dismiss"),
]
