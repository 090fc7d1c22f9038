from django.urls import URLPattern, URLResolver, include, path

app_name = "portal"
urlpatterns: list[URLPattern | URLResolver] = [
    path("", include("portal.public.urls")),
    path("", include("portal.accounts.urls")),
    path("portal/", include("portal.insight.urls")),
    path("portal/", include("portal.service.urls")),
]
