from django.urls import URLPattern, URLResolver, path

from billing.repricing.views import RebillPrice
from billing.runs import agreed_views, contract_views, views

urlpatterns: list[URLPattern | URLResolver] = [
    path("abrechnung/", views.RunList.as_view(), name="runs"),
    path("abrechnung/neu/", views.NewRun.as_view(), name="run-new"),
    path(
        "abrechnung/schlussrechnungen/", contract_views.DueFinalBills.as_view(), name="final-bills"
    ),
    path("abrechnung/<int:pk>/", views.RunPage.as_view(), name="run"),
    path("abrechnung/<int:pk>/erneut/", views.RepeatRun.as_view(), name="run-again"),
    path("abrechnung/<int:pk>/ausstellen/", views.IssueRun.as_view(), name="run-issue"),
    path("abrechnung/<int:pk>/drucken/", views.PrintRun.as_view(), name="run-print"),
    path("abrechnung/<int:pk>/schaetzen/", views.EstimateRun.as_view(), name="run-estimate"),
    path("abrechnung/<int:pk>/verwerfen/", views.DiscardRun.as_view(), name="run-discard"),
    path(
        "vertraege/<int:pk>/abrechnen/", contract_views.BillContract.as_view(), name="contract-bill"
    ),
    path("abrechnung/<int:pk>/abschlaege/", agreed_views.AgreedList.as_view(), name="run-agreed"),
    path(
        "abrechnung/<int:pk>/abschlaege/beibehalten/",
        agreed_views.KeepAll.as_view(),
        name="run-keep",
    ),
    path("abschlaege/<int:pk>/beibehalten/", agreed_views.KeepPlan.as_view(), name="plan-keep"),
    path("preise/<int:pk>/neu-abrechnen/", RebillPrice.as_view(), name="price-rebill"),
]
