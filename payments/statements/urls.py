from django.urls import path

from payments.statements import views

urlpatterns = [
    path("bank/", views.LineList.as_view(), name="bank-lines"),
    path("bank/pruefen/", views.MatchAgain.as_view(), name="bank-lines-match"),
    path("bank/<int:pk>/", views.LinePage.as_view(), name="bank-line"),
    path("bank/<int:pk>/zuordnen/", views.Assign.as_view(), name="bank-line-assign"),
    path("bank/<int:pk>/vorschlag/", views.Accept.as_view(), name="bank-line-accept"),
    path(
        "bank/<int:pk>/vorsystem/",
        views.AssignEarlierReturn.as_view(),
        name="bank-line-earlier-return",
    ),
    path("bank/<int:pk>/erledigen/", views.Ignore.as_view(), name="bank-line-ignore"),
    path("bank/<int:pk>/oeffnen/", views.Undo.as_view(), name="bank-line-undo"),
    path("bank/auszuege/", views.StatementList.as_view(), name="statements"),
    path("bank/auszuege/<int:pk>/", views.StatementPage.as_view(), name="statement"),
]
