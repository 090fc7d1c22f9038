from django.urls import path

from workflows.privacy import views

urlpatterns = [
    path("kunden/<int:pk>/auskunft/", views.Export.as_view(), name="customer-export"),
    path("kunden/<int:pk>/loeschen/", views.Erase.as_view(), name="customer-erase"),
    path("loeschungen/", views.ErasureList.as_view(), name="erasures"),
    path("loeschungen/<int:pk>/", views.ErasurePage.as_view(), name="erasure"),
    path("loeschungen/<int:pk>/abschliessen/", views.Complete.as_view(), name="erasure-complete"),
]
