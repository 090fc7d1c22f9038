from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from core.posts.once import SentOnce
from portal.public.forms import EnquiryForm
from portal.public.views.base import PublicPage
from workflows.requests.operations import Channel, Kind, NewRequest, file_request


class Enquiry(SentOnce, PublicPage):
    template_name = "portal/public/enquiry.html"
    title = "Anfrage"
    intro = "Sie möchten wissen, ob Fernwärme für Ihr Haus infrage kommt? Wir melden uns bei Ihnen."
    form_class = EnquiryForm

    def content(self) -> dict[str, Any]:
        return {"form": self.form_class()}

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        form = self.form_class(request.POST)
        if not form.is_valid():
            return self.render_to_response(self.get_context_data(form=form))
        new = NewRequest(
            kind=Kind.MESSAGE, channel=Channel.WEBSITE, supplier=self.supplier, **form.cleaned_data
        )
        filed = file_request(new, now=timezone.now(), actor=None)
        messages.success(request, f"Ihre Anfrage ist unter der Nummer {filed.number} eingegangen.")
        return redirect("portal:public-home", self.supplier.code)
