from django.urls import URLPattern, URLResolver, path

from billing.one_offs import views

urlpatterns: list[URLPattern | URLResolver] = [
    path("einmalposten/", views.OneOffList.as_view(), name="one-offs"),
    path("einmalposten/neu/", views.EditLine.as_view(), name="one-off-new"),
    path("einmalposten/<int:pk>/", views.EditLine.as_view(), name="one-off-edit"),
    path("einmalposten/<int:pk>/loeschen/", views.DeleteLine.as_view(), name="one-off-delete"),
    path(
        "vertraege/<int:pk>/einzelrechnung/", views.InvoiceLines.as_view(), name="one-off-invoice"
    ),
]
