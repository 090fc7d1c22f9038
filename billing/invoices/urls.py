from django.urls import URLPattern, URLResolver, path

from billing.invoices import views

_ACTIONS = {
    "ausstellen": ("issue", views.IssueInvoice),
    "neu-berechnen": ("recalculate", views.RecalculateInvoice),
    "verwerfen": ("discard", views.DiscardInvoice),
    "stornieren": ("cancel", views.CancelInvoice),
    "neu-abrechnen": ("rebill", views.RebillInvoice),
}

urlpatterns: list[URLPattern | URLResolver] = [
    path("rechnungen/", views.InvoiceList.as_view(), name="invoices"),
    path("rechnungen/<int:pk>/", views.InvoicePage.as_view(), name="invoice"),
    *(
        path(f"rechnungen/<int:pk>/{word}/", page.as_view(), name=f"invoice-{name}")
        for word, (name, page) in _ACTIONS.items()
    ),
]
