from django.urls import URLPattern, URLResolver, include, path

app_name = "payments"
urlpatterns: list[URLPattern | URLResolver] = [
    path("", include("payments.debits.urls")),
    path("", include("payments.refunds.urls")),
    path("", include("payments.statements.urls")),
    path("", include("payments.dunning.urls")),
    path("", include("payments.bookkeeping.urls")),
]
