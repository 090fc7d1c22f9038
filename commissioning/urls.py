from django.urls import URLPattern, URLResolver, include, path

from commissioning.views import case, lists, offer, protocol, public, rulebooks, sheets, steps

_CASE = [
    path("", case.CasePage.as_view(), name="case"),
    path("formulare/<slug:slug>/", sheets.EnterSheet.as_view(), name="sheet"),
    path("formulare/<slug:slug>/zurueckgeben/", steps.SendBack.as_view(), name="send-back"),
    path("tab-vorschau/", sheets.DesignCheck.as_view(), name="design-check"),
    path("pruefen/", steps.Review.as_view(), name="review"),
    path("tab-pruefung/", steps.Check.as_view(), name="check"),
    path("angebot/", offer.MakeOffer.as_view(), name="offer"),
    path("auftrag/", steps.RecordOrder.as_view(), name="contract"),
    path("raum/", steps.AcceptRoom.as_view(), name="room"),
    path("fertig/", steps.FinishConstruction.as_view(), name="construction"),
    path("schritt/", steps.ConfirmOwnStep.as_view(), name="own-step"),
    path("termin/", steps.Schedule.as_view(), name="appointment"),
    path("stilllegung/", steps.ShutDown.as_view(), name="shutdown"),
    path("abrechnen/", steps.BillCosts.as_view(), name="bill"),
    path("link/", steps.NewLink.as_view(), name="link-new"),
    path("abbrechen/", steps.GiveUp.as_view(), name="give-up"),
    path("loeschen/", steps.DeleteDraft.as_view(), name="delete"),
]

_OFFICE: list[URLPattern | URLResolver] = [
    path("", lists.Board.as_view(), name="cases"),
    path("<int:pk>/", include(_CASE)),
    path("neu/", sheets.ChooseNetwork.as_view(), name="case-new"),
    path("neu/<int:pk>/", sheets.EnterRequest.as_view(), name="request-new"),
    path("vertrag/<int:pk>/", steps.NewOrder.as_view(), name="order-new"),
    path("formulare/<int:pk>.pdf", sheets.SheetPdf.as_view(), name="sheet-pdf"),
    path("links/<int:pk>/sperren/", steps.RevokeLink.as_view(), name="link-revoke"),
    path("termine/", lists.AppointmentList.as_view(), name="appointments"),
    path("protokolle/<int:pk>/", protocol.ProtocolPage.as_view(), name="protocol"),
    path("protokolle/offline.js", protocol.offline_worker, name="offline-worker"),
    path("maengel/", lists.DefectList.as_view(), name="defects"),
    path("maengel/<int:pk>/behoben/", steps.CloseDefect.as_view(), name="defect-close"),
    path("regeln/", rulebooks.RulebookList.as_view(), name="rulebooks"),
    path("regeln/<int:pk>/", rulebooks.RulebookPage.as_view(), name="rulebook"),
    path("regeln/<int:pk>/bearbeiten/", rulebooks.EditRulebook.as_view(), name="rulebook-edit"),
    path("regeln/<int:pk>/<slug:slug>.pdf", sheets.BlankPdf.as_view(), name="blank"),
]

_BY_LINK = [
    path("", public.CaseStatus.as_view(), name="public-case"),
    path("tab-vorschau/", public.DesignCheck.as_view(), name="public-design-check"),
    path("maengel/<int:defect>/", public.ReportFixed.as_view(), name="public-defect"),
    path("<slug:slug>/", public.FillSheet.as_view(), name="public-sheet"),
    path("<slug:slug>.pdf", public.SheetPdf.as_view(), name="public-sheet-pdf"),
]

app_name = "commissioning"
urlpatterns = [
    path("anschluesse/", include(_OFFICE)),
    path("anschluss/<slug:code>/beantragen/", public.NewRequest.as_view(), name="public-request"),
    path("anschluss/vorgang/<slug:token>/", include(_BY_LINK)),
]
