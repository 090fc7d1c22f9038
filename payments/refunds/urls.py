from django.urls import include, path

from payments.refunds import views

_batch = [
    path("", views.BatchPage.as_view(), name="refund-batch"),
    path("datei/", views.Download.as_view(), name="refund-batch-file"),
    path("eingereicht/", views.MarkSubmitted.as_view(), name="refund-batch-submit"),
    path("bestaetigen/", views.ConfirmBatch.as_view(), name="refund-batch-settle"),
    path("oeffnen/", views.ReopenBatch.as_view(), name="refund-batch-reopen"),
    path("verwerfen/", views.CancelBatch.as_view(), name="refund-batch-cancel"),
]
urlpatterns = [
    path("erstattungen/", views.BatchList.as_view(), name="refund-batches"),
    path("erstattungen/vorschlag/", views.Proposal.as_view(), name="refund-proposal"),
    path("erstattungen/neu/", views.CreateBatch.as_view(), name="refund-batch-new"),
    path("erstattungen/posten/", views.RefundList.as_view(), name="refunds"),
    path("erstattungen/posten/<int:pk>/", views.RefundPage.as_view(), name="refund"),
    path(
        "erstattungen/posten/<int:pk>/rueckgabe/",
        views.RecordReturn.as_view(),
        name="refund-return",
    ),
    path(
        "erstattungen/posten/<int:pk>/rueckgabe/ruecknahme/",
        views.RevokeReturn.as_view(),
        name="refund-return-revoke",
    ),
    path("erstattungen/<int:pk>/", include(_batch)),
    path("konten/<int:pk>/erstattungskonto/", views.SetAccount.as_view(), name="refund-account"),
]
