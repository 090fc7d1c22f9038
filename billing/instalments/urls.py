from django.urls import path

from billing.instalments import views

urlpatterns = [
    path("abschlaege/", views.PlanList.as_view(), name="plans"),
    path("abschlaege/buchen/", views.BookDue.as_view(), name="plans-book"),
    path("abschlaege/anpassen/", views.Adjust.as_view(), name="plans-adjust"),
    path("abschlaege/ohne-plan/", views.UnplannedList.as_view(), name="plans-missing"),
    path("abschlaege/ohne-plan/festsetzen/", views.FillPlans.as_view(), name="plans-fill"),
    path("abschlaege/<int:pk>/", views.PlanPage.as_view(), name="plan"),
    path("abschlaege/<int:pk>/senden/", views.SendPlan.as_view(), name="plan-send"),
    path("konten/<int:pk>/abschlag/", views.SetPlan.as_view(), name="plan-new"),
    path("versorger/<int:pk>/abschlaege/", views.EditRules.as_view(), name="instalment-rules"),
]
