from django.urls import path

from payments.statements import action_views, views

urlpatterns = [
    path("bank/", views.LineList.as_view(), name="bank-lines"),
    path("bank/pruefen/", action_views.MatchAgain.as_view(), name="bank-lines-match"),
    path("bank/<int:pk>/", views.LinePage.as_view(), name="bank-line"),
    path("bank/<int:pk>/zuordnen/", action_views.Assign.as_view(), name="bank-line-assign"),
    path("bank/<int:pk>/vorschlag/", action_views.Accept.as_view(), name="bank-line-accept"),
    path(
        "bank/<int:pk>/vorsystem/",
        action_views.AssignEarlierReturn.as_view(),
        name="bank-line-earlier-return",
    ),
    path("bank/<int:pk>/erledigen/", action_views.Ignore.as_view(), name="bank-line-ignore"),
    path("bank/<int:pk>/oeffnen/", action_views.Undo.as_view(), name="bank-line-undo"),
    path("bank/auszuege/", views.StatementList.as_view(), name="statements"),
    path("bank/auszuege/<int:pk>/", views.StatementPage.as_view(), name="statement"),
]
