from django.urls import include, path

from portal.insight import figures, overview, papers

_of_a_contract = [
    path("", overview.ContractOverview.as_view(), name="contract"),
    path("preise/", figures.Prices.as_view(), name="prices"),
    path("verbrauch/", figures.Usage.as_view(), name="usage"),
    path("verbrauch/csv/", figures.UsageFile.as_view(), name="usage-csv"),
    path("prognose/", figures.Forecast.as_view(), name="forecast"),
    path("rechnungen/", papers.Invoices.as_view(), name="contract-invoices"),
    path("schreiben/", papers.Letters.as_view(), name="contract-letters"),
    path("konto/", papers.Account.as_view(), name="account"),
    path("konto/pdf/", papers.AccountPdf.as_view(), name="account-pdf"),
]

urlpatterns = [
    path("", overview.Home.as_view(), name="home"),
    path("vertraege/<int:pk>/", include(_of_a_contract)),
    path("rechnungen/", papers.Invoices.as_view(), name="invoices"),
    path("rechnungen/<int:pk>/pdf/", papers.InvoicePdf.as_view(), name="invoice-pdf"),
    path("rechnungen/<int:pk>/xml/", papers.InvoiceXml.as_view(), name="invoice-xml"),
    path("schreiben/", papers.Letters.as_view(), name="letters"),
    path("schreiben/<int:pk>/", papers.DocumentFile.as_view(), name="document"),
]
