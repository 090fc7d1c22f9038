from django.urls import URLPattern, URLResolver, include, path

from contracts.views import (
    contracts,
    corrections,
    deadlines,
    drafts,
    events,
    library,
    premises,
    prices,
    templates,
    term,
    text,
)

_of_a_contract = [
    path("", contracts.ContractPage.as_view(), name="contract"),
    path("pdf/", contracts.ContractPdf.as_view(), name="contract-pdf"),
    path("bearbeiten/", corrections.EditContract.as_view(), name="contract-edit"),
    path("uebernahme/", corrections.EditTakeover.as_view(), name="takeover"),
    path("preis/", corrections.NewAgreedPrice.as_view(), name="price-new"),
    path("laufzeit/", term.SetTerm.as_view(), name="term"),
    path("laufzeit/pruefen/", term.ReviewTerm.as_view(), name="term-review"),
    path("senden/", drafts.Send.as_view(), name="send"),
    path("zurueckholen/", drafts.Reopen.as_view(), name="reopen"),
    path("verwerfen/", drafts.Discard.as_view(), name="discard"),
    path("unterschrift/", drafts.Sign.as_view(), name="sign"),
    path("exemplar/", drafts.FileScan.as_view(), name="scan"),
    path("entnahme/", drafts.ConfirmDrawing.as_view(), name="drawing"),
    path("lieferbereit/", drafts.RecordReadiness.as_view(), name="ready"),
    path("lieferbeginn/", drafts.StartSupply.as_view(), name="start"),
    path("ereignis/", events.ChooseEvent.as_view(), name="events"),
    path("ereignis/<slug:slug>/", events.RecordOccurrence.as_view(), name="occurrence"),
    path("kuendigung/", events.RecordNotice.as_view(), name="notice"),
    path("widerruf/", events.RecordWithdrawal.as_view(), name="withdraw"),
    path("leistung/", events.ChangeCapacity.as_view(), name="capacity"),
    path("ruecklauf/", events.RaiseReturnTemperature.as_view(), name="temperature"),
    path("widerspruch/", events.RecordObjection.as_view(), name="objection"),
    path("korrekturfaktor/", prices.SetReturnFactor.as_view(), name="return-factor"),
    path("preiswiderspruch/", prices.RecordPriceObjection.as_view(), name="price-objection"),
    path(
        "preiswiderspruch/bekraeftigt/",
        prices.RenewPriceObjection.as_view(),
        name="price-objection-renew",
    ),
    path(
        "preiswiderspruch/stattgeben/",
        prices.UpholdPriceObjection.as_view(),
        name="price-objection-uphold",
    ),
    path("zeitraum/", events.ChangeBillingPeriod.as_view(), name="billing-period"),
    path("nachtrag/", events.Amend.as_view(), name="amend"),
    path("text/", text.ContractText.as_view(), name="text"),
    path("klausel/", text.EditOwnClause.as_view(), name="own-clause-new"),
    path("text/<slug:key>/", text.EditOwnClause.as_view(), name="own-clause"),
    path("text/<slug:key>/streichen/", text.DropClause.as_view(), name="own-clause-drop"),
    path("text/<slug:key>/zuruecksetzen/", text.RestoreClause.as_view(), name="own-clause-restore"),
    path("vorlage/", text.SwitchTemplate.as_view(), name="switch-template"),
    path("anlage/", text.AttachAnnex.as_view(), name="own-annex-new"),
]

_of_a_version = [
    path("", templates.VersionPage.as_view(), name="version"),
    path("freigeben/", templates.Publish.as_view(), name="version-publish"),
    path("verwerfen/", templates.DiscardVersion.as_view(), name="version-discard"),
    path("klausel/", templates.EditClause.as_view(), name="clause-new"),
    path("text/<slug:key>/", templates.EditClause.as_view(), name="clause"),
    path("anlage/", templates.NewAnnex.as_view(), name="annex-new"),
]

