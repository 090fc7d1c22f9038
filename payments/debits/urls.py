from django.urls import include, path

from payments.debits import views

_batch = [
    path("", views.BatchPage.as_view(), name="debit-batch"),
    path("datei/", views.Download.as_view(), name="debit-batch-file"),
    path("eingereicht/", views.MarkSubmitted.as_view(), name="debit-batch-submit"),
    path("buchen/", views.SettleBatch.as_view(), name="debit-batch-settle"),
    path("oeffnen/", views.ReopenBatch.as_view(), name="debit-batch-reopen"),
    path("verwerfen/", views.CancelBatch.as_view(), name="debit-batch-cancel"),
]
_item = [
    path("", views.DebitPage.as_view(), name="debit"),
    path("rueckgabe/", views.RecordReturn.as_view(), name="debit-return"),
    path("verwerfen/", views.CancelDebit.as_view(), name="debit-cancel"),
    path("rueckgabe/ruecknahme/", views.RevokeReturn.as_view(), name="debit-return-revoke"),
    path("erneut/", views.Retry.as_view(), name="debit-retry"),
]
urlpatterns = [
    path("lastschriften/", views.BatchList.as_view(), name="debit-batches"),
    path("lastschriften/vorschlag/", views.Proposal.as_view(), name="debit-proposal"),
    path("lastschriften/neu/", views.CreateBatch.as_view(), name="debit-batch-new"),
    path("lastschriften/ankuendigen/<int:pk>/", views.Announce.as_view(), name="debit-announce"),
    path("lastschriften/<int:pk>/", include(_batch)),
    path("lastschriften/posten/", views.DebitList.as_view(), name="debits"),
    path("lastschriften/posten/<int:pk>/", include(_item)),
]
