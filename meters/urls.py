from django.urls import URLPattern, include, path
from django.views import View

from meters.devices import views as devices
from meters.estimates import views as estimates
from meters.faults import views as faults
from meters.gateways import endpoint
from meters.gateways import views as gateways
from meters.installations import mix_up_views as mix_ups
from meters.installations import views as installations
from meters.profiles import views as profiles
from meters.readings import views as readings
from meters.reports import views as reports
from meters.rounds import views as rounds
from meters.verification import views as verification


def _page(route: str, view: type[View], name: str) -> URLPattern:
    return path(route, view.as_view(), name=name)


_METERS = [
    _page("", devices.MeterList, "meters"),
    _page("neu/", devices.StockMeters, "stock"),
    _page("eichfristen/", devices.CalibrationList, "calibration"),
    _page("nicht-fernablesbar/", devices.NotRemoteList, "not-remote"),
    _page("<int:pk>/", devices.MeterPage, "meter"),
    _page("<int:pk>/bearbeiten/", devices.EditMeter, "meter-edit"),
    _page("<int:pk>/einbauen/", installations.InstallStocked, "install-stocked"),
]
_INSTALLATION = [
    _page("", installations.InstallationPage, "installation"),
    _page("stand/", readings.Record, "record"),
    _page("wechseln/", installations.Exchange, "exchange"),
    _page("ausbauen/", installations.Remove, "remove"),
    _page("korrigieren/", installations.CorrectInstallation, "installation-edit"),
    _page("vertauscht/", mix_ups.SwapMeters, "swap"),
    _page("wechsel/ruecknahme/", mix_ups.TakeBackExchange, "exchange-revoke"),
    _page("loeschen/", installations.DeleteInstallation, "installation-delete"),
    _page("befundpruefung/", verification.RequestTest, "test-new"),
]
_SUPPLY_POINTS = [
    _page("<int:pk>/zaehler-einbauen/", installations.Install, "install"),
    _page("<int:pk>/schaetzen/", estimates.Estimate, "estimate"),
    _page("<int:pk>/verbrauch/", reports.UsePage, "use"),
    _page("<int:pk>/verbrauch-ansetzen/", estimates.Assess, "assess"),
    _page("ansaetze/<int:pk>/zuruecknehmen/", estimates.WithdrawAssessment, "assessment-delete"),
]
_READINGS = [
    _page("", readings.ReadingList, "readings"),
    _page("pruefen/", readings.ReviewList, "review"),
    _page("pruefen/<int:pk>/", readings.Review, "reading-review"),
    _page("<int:pk>/", readings.ReadingPage, "reading"),
    _page("<int:pk>/korrigieren/", readings.CorrectReading, "reading-edit"),
    _page("<int:pk>/loeschen/", readings.DeleteReading, "reading-delete"),
]
_ROUNDS = [
    _page("", rounds.RoundList, "rounds"),
    _page("neu/", rounds.EditRound, "round-new"),
    _page("<int:pk>/", rounds.RoundPage, "round"),
    _page("<int:pk>/bearbeiten/", rounds.EditRound, "round-edit"),
    _page("<int:pk>/erfassen/", rounds.EnterRound, "round-entry"),
    _page("<int:pk>/drucken/", rounds.PrintRound, "round-print"),
    _page("<int:pk>/schaetzen/", rounds.EstimateRound, "round-estimate"),
    _page("<int:pk>/abschliessen/", rounds.CloseRound, "round-close"),
]
_TESTS = [
    _page("", verification.TestList, "tests"),
    _page("<int:pk>/", verification.TestPage, "test"),
    _page("<int:pk>/ergebnis/", verification.RecordResult, "test-result"),
    _page("<int:pk>/korrektur/", verification.CorrectUse, "test-correct"),
]
_FAULTS = [
    _page("", faults.FaultList, "faults"),
    _page("erledigen/", faults.CloseFaults, "faults-close"),
    _page("<int:pk>/", faults.FaultPage, "fault"),
    _page("<int:pk>/erledigen/", faults.CloseFault, "fault-close"),
    _page("<int:pk>/oeffnen/", faults.ReopenFault, "fault-reopen"),
]
_GATEWAYS = [
    _page("", gateways.GatewayList, "gateways"),
    _page("neu/", gateways.NewGateway, "gateway-new"),
    _page("<int:pk>/", gateways.GatewayPage, "gateway"),
    _page("<int:pk>/bearbeiten/", gateways.EditGateway, "gateway-edit"),
    _page("<int:pk>/schluessel/", gateways.RenewToken, "gateway-token"),
    _page("unbekannte-zaehler/", gateways.UnknownList, "unknown"),
    _page("unbekannte-zaehler/<int:pk>/", gateways.AssignUnknown, "unknown-assign"),
    path("empfang/", endpoint.deliver, name="deliver"),
]
_PROFILES = [
    _page("", profiles.ProfileList, "profiles"),
    _page("neu/", profiles.EditProfile, "profile-new"),
    _page("<int:pk>/", profiles.ProfilePage, "profile"),
    _page("<int:pk>/bearbeiten/", profiles.EditProfile, "profile-edit"),
]

app_name = "meters"
urlpatterns = [
    path("zaehler/", include(_METERS)),
    path("zaehler/einbauten/<int:pk>/", include(_INSTALLATION)),
    path("abnahmestellen/", include(_SUPPLY_POINTS)),
    path("zaehlerstaende/", include(_READINGS)),
    path("ableserunden/", include(_ROUNDS)),
    path("befundpruefungen/", include(_TESTS)),
    path("zaehlerstoerungen/", include(_FAULTS)),
    path("gateways/", include(_GATEWAYS)),
    path("jahreszeitenprofile/", include(_PROFILES)),
    _page("netzverluste/", reports.LossList, "losses"),
    _page("netzverluste/berechnen/", reports.CountLosses, "losses-count"),
]
