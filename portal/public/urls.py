from django.urls import include, path

from portal.public.views import declarations, enquiry, information, prices, staff

_pages = [
    path("", information.Home.as_view(), name="public-home"),
    path("preise/", prices.Tariffs.as_view(), name="public-prices"),
    path("preise/<slug:slug>/", prices.Prices.as_view(), name="public-tariff"),
    path("preise/<slug:slug>/rechner/", prices.Calculator.as_view(), name="public-calculator"),
    path("netze/", information.Networks.as_view(), name="public-networks"),
    path("unterbrechungen/", information.Interruptions.as_view(), name="public-interruptions"),
    path("bedingungen/", information.Terms.as_view(), name="public-terms"),
    path("bedingungen/pdf/", information.TermsFile.as_view(), name="public-terms-pdf"),
    path("fahrplan/", information.Plan.as_view(), name="public-plan"),
    path("anfrage/", enquiry.Enquiry.as_view(), name="public-enquiry"),
    path("impressum/", information.Imprint.as_view(), name="public-imprint"),
    path("datenschutz/", information.Privacy.as_view(), name="public-privacy"),
    path("widerrufen/", declarations.Withdraw.as_view(), name="public-withdraw"),
    path("kuendigen/", declarations.Cancel.as_view(), name="public-cancel"),
    path("eingang/<str:token>/", declarations.Receipt.as_view(), name="public-receipt"),
    path("eingang/<str:token>/pdf/", declarations.ReceiptFile.as_view(), name="public-receipt-pdf"),
]
urlpatterns = [
    path("info/<slug:code>/", include(_pages)),
    path("versorger/<int:pk>/oeffentlich/", staff.EditPublication.as_view(), name="publication"),
]
