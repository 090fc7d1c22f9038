from django.urls import path

from workflows.figures import views

urlpatterns = [
    path("kennzahlen/", views.Figures.as_view(), name="figures"),
    path("kennzahlen/berechnen/", views.Count.as_view(), name="figures-count"),
]
