"""Staff enter paper forms, and print forms."""

from collections.abc import Iterable
from typing import Any, ClassVar

from django.db.models import Model
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse

from commissioning import printing
from commissioning.engine.sheets import BY_SLUG, SHEETS
from commissioning.forms.steps import NetworkChoiceForm
from commissioning.models import Case, Sheet
from commissioning.operations.progress import Author
from commissioning.views.filling import Filling, live_check
from core.access import visible
from core.documents import file_response
from core.pages import FormPage, Link, Page
from core.rights import Right
from networks.models import Network

PROTOCOL_SLUG = "protokoll"


class ChooseNetwork(FormPage):
    right = Right.COMMISSIONING
    title = "Antrag erfassen"
    intro = "Stilllegung und Wiederinbetriebnahme beginnen am Vertrag, unter „Ereignis erfassen“."
    form_class = NetworkChoiceForm
    submit_label = "Weiter"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if len(networks := visible(Network.objects.all(), self.user)[:2]) == 1:
            return redirect("commissioning:request-new", networks[0].pk)
        return super().get(request, *args, **kwargs)

    def perform(self, form: Any) -> str:
        return reverse("commissioning:request-new", args=[form.cleaned_data["network"].pk])


class EnterSheet(Page, Filling):
    right = Right.COMMISSIONING
    model: ClassVar[type[Model]] = Case
    template_name = "commissioning/sheet.html"
    for_staff = True

    def find_case(self) -> Case | None:
        case: Case = self.object
        return case

    def author(self) -> Author:
        return Author(self.user)

    def url_of(self, page: str) -> str:
        assert self.case
        if page == "form":
            return reverse("commissioning:sheet", args=[self.case.pk, self.sheet.slug])
        name = "case" if page == "case" else "design-check"
        return reverse(f"commissioning:{name}", args=[self.case.pk])

    def actions(self) -> Iterable[Link]:
        url = reverse("commissioning:blank", args=[self.get_network().pk, self.sheet.slug])
        yield Link("Leeres Formular als PDF", url)


class EnterRequest(EnterSheet):
    model = Network

    def find_case(self) -> None:
        return None

    def get_network(self) -> Network:
        network: Network = self.object
        return network

    def start_case(self) -> Case:
        return Case.objects.create(network=self.object)


class DesignCheck(Page):
    right = Right.COMMISSIONING
    model = Case
    http_method_names = ["post"]

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return live_check(request, self.object.network, self.today)


def sheet_response(sheet: Sheet) -> HttpResponseBase:
    form = SHEETS[sheet.step]
    content = printing.sheet_pdf(sheet.case.network, form, sheet)
    return file_response(content, f"{form.title} {sheet.case.number or 'Entwurf'}.pdf")


class SheetPdf(Page):
    right = Right.VIEW
    model = Sheet

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return sheet_response(self.object)


class BlankPdf(Page):
    right = Right.VIEW
    model = Network

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if kwargs["slug"] == PROTOCOL_SLUG:
            content = printing.blank_protocol_pdf(self.object)
            return file_response(content, "Inbetriebnahmeprotokoll.pdf")
        if (form := BY_SLUG.get(kwargs["slug"])) is None:
            raise Http404
        return file_response(printing.sheet_pdf(self.object, form), f"{form.title}.pdf")
