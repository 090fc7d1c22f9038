from django.urls import path

from core.outbox import batch_views, views

urlpatterns = [
    path("", views.Outbox.as_view(), name="outbox"),
    path("senden/", views.RetryNow.as_view(), name="outbox-retry"),
    path("erneut-senden/", views.SendAllAgain.as_view(), name="outbox-send-again"),
    path("<int:pk>/", views.MessagePage.as_view(), name="message"),
    path("<int:pk>/senden/", views.SendAgain.as_view(), name="message-send"),
    path("<int:pk>/post/", views.SendByPost.as_view(), name="message-post"),
    path("<int:pk>/zurueckziehen/", views.Withdraw.as_view(), name="message-withdraw"),
    path("druck/", batch_views.BatchList.as_view(), name="print-batches"),
    path("druck/neu/", batch_views.NewBatch.as_view(), name="print-batch-new"),
    path("druck/<int:pk>/", batch_views.BatchPage.as_view(), name="print-batch"),
]
