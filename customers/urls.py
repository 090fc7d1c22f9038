from django.urls import URLPattern, URLResolver, include, path

from customers import views

app_name = "customers"
urlpatterns: list[URLPattern | URLResolver] = [
    path("kunden/", views.CustomerList.as_view(), name="customers"),
    path("kunden/neu/", views.EditCustomer.as_view(), name="customer-new"),
    path("kunden/<int:pk>/", views.CustomerPage.as_view(), name="customer"),
    path("kunden/<int:pk>/bearbeiten/", views.EditCustomer.as_view(), name="customer-edit"),
    path("", include("customers.mandates.urls")),
]
