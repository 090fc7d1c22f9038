from django.urls import include, path

from workflows.letters import views, writing

_letters = [
    path("", views.LetterList.as_view(), name="letters"),
    path("neu/", writing.NewLetter.as_view(), name="letter-new"),
    path("<int:pk>/", views.LetterPage.as_view(), name="letter"),
    path("<int:pk>/bearbeiten/", writing.EditLetter.as_view(), name="letter-edit"),
    path("<int:pk>/senden/", writing.SendLetter.as_view(), name="letter-send"),
    path("<int:pk>/pdf/", writing.SampleLetter.as_view(), name="letter-sample"),
    path("<int:pk>/verwerfen/", writing.DiscardLetter.as_view(), name="letter-discard"),
    path("<int:pk>/empfaenger/", views.AddresseeList.as_view(), name="letter-addressees"),
    path("<int:pk>/fortsetzen/", views.ResumeLetter.as_view(), name="letter-resume"),
    path("<int:pk>/stoppen/", views.StopLetter.as_view(), name="letter-stop"),
    path("<int:pk>/drucken/", views.PrintLetter.as_view(), name="letter-print"),
    path("vorlagen/", views.TemplateList.as_view(), name="letter-templates"),
    path("vorlagen/neu/", views.EditTemplate.as_view(), name="letter-template-new"),
    path("vorlagen/<int:pk>/", views.EditTemplate.as_view(), name="letter-template-edit"),
    path(
        "vorlagen/<int:pk>/loeschen/", views.DeleteTemplate.as_view(), name="letter-template-delete"
    ),
]
urlpatterns = [path("briefe/", include(_letters))]