app_name = "contracts"
urlpatterns: list[URLPattern | URLResolver] = [
    path("vertraege/<int:pk>/", include(_of_a_contract)),
    path("vorlagen/fassungen/<int:pk>/", include(_of_a_version)),
    path("vertraege/", contracts.ContractList.as_view(), name="contracts"),
    path("vertraege/neu/", drafts.ChooseParties.as_view(), name="contract-new"),
    path("vertraege/neu/<int:pk>/", drafts.MakeOffer.as_view(), name="offer"),
    path("vertraege/entnahme/", term.TermReviewList.as_view(), name="term-reviews"),
    path("vertraege/leerstand/", contracts.VacancyList.as_view(), name="vacancies"),
    path("vertraege/preise/<int:pk>/", corrections.EditAgreedPrice.as_view(), name="price-edit"),
    path(
        "vertraege/preise/<int:pk>/entfernen/",
        corrections.DeleteAgreedPrice.as_view(),
        name="price-delete",
    ),
    path(
        "vertraege/konditionen/<int:pk>/",
        corrections.EditConditions.as_view(),
        name="conditions-edit",
    ),
    path(
        "vertraege/ereignisse/<int:pk>/ruecknahme/",
        events.RevokeEvent.as_view(),
        name="event-revoke",
    ),
    path("tarife/<int:pk>/mitteilen/", events.AnnouncePrices.as_view(), name="price-letters"),
    path(
        "vertraege/anlagen/<int:pk>/entfernen/", text.DetachAnnex.as_view(), name="own-annex-remove"
    ),
    path(
        "tarife/<int:pk>/klausel-ersetzen/", prices.ReplaceClause.as_view(), name="replace-clause"
    ),
    path("vorlagen/", templates.TemplateList.as_view(), name="templates"),
    path("vorlagen/neu/", templates.NewTemplate.as_view(), name="template-new"),
    path("vorlagen/<int:pk>/", templates.TemplatePage.as_view(), name="template"),
    path("vorlagen/<int:pk>/bearbeiten/", templates.EditTemplate.as_view(), name="template-edit"),
    path("vorlagen/<int:pk>/muster/", templates.AdoptSamples.as_view(), name="template-renew"),
    path("vorlagen/<int:pk>/fassung/", templates.OpenDraft.as_view(), name="version-new"),
    path(
        "vorlagen/klauseln/<int:pk>/verschieben/",
        templates.MoveClause.as_view(),
        name="clause-move",
    ),
    path(
        "vorlagen/klauseln/<int:pk>/entfernen/",
        templates.RemoveClause.as_view(),
        name="clause-remove",
    ),
    path("vorlagen/anlagen/<int:pk>/", templates.EditAnnex.as_view(), name="annex-edit"),
    path(
        "vorlagen/anlagen/<int:pk>/entfernen/", templates.RemoveAnnex.as_view(), name="annex-remove"
    ),
    path("vorlagen/muster/", library.LibraryList.as_view(), name="library"),
    path("vorlagen/muster/neu/", library.EditLibraryClause.as_view(), name="library-clause-new"),
    path("vorlagen/muster/<int:pk>/", library.LibraryClausePage.as_view(), name="library-clause"),
    path(
        "vorlagen/muster/<int:pk>/bearbeiten/",
        library.EditLibraryClause.as_view(),
        name="library-clause-edit",
    ),
    path("fristen/", deadlines.DeadlineList.as_view(), name="deadlines"),
    path("fristen/<int:pk>/erledigt/", deadlines.TickOff.as_view(), name="deadline-done"),
    path("fristen/vorlauf/", deadlines.EditLeadTimes.as_view(), name="lead-times"),
    path("fristen/erinnerungen/", deadlines.Reminders.as_view(), name="reminders"),
    path("schluessel/", premises.KeyList.as_view(), name="keys"),
    path("schluessel/<int:pk>/", premises.EditKey.as_view(), name="key-edit"),
    path("abnahmestellen/<int:pk>/schluessel/", premises.NewKey.as_view(), name="key-new"),
    path(
        "abnahmestellen/<int:pk>/dienstbarkeit/", premises.EditEasement.as_view(), name="easement"
    ),
    path("fristen/kalender/<slug:token>.ics", deadlines.calendar_feed, name="calendar"),
]
