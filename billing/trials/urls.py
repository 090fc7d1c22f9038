from django.urls import path

from billing.trials import views

urlpatterns = [
    path("tarife/versionen/<int:pk>/testen/", views.NewTrial.as_view(), name="price-trial-new"),
    path("preise/proben/<int:pk>/", views.TrialPage.as_view(), name="price-trial"),
]
