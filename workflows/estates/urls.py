from django.urls import path

from workflows.estates import views

urlpatterns = [
    path("kunden/<int:pk>/anschrift/", views.SettleAddress.as_view(), name="address"),
    path("kunden/<int:pk>/todesfall/", views.RecordDeath.as_view(), name="death-new"),
    path("todesfaelle/<int:pk>/bearbeiten/", views.CorrectDeath.as_view(), name="death-edit"),
    path("todesfaelle/<int:pk>/erben/", views.NameHeirs.as_view(), name="heirs"),
    path("todesfaelle/<int:pk>/zuruecknehmen/", views.RevokeDeath.as_view(), name="death-revoke"),
    path("vermoegen/<int:pk>/", views.EstatePage.as_view(), name="estate"),
]
