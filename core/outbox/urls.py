from django.urls import path

from core.outbox import views

urlpatterns = [
    path("", views.Outbox.as_view(), name="outbox"),
    path("senden/", views.RetryNow.as_view(), name="outbox-retry"),
    path("<int:pk>/", views.MessagePage.as_view(), name="message"),
    path("<int:pk>/senden/", views.SendAgain.as_view(), name="message-send"),
    path("<int:pk>/post/", views.SendByPost.as_view(), name="message-post"),
    path("<int:pk>/zurueckziehen/", views.Withdraw.as_view(), name="message-withdraw"),
    path("druck/", views.BatchList.as_view(), name="print-batches"),
    path("druck/neu/", views.NewBatch.as_view(), name="print-batch-new"),
    path("druck/<int:pk>/", views.BatchPage.as_view(), name="print-batch"),
]
