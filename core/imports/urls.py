from django.urls import path

from core.imports import views

urlpatterns = [
    path("", views.Overview.as_view(), name="imports"),
    path("neu/<slug:key>/", views.Upload.as_view(), name="import-upload"),
    path("neu/<slug:key>/vorlage/", views.BlankTable.as_view(), name="import-template"),
    path("<int:pk>/", views.ResultPage.as_view(), name="import"),
    path("<int:pk>/vorschau/", views.PreviewPage.as_view(), name="import-preview"),
    path("<int:pk>/starten/", views.Start.as_view(), name="import-start"),
    path("<int:pk>/fehlerliste/", views.ErrorList.as_view(), name="import-errors"),
]
