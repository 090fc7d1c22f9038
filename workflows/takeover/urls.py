from django.urls import path

from workflows.takeover import views

urlpatterns = [
    path("importe/umstieg/", views.Upload.as_view(), name="move-in"),
    path("importe/umstieg/<int:pk>/", views.Sheet.as_view(), name="move-in-sheet"),
    path("importe/umstieg/<int:pk>/rechnungen/", views.Bills.as_view(), name="move-in-bills"),
    path("importe/<int:pk>/zuruecknehmen/", views.TakeBack.as_view(), name="import-take-back"),
]
