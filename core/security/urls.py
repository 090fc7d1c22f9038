from django.urls import path

from core.security import views

urlpatterns = [
    path("anmelden/code/", views.GiveCode.as_view(), name="code"),
    path("zweiter-faktor/", views.Overview.as_view(), name="second-factor"),
    path("zweiter-faktor/einrichten/", views.SetUp.as_view(), name="second-factor-new"),
    path("zweiter-faktor/codes/", views.RenewCodes.as_view(), name="recovery-codes"),
    path("zweiter-faktor/entfernen/", views.Remove.as_view(), name="second-factor-remove"),
]
