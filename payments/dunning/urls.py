from django.urls import path

from payments.dunning.views import arrears, runs, suspensions

urlpatterns = [
    path("mahnwesen/", runs.RunList.as_view(), name="dunning-runs"),
    path("mahnwesen/vorschlag/", runs.Propose.as_view(), name="dunning-propose"),
    path("mahnwesen/<int:pk>/", runs.RunPage.as_view(), name="dunning-run"),
    path("mahnwesen/<int:pk>/freigeben/", runs.Approve.as_view(), name="dunning-approve"),
    path("mahnwesen/<int:pk>/verwerfen/", runs.Discard.as_view(), name="dunning-discard"),
    path("mahnwesen/auswahl/<int:pk>/", runs.Select.as_view(), name="dunning-select"),
    path("mahnwesen/mahnsperren/", arrears.HoldList.as_view(), name="holds"),
    path("mahnwesen/mahnsperren/<int:pk>/", arrears.HoldPage.as_view(), name="hold"),
    path("mahnwesen/mahnsperren/<int:pk>/aufheben/", arrears.LiftHold.as_view(), name="hold-lift"),
    path("mahnwesen/androhungen/", suspensions.WarningList.as_view(), name="warnings"),
    path("mahnwesen/sperren/", suspensions.SuspensionList.as_view(), name="suspensions"),
    path("mahnwesen/sperren/<int:pk>/", suspensions.SuspensionPage.as_view(), name="suspension"),
    path(
        "mahnwesen/sperren/<int:pk>/ausgefuehrt/",
        suspensions.CarryOut.as_view(),
        name="suspension-done",
    ),
    path("mahnwesen/sperren/<int:pk>/beenden/", suspensions.End.as_view(), name="suspension-end"),
    path("konten/<int:pk>/einwand/", arrears.RecordDispute.as_view(), name="dispute"),
    path("konten/<int:pk>/ratenplan/", arrears.AgreePaymentPlan.as_view(), name="payment-plan"),
    path("konten/<int:pk>/zinsen/", arrears.ChargeInterest.as_view(), name="interest"),
    path("konten/<int:pk>/vertragsstrafe/", arrears.ChargePenalty.as_view(), name="penalty"),
    path("konten/<int:pk>/sperre/", suspensions.Order.as_view(), name="suspension-order"),
    path("versorger/<int:pk>/mahnregeln/", runs.EditRules.as_view(), name="dunning-rules"),
]
