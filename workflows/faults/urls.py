from django.urls import path

from workflows.faults import views

urlpatterns = [
    path("anliegen/<int:pk>/termin/", views.ScheduleVisit.as_view(), name="fault-visit"),
    path("anliegen/<int:pk>/bericht/", views.ReportVisit.as_view(), name="fault-report"),
    path("netze/<int:pk>/stoerungen/", views.Combine.as_view(), name="faults-combine"),
    path("unterbrechungen/<int:pk>/ende/", views.Prolong.as_view(), name="interruption-prolong"),
    path("unterbrechungen/<int:pk>/behoben/", views.Resolve.as_view(), name="interruption-resolve"),
]
