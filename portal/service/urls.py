from django.urls import include, path

from portal.service import changes, requests

_of_a_contract = [
    path("zaehlerstand/", changes.ReportReading.as_view(), name="reading"),
    path("abschlag/", changes.ChangeInstalment.as_view(), name="instalment"),
    path("abschlag/antrag/", requests.AskForInstalment.as_view(), name="instalment-request"),
    path("lastschrift/", changes.GiveMandate.as_view(), name="mandate"),
    path("lastschrift/widerruf/", changes.RevokeMandate.as_view(), name="mandate-revoke"),
    path("leistung/", requests.AskForCapacity.as_view(), name="capacity"),
    path("auszug/", requests.ReportMove.as_view(), name="move"),
    path("kuendigung/", requests.PrepareNotice.as_view(), name="notice"),
    path("nachricht/", requests.ContractMessage.as_view(), name="message"),
    path("stoerung/", requests.ReportFault.as_view(), name="fault"),
]

urlpatterns = [
    path("vertraege/<int:pk>/", include(_of_a_contract)),
    path("kunden/<int:pk>/", changes.ChangeContact.as_view(), name="contact"),
    path("kunden/<int:pk>/nachricht/", requests.CustomerMessage.as_view(), name="customer-message"),
    path("anliegen/", requests.Requests.as_view(), name="requests"),
    path("anliegen/<int:pk>/", requests.RequestPage.as_view(), name="request"),
    path("anliegen/<int:pk>/zurueckziehen/", requests.Retract.as_view(), name="request-retract"),
]
