from django.urls import path

from billing.account.views import reading, writing

urlpatterns = [
    path("offene-posten/", reading.OpenItemList.as_view(), name="open-items"),
    path("konten/<int:pk>/", reading.AccountPage.as_view(), name="account"),
    path("konten/<int:pk>/zahlung/", writing.BookPayment.as_view(), name="account-payment"),
    path("konten/<int:pk>/erstattung/", writing.BookRefund.as_view(), name="account-refund"),
    path("konten/<int:pk>/guthaben/", writing.UseCredit.as_view(), name="account-credit"),
    path("konten/<int:pk>/umbuchen/", writing.TransferCredit.as_view(), name="account-transfer"),
    path("konten/<int:pk>/kosten/", writing.ChargeFee.as_view(), name="account-fee"),
    path("konten/<int:pk>/auszug/", writing.Statement.as_view(), name="account-statement"),
    path(
        "konten/<int:pk>/vorauszahlung/",
        writing.DemandPrepayment.as_view(),
        name="account-prepayment",
    ),
    path("konten/<int:pk>/sicherheit/", writing.DemandDeposit.as_view(), name="account-deposit"),
    path(
        "konten/<int:pk>/sicherheit/freigeben/",
        writing.ReleaseDeposit.as_view(),
        name="account-deposit-release",
    ),
    path("buchungen/", reading.EntryList.as_view(), name="entries"),
    path("buchungen/<int:pk>/", reading.EntryPage.as_view(), name="entry"),
    path("buchungen/<int:pk>/stornieren/", writing.Reverse.as_view(), name="entry-reverse"),
    path("buchungen/<int:pk>/ausbuchen/", writing.WriteOff.as_view(), name="entry-write-off"),
    path("buchungen/<int:pk>/zuordnen/", writing.Reassign.as_view(), name="entry-reassign"),
]
