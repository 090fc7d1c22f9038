from django.urls import include, path

from portal.accounts import entrance, office, views

_for_customers = [
    path("anmelden/", entrance.SignIn.as_view(), name="login"),
    path("abmelden/", entrance.SignOut.as_view(), name="logout"),
    path("freischalten/", entrance.EnterCode.as_view(), name="activate"),
    path("freischalten/passwort/", entrance.ChoosePassword.as_view(), name="activate-password"),
    path("passwort-vergessen/", entrance.AskForReset.as_view(), name="reset"),
    path(
        "passwort-vergessen/<slug:uidb64>/<slug:token>/",
        entrance.ResetPassword.as_view(),
        name="reset-confirm",
    ),
    path("meine-daten/", views.Profile.as_view(), name="profile"),
    path("meine-daten/code/", views.AddCode.as_view(), name="add-code"),
    path("meine-daten/passwort/", views.ChangePassword.as_view(), name="password"),
    path("meine-daten/e-mail/", views.ChangeEmail.as_view(), name="email"),
    path("meine-daten/e-mail/<str:token>/", views.ConfirmEmail.as_view(), name="email-confirm"),
]

urlpatterns = [
    path("portal/", include(_for_customers)),
    path("zugaenge/", office.AccessList.as_view(), name="accesses"),
    path("zugaenge/einladen/", office.InviteAll.as_view(), name="invite-all"),
    path("zugaenge/<int:pk>/entziehen/", office.RevokeAccess.as_view(), name="access-revoke"),
    path(
        "zugaenge/einladungen/<int:pk>/zurueckziehen/",
        office.RevokeInvitation.as_view(),
        name="invitation-revoke",
    ),
    path("kunden/<int:pk>/einladen/", office.Invite.as_view(), name="invite"),
]
