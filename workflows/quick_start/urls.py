from django.urls import path

from workflows.quick_start import views

urlpatterns = [
    path("schnellstart/", views.QuickStart.as_view(), name="quick-start"),
    path("schnellstart/kunden/", views.Choice.as_view(), name="quick-choice"),
    path("vertraege/bestehendes-haus/", views.NewHouse.as_view(), name="quick-house"),
]
