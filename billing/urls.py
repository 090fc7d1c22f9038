from django.urls import URLPattern, URLResolver, include, path

app_name = "billing"
urlpatterns: list[URLPattern | URLResolver] = [
    path("", include("billing.invoices.urls")),
    path("", include("billing.outdated.urls")),
    path("", include("billing.price_rounds.urls")),
    path("", include("billing.runs.urls")),
    path("", include("billing.takeover.urls")),
    path("", include("billing.trials.urls")),
    path("", include("billing.one_offs.urls")),
    path("", include("billing.documents.urls")),
    path("", include("billing.disclosures.urls")),
    path("", include("billing.account.urls")),
    path("", include("billing.instalments.urls")),
]
