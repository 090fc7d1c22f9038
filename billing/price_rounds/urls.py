from django.urls import include, path

from billing.price_rounds import views

_steps = [
    path("mitteilen/", views.AnnounceRound.as_view(), name="price-round"),
    path("abschliessen/", views.CloseRound.as_view(), name="price-round-close"),
    path("drucken/", views.PrintRound.as_view(), name="price-round-print"),
]
urlpatterns = [path("tarife/<int:pk>/preisrunde/", include(_steps))]
