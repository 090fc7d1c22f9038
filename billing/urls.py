from django.urls import URLPattern, URLResolver, include, path

app_name = "billing"
urlpatterns: list[URLPattern | URLResolver] = [
    path("", include("billing.documents.urls")),
    path("", include("billing.disclosures.urls")),
    path("", include("billing.account.urls")),
    path("", include("billing.instalments.urls")),
]
