from django.urls import path

from billing.instalments import skip_views, views

urlpatterns = [
    path("abschlaege/", views.PlanList.as_view(), name="plans"),
    path("abschlaege/buchen/", views.BookDue.as_view(), name="plans-book"),
    path("abschlaege/anpassen/", views.Adjust.as_view(), name="plans-adjust"),
    path("abschlaege/ohne-plan/", views.UnplannedList.as_view(), name="plans-missing"),
    path("abschlaege/ohne-plan/festsetzen/", views.FillPlans.as_view(), name="plans-fill"),
    path("abschlaege/ausgesetzt/", skip_views.SkipList.as_view(), name="skips"),
    path("abschlaege/ausgesetzt/neu/", skip_views.SkipForMany.as_view(), name="skip-new"),
    path("abschlaege/ausgesetzt/<int:pk>/", skip_views.SkipPage.as_view(), name="skip"),
    path(
        "abschlaege/ausgesetzt/<int:pk>/zuruecknehmen/",
        skip_views.RevokeSkip.as_view(),
        name="skip-revoke",
    ),
    path("konten/<int:pk>/abschlag/aussetzen/", skip_views.SkipForOne.as_view(), name="plan-skip"),
    path("abschlaege/<int:pk>/", views.PlanPage.as_view(), name="plan"),
    path("abschlaege/<int:pk>/senden/", views.SendPlan.as_view(), name="plan-send"),
    path("konten/<int:pk>/abschlag/", views.SetPlan.as_view(), name="plan-new"),
    path("versorger/<int:pk>/abschlaege/", views.EditRules.as_view(), name="instalment-rules"),
]
