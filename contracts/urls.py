from django.urls import URLPattern, URLResolver, path

from contracts.views import contracts

app_name = "contracts"
urlpatterns: list[URLPattern | URLResolver] = [
    path("vertraege/<int:pk>/", contracts.ContractPage.as_view(), name="contract"),
]
