from django.urls import path

from customers.mandates import views

urlpatterns = [
    path("mandate/", views.MandateList.as_view(), name="mandates"),
    path("mandate/<int:pk>/", views.MandatePage.as_view(), name="mandate"),
    path("mandate/<int:pk>/konto/", views.ChangeAccount.as_view(), name="mandate-edit"),
    path("mandate/<int:pk>/vertraege/", views.ChooseContracts.as_view(), name="mandate-contracts"),
    path("mandate/<int:pk>/beenden/", views.Revoke.as_view(), name="mandate-revoke"),
    path("mandate/<int:pk>/ruecknahme/", views.Reinstate.as_view(), name="mandate-reinstate"),
    path("mandate/<int:pk>/anhalten/", views.Suspend.as_view(), name="mandate-suspend"),
    path("mandate/<int:pk>/fortsetzen/", views.Resume.as_view(), name="mandate-resume"),
    path("mandate/<int:pk>/formular/", views.MandatePdf.as_view(), name="mandate-pdf"),
    path("kunden/<int:pk>/mandat/", views.NewMandatePage.as_view(), name="mandate-new"),
    path("kunden/<int:pk>/mandatsformular/", views.BlankMandatePdf.as_view(), name="mandate-blank"),
]
