from django.urls import path

from office.api import gate, views

urlpatterns = [
    path("api-schluessel/", views.TokenList.as_view(), name="api-tokens"),
    path("api-schluessel/neu/", views.NewToken.as_view(), name="api-token-new"),
    path("api-schluessel/<int:pk>/", views.TokenPage.as_view(), name="api-token"),
    path("api-schluessel/<int:pk>/sperren/", views.RevokeToken.as_view(), name="api-token-revoke"),
    path("api/v1/", gate.docs, name="api-root"),
    path("api/v1/docs", gate.docs, name="api-docs"),
    path("api/v1/openapi.json", gate.schema, name="api-schema"),
    path("api/v1/customers", gate.endpoint, name="api-customers"),
    path("api/v1/customers/<int:pk>", gate.endpoint, name="api-customer"),
    path("api/v1/contracts", gate.endpoint, name="api-contracts"),
    path("api/v1/contracts/<int:pk>", gate.endpoint, name="api-contract"),
    path("api/v1/tariffs", gate.endpoint, name="api-tariffs"),
    path("api/v1/tariffs/<int:pk>/prices", gate.endpoint, name="api-prices"),
    path("api/v1/readings", gate.endpoint, name="api-readings"),
    path("api/v1/readings/batch", gate.endpoint, name="api-readings-batch"),
    path("api/v1/invoices", gate.endpoint, name="api-invoices"),
    path("api/v1/invoices/<int:pk>", gate.endpoint, name="api-invoice"),
    path("api/v1/invoices/<int:pk>/pdf", gate.endpoint, name="api-invoice-pdf"),
    path("api/v1/<path:rest>", gate.unknown, name="api-unknown"),
]
