from django.urls import include, path

from workflows.interruptions import views

_pages = [
    path("", views.InterruptionList.as_view(), name="interruptions"),
    path("neu/", views.EditInterruption.as_view(), name="interruption-new"),
    path("<int:pk>/", views.InterruptionPage.as_view(), name="interruption"),
    path("<int:pk>/bearbeiten/", views.EditInterruption.as_view(), name="interruption-edit"),
    path("<int:pk>/ankuendigen/", views.Announce.as_view(), name="interruption-announce"),
    path("<int:pk>/absagen/", views.CallOff.as_view(), name="interruption-call-off"),
    path("<int:pk>/verwerfen/", views.Discard.as_view(), name="interruption-discard"),
]
urlpatterns = [path("unterbrechungen/", include(_pages))]
