from functools import cached_property
from typing import Any, ClassVar

from django.forms import Form
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.utils import timezone

from core.documents import file_response
from core.posts.once import SentOnce
from portal.public import declarations
from portal.public.forms import NoticeForm, WithdrawalForm
from portal.public.views.base import PublicPage
from workflows.requests.models import CustomerRequest


class _Confirmation(SentOnce, PublicPage):
    """The statutes want the button to lead straight to this page, and this page to end it."""

    template_name = "portal/public/declare.html"
    kind: ClassVar[str]
    form_class: ClassVar[type[Form]]
    submit_label: ClassVar[str]

    def content(self) -> dict[str, Any]:
        return {"form": self.form_class()}

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        form = self.form_class(request.POST)
        if not form.is_valid():
            return self.render_to_response(self.get_context_data(form=form))
        declaration = declarations.Declaration(kind=self.kind, **form.cleaned_data)
        filed = declarations.declare(self.supplier, declaration, now=timezone.now())
        return redirect(declarations.receipt_url(filed))


class Withdraw(_Confirmation):
    title = "Vertrag widerrufen"
    intro = (
        "Als Verbraucher können Sie einen Vertrag, den Sie im Fernabsatz oder außerhalb unserer "
        "Geschäftsräume geschlossen haben, binnen 14 Tagen widerrufen. Für die Frist genügt es, "
        "dass Sie dieses Formular rechtzeitig absenden."
    )
    kind = CustomerRequest.Kind.WITHDRAWAL
    form_class = WithdrawalForm
    submit_label = "Widerruf bestätigen"


class Cancel(_Confirmation):
    title = "Kündigung bestätigen"
    intro = (
        "Für die Kündigung eines Fernwärmevertrags verlangt § 32 Abs. 6 AVBFernwärmeV Ihre "
        "Unterschrift. Nach dem Absenden erhalten Sie ein fertiges Schreiben dafür."
    )
    kind = CustomerRequest.Kind.NOTICE
    form_class = NoticeForm
    submit_label = "jetzt kündigen"


class Receipt(PublicPage):
    template_name = "portal/public/receipt.html"

    @cached_property
    def declared(self) -> CustomerRequest:
        if found := declarations.declared_with(self.kwargs["token"], self.supplier):
            return found
        raise Http404

    def content(self) -> dict[str, Any]:
        receipt = declarations.receipt_of(self.declared)
        return {"title": receipt.title, "receipt": receipt, "days": declarations.RECEIPT_DAYS}


class ReceiptFile(Receipt):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        return file_response(declarations.receipt_pdf(self.declared), f"{self.declared}.pdf")
