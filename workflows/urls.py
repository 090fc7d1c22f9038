from django.urls import URLPattern, URLResolver, include, path

app_name = "workflows"
urlpatterns: list[URLPattern | URLResolver] = [
    path("", include("workflows.customer_change.urls")),
    path("", include("workflows.estates.urls")),
    path("", include("workflows.figures.urls")),
    path("", include("workflows.letters.urls")),
    path("", include("workflows.metering.urls")),
    path("", include("workflows.privacy.urls")),
    path("", include("workflows.takeover.urls")),
    path("", include("workflows.quick_start.urls")),
    path("", include("workflows.requests.urls")),
    path("", include("workflows.interruptions.urls")),
    path("", include("workflows.faults.urls")),
]
