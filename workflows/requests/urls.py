from django.urls import include, path

from workflows.requests import carrying_out, taking, views

_of_a_request = [
    path("", views.RequestPage.as_view(), name="request"),
    path("antwort/", views.Answer.as_view(), name="request-answer"),
    path("zustaendig/", taking.Assign.as_view(), name="request-assign"),
    path("vertrag/", views.Match.as_view(), name="request-match"),
    path("kuendigung/", carrying_out.RecordNotice.as_view(), name="request-notice"),
    path("widerruf/", carrying_out.RecordWithdrawal.as_view(), name="request-withdrawal"),
    path("leistung/", carrying_out.LowerCapacity.as_view(), name="request-capacity"),
    path("nachtrag/", carrying_out.Amend.as_view(), name="request-amendment"),
    path("kundenwechsel/", carrying_out.HandOver.as_view(), name="request-move"),
    path("abschlag/", carrying_out.SetInstalment.as_view(), name="request-instalment"),
]

urlpatterns = [
    path("anliegen/", views.RequestList.as_view(), name="requests"),
    path("anliegen/neu/", taking.NewRequestPage.as_view(), name="request-new"),
    path("kunden/<int:pk>/anliegen/", taking.CustomersRequest.as_view(), name="customer-request"),
    path("kunden/<int:pk>/notiz/", taking.CustomersNote.as_view(), name="customer-note"),
    path("anliegen/<int:pk>/", include(_of_a_request)),
]
