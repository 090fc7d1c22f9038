from django.urls import path

from networks.views import fuel, networks, style, suppliers
from networks.views import supply_points as points

app_name = "networks"
urlpatterns = [
    path("versorger/", suppliers.SupplierList.as_view(), name="suppliers"),
    path("versorger/neu/", suppliers.EditSupplier.as_view(), name="supplier-new"),
    path("versorger/<int:pk>/", suppliers.SupplierPage.as_view(), name="supplier"),
    path("versorger/<int:pk>/bearbeiten/", suppliers.EditSupplier.as_view(), name="supplier-edit"),
    path("versorger/<int:pk>/bank/", suppliers.EditBank.as_view(), name="supplier-bank"),
    path(
        "versorger/<int:pk>/konten/neu/",
        suppliers.NewBankAccount.as_view(),
        name="bank-account-new",
    ),
    path(
        "versorger/konten/<int:pk>/", suppliers.EditBankAccount.as_view(), name="bank-account-edit"
    ),
    path(
        "versorger/konten/<int:pk>/entfernen/",
        suppliers.DeleteBankAccount.as_view(),
        name="bank-account-delete",
    ),
    path("versorger/<slug:code>/farbe.css", style.supplier_style, name="supplier-style"),
    path("netze/", networks.NetworkList.as_view(), name="networks"),
    path("netze/neu/", networks.EditNetwork.as_view(), name="network-new"),
    path("netze/<int:pk>/", networks.NetworkPage.as_view(), name="network"),
    path("netze/<int:pk>/bearbeiten/", networks.EditNetwork.as_view(), name="network-edit"),
    path("netze/<int:pk>/jahre/neu/", networks.NewYear.as_view(), name="year-new"),
    path("netze/<int:pk>/heizwerk/", fuel.EditPlant.as_view(), name="plant"),
    path("netze/<int:pk>/brennstoff/", fuel.RecordFuelUse.as_view(), name="fuel-use"),
    path("netze/jahre/<int:pk>/", networks.YearPage.as_view(), name="year"),
    path("netze/jahre/<int:pk>/bearbeiten/", networks.EditYear.as_view(), name="year-edit"),
    path("netze/jahre/<int:pk>/gradtage/", networks.EditDegreeDays.as_view(), name="degree-days"),
    path("abnahmestellen/", points.SupplyPointList.as_view(), name="supply-points"),
    path("abnahmestellen/neu/", points.EditSupplyPoint.as_view(), name="supply-point-new"),
    path("abnahmestellen/<int:pk>/", points.SupplyPointPage.as_view(), name="supply-point"),
    path(
        "abnahmestellen/<int:pk>/bearbeiten/",
        points.EditSupplyPoint.as_view(),
        name="supply-point-edit",
    ),
    path("abnahmestellen/<int:pk>/gebaeude/", points.NewBuilding.as_view(), name="building-new"),
    path("abnahmestellen/gebaeude/<int:pk>/", points.EditBuilding.as_view(), name="building-edit"),
    path(
        "abnahmestellen/gebaeude/<int:pk>/entfernen/",
        points.DeleteBuilding.as_view(),
        name="building-delete",
    ),
]
