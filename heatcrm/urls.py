from django.contrib import admin
from django.urls import include, path

handler500 = "core.outages.server_error"

urlpatterns = [
    path("", include("office.urls")),
    path("", include("core.urls")),
    path("", include("networks.urls")),
    path("", include("customers.urls")),
    path("", include("tariffs.urls")),
    path("", include("meters.urls")),
    path("", include("contracts.urls")),
    path("", include("billing.urls")),
    path("", include("payments.urls")),
    path("", include("commissioning.urls")),
    path("", include("workflows.urls")),
    path("", include("portal.urls")),
    path("admin/", admin.site.urls),
]
