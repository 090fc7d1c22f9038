from typing import Any

from core.pages import FormPage
from core.rights import Right
from networks.models import Supplier
from portal.public import operations, queries
from portal.public.forms import PublicationForm


class EditPublication(FormPage):
    right = Right.SETTINGS
    model = Supplier
    form_class = PublicationForm
    title = "Öffentliche Angaben"
    intro = (
        "Was Sie hier speichern, ist sofort für alle sichtbar. Eine Leerzeile beginnt einen "
        "Absatz; eine Zeile, die mit „# “ anfängt, wird zur Überschrift."
    )
    success_message = "Die öffentlichen Seiten sind geändert."

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"instance": queries.publication_of(self.object)}

    def perform(self, form: PublicationForm) -> Supplier:
        upload = form.cleaned_data["terms_pdf"]
        if form.cleaned_data.get("remove_pdf"):
            form.instance.terms_document = None
        operations.publish(
            form.instance,
            index_sources=form.index_sources(),
            hidden_tariffs=form.cleaned_data["hidden_tariffs"],
            terms_pdf=upload.read() if upload else None,
            actor=self.user,
        )
        return self.object
