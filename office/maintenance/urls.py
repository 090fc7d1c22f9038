from django.urls import URLPattern, URLResolver, path

from office.maintenance import views

urlpatterns: list[URLPattern | URLResolver] = [
    path("health/", views.health_status, name="health"),
    path("einrichten/", views.first_start_page, name="first-start"),
    path("betrieb/", views.Overview.as_view(), name="maintenance"),
    path("betrieb/pruefen/", views.Verify.as_view(), name="verify"),
    path("betrieb/sicherung/", views.DownloadBackup.as_view(), name="backup"),
]
