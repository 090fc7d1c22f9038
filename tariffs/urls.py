from django.urls import path

from tariffs.views import (
    base_prices,
    editor,
    fetch,
    prices,
    rates,
    releases,
    rounds,
    series,
    tariffs,
)

_VERSION = "tarife/versionen/<int:pk>"
_COMPONENT = f"{_VERSION}/bestandteile/<str:code>"

app_name = "tariffs"
urlpatterns = [
    path("tarife/", tariffs.TariffList.as_view(), name="tariffs"),
    path("tarife/neu/", tariffs.NewTariff.as_view(), name="tariff-new"),
    path("tarife/laden/", tariffs.LoadTariff.as_view(), name="tariff-load"),
    path("tarife/<int:pk>/", tariffs.TariffPage.as_view(), name="tariff"),
    path("tarife/<int:pk>/bearbeiten/", tariffs.EditTariff.as_view(), name="tariff-edit"),
    path("tarife/<int:pk>/preisrunde/", rounds.PriceRound.as_view(), name="round"),
    path("tarife/<int:pk>/datei/", tariffs.TariffFile.as_view(), name="tariff-file"),
    path("tarife/<int:pk>/neue-version/", tariffs.NewVersion.as_view(), name="version-new"),
    path(f"{_VERSION}/", tariffs.VersionPage.as_view(), name="version"),
    path(f"{_VERSION}/bearbeiten/", tariffs.EditVersion.as_view(), name="version-edit"),
    path(f"{_VERSION}/basispreise/", base_prices.ReleaseBasePrices.as_view(), name="base-prices"),
    path(f"{_VERSION}/loeschen/", tariffs.DeleteVersion.as_view(), name="version-delete"),
    path(f"{_VERSION}/feste-preise/", editor.NewFixedPrices.as_view(), name="fixed-prices"),
    path(f"{_VERSION}/neuer-bestandteil/", editor.EditComponent.as_view(), name="component-new"),
    path(f"{_COMPONENT}/", editor.EditComponent.as_view(), name="component-edit"),
    path(f"{_COMPONENT}/entfernen/", editor.RemoveComponent.as_view(), name="component-remove"),
    path(f"{_COMPONENT}/berechnen/", releases.AdjustPrice.as_view(), name="adjust"),
    path(f"{_COMPONENT}/freigeben/", releases.PublishPrice.as_view(), name="publish"),
    path("preise/", prices.PriceList.as_view(), name="prices"),
    path("preise/<int:pk>/", prices.PricePage.as_view(), name="price"),
    path("preise/<int:pk>/freigeben/", releases.ReleasePrice.as_view(), name="price-release"),
    path("preise/<int:pk>/berichtigen/", releases.CorrectPrice.as_view(), name="price-correct"),
    path("preise/<int:pk>/beibehalten/", releases.UpholdPrice.as_view(), name="price-uphold"),
    path("preise/<int:pk>/zuruecknehmen/", releases.WithdrawPrice.as_view(), name="price-withdraw"),
    path("preise/<int:pk>/verwerfen/", releases.DiscardPrice.as_view(), name="price-discard"),
    path("preispruefung/", prices.PriceCheck.as_view(), name="check"),
    path("indexreihen/", series.SeriesList.as_view(), name="series-list"),
    path("indexreihen/neu/", series.EditSeries.as_view(), name="series-new"),
    path("indexreihen/abruf/", fetch.FetchPage.as_view(), name="fetch"),
    path("indexreihen/abruf/<int:pk>/zeile/", fetch.ChooseRow.as_view(), name="fetch-row"),
    path("indexreihen/<int:pk>/", series.SeriesPage.as_view(), name="series"),
    path("indexreihen/<int:pk>/bearbeiten/", series.EditSeries.as_view(), name="series-edit"),
    path("indexreihen/<int:pk>/wert/", series.NewValue.as_view(), name="value-new"),
    path("indexreihen/<int:pk>/verketten/", series.NewLink.as_view(), name="link-new"),
    path("indexreihen/verkettungen/<int:pk>/", series.RemoveLink.as_view(), name="link-remove"),
    path("saetze/", rates.RateList.as_view(), name="rates"),
    path("saetze/neu/", rates.EditRate.as_view(), name="rate-new"),
    path("saetze/<int:pk>/", rates.EditRate.as_view(), name="rate-edit"),
    path("saetze/<int:pk>/loeschen/", rates.DeleteRate.as_view(), name="rate-delete"),
]
