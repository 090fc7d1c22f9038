from django.urls import path

from workflows.metering import limit_views as limits
from workflows.metering import notice_views as notices

urlpatterns = [
    path("ueberschreitungen/leistung/", limits.CapacityList.as_view(), name="over-capacity"),
    path("ueberschreitungen/ruecklauf/", limits.TemperatureList.as_view(), name="over-temperature"),
    path("vertraege/<int:pk>/mehrleistung/", limits.ChargeExcess.as_view(), name="excess-charge"),
    path("befundpruefungen/<int:pk>/kosten/", limits.ChargeTest.as_view(), name="test-charge"),
    path("verbrauchsinformationen/", notices.NoticeList.as_view(), name="usage-notices"),
    path("verbrauchsinformationen/<int:pk>/", notices.NoticePage.as_view(), name="usage-notice"),
    path(
        "verbrauchsinformationen/ausstehend/",
        notices.WaitingList.as_view(),
        name="usage-notices-waiting",
    ),
    path(
        "verbrauchsinformationen/erstellen/",
        notices.SendNotices.as_view(),
        name="usage-notices-send",
    ),
]
