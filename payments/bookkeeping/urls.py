from django.urls import path

from payments.bookkeeping.views import datev, reports

urlpatterns = [
    path("auswertungen/", reports.Overview.as_view(), name="reports"),
    path("auswertungen/offene-posten/", reports.Ageing.as_view(), name="report-ageing"),
    path("auswertungen/erloese/", reports.Revenue.as_view(), name="report-revenue"),
    path("auswertungen/abschlaege/", reports.Instalments.as_view(), name="report-instalments"),
    path("auswertungen/absatz/", reports.HeatSold.as_view(), name="report-heat"),
    path("auswertungen/abgrenzung/", reports.UnbilledList.as_view(), name="unbilled-reports"),
    path("auswertungen/abgrenzung/neu/", reports.NewUnbilled.as_view(), name="unbilled-new"),
    path(
        "auswertungen/abgrenzung/<int:pk>/", reports.UnbilledPage.as_view(), name="unbilled-report"
    ),
    path("datev/", datev.ExportList.as_view(), name="datev-exports"),
    path("datev/neu/", datev.NewExport.as_view(), name="datev-new"),
    path("datev/<int:pk>/", datev.ExportPage.as_view(), name="datev-export"),
    path("datev/<int:pk>/erneuern/", datev.Rewrite.as_view(), name="datev-rewrite"),
    path("versorger/<int:pk>/datev/", datev.EditSettings.as_view(), name="datev-settings"),
]
