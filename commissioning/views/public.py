"""The pages for applicants and installers. A token in the path stands for the login."""

from datetime import date
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.core import signing
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.generic import TemplateView

from commissioning.engine.sheets import BY_SLUG, SHEETS
from commissioning.engine.steps import Step
from commissioning.forms.sheets import SheetForm
from commissioning.models import AccessLink, Case, Sheet
from commissioning.operations import links
from commissioning.operations.progress import Author
from commissioning.operations.protocols import report_fixed
from commissioning.queries.links import address_of, link_for
from commissioning.queries.overview import overview_of
from commissioning.queries.standing import Standing
from commissioning.views.filling import Filling, live_check
from commissioning.views.sheets import sheet_response
from core.rights import Right
from core.tokens import digest_of, new_token
from networks.models import Network, Supplier

_TICKETS = "commissioning.request"


class _DeadLink(Exception):
    pass


class _Public(TemplateView):
    right = Right.PUBLIC

    @cached_property
    def today(self) -> date:
        return timezone.localdate()

    @cached_property
    def token(self) -> str:
        return str(self.kwargs["token"])

    @cached_property
    def link(self) -> AccessLink:
        if (link := link_for(self.token, self.today)) is None:
            raise _DeadLink
        return link

    @cached_property
    def supplier(self) -> Supplier:
        return self.link.case.supplier

    def may_see(self, step: str) -> bool:
        """The request holds the applicant's and the owner's personal data."""
        return step != Step.REQUEST or self.link.role == AccessLink.Role.APPLICANT

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        try:
            response = super().dispatch(request, *args, **kwargs)
        except _DeadLink:
            response = render(request, "commissioning/public/dead_link.html", status=404)
        if "token" in kwargs:
            response["X-Robots-Tag"] = "noindex"
            response["Cache-Control"] = "private, no-store"
        return response

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(supplier=self.supplier, **kwargs)


class CaseStatus(_Public):
    template_name = "commissioning/public/case.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        case = self.link.case
        standing = Standing(case)
        forms = [
            (sheet, standing.sheets.get(step), standing.can_do(step))
            for step, sheet in SHEETS.items()
            if self.may_see(step) and (standing.step(step) or step in standing.sheets)
        ]
        return super().get_context_data(
            title=f"{case}: {case.get_kind_display()}" if case.number else str(case),
            overview=overview_of(case),
            forms=forms,
            appointment=standing.appointment,
            defects=case.defects.filter(fixed_on=None),
            address=address_of(self.token),
            link=self.link,
            **kwargs,
        )


class ReportFixed(_Public):
    http_method_names = ["post"]

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        defect = get_object_or_404(self.link.case.defects, pk=kwargs["defect"])
        report_fixed(defect, author=Author(None, str(self.link)), today=self.today)
        messages.success(request, "Danke, wir haben Ihre Meldung erhalten.")
        return redirect("commissioning:public-case", self.token)


class SheetPdf(_Public):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        current = self.link.case.sheets.exclude(state=Sheet.State.SUPERSEDED)
        form = BY_SLUG.get(kwargs["slug"])
        if form is None or not self.may_see(form.step):
            raise Http404
        return sheet_response(get_object_or_404(current, step=form.step))


class DesignCheck(_Public):
    http_method_names = ["post"]
    posts_allowed = 3000

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return live_check(request, self.link.case.network, self.today)


class FillSheet(_Public, Filling):
    template_name = "commissioning/public/sheet.html"
    posts_allowed = 600

    def find_case(self) -> Case | None:
        if not self.may_see(self.sheet.step):
            raise Http404
        return self.link.case

    def author(self) -> Author:
        return Author(None, str(self.link), self.by_applicant)

    @property
    def by_applicant(self) -> bool:
        return self.case is None or self.link.role == AccessLink.Role.APPLICANT

    def url_of(self, page: str) -> str:
        if page == "form":
            return reverse("commissioning:public-sheet", args=[self.token, self.sheet.slug])
        name = "public-case" if page == "case" else "public-design-check"
        return reverse(f"commissioning:{name}", args=[self.token])

    def saved(self, form: SheetForm) -> None:
        if self.sheet.step == Step.REQUEST:
            links.mail_own_link(self.link, self.token, form.answers["email"])

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        way_back = {"address": address_of(self.token), "link": self.link} if self.case else {}
        return super().get_context_data(**way_back, **kwargs)


class NewRequest(FillSheet):
    """Nothing is stored before the first POST. That carries a token which this page signed."""

    posts_allowed = 30

    @cached_property
    def supplier(self) -> Supplier:
        return get_object_or_404(Supplier, code=self.kwargs["code"])

    @cached_property
    def networks(self) -> list[Network]:
        return list(self.supplier.networks.exclude(rulebook__takes_requests=False))

    @cached_property
    def chosen(self) -> Network | None:
        code = self.request.GET.get("netz")
        return next((n for n in self.networks if n.code == code or len(self.networks) == 1), None)

    @cached_property
    def token(self) -> str:
        try:
            return signing.Signer(salt=_TICKETS).unsign(self.request.POST.get("ticket", ""))
        except signing.BadSignature:
            return new_token()

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if self.chosen is None:
            context = {"supplier": self.supplier, "networks": self.networks}
            return render(request, "commissioning/public/networks.html", context)
        return super().dispatch(request, *args, **kwargs)

    def get_network(self) -> Network:
        assert self.chosen
        return self.case.network if self.case else self.chosen

    def find_case(self) -> Case | None:
        is_known = AccessLink.objects.filter(token_hash=digest_of(self.token)).exists()
        return self.link.case if is_known else None

    def start_case(self) -> Case:
        assert self.chosen
        self.link = links.start_request(self.chosen, self.token, today=self.today)
        return self.link.case

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        ticket = signing.Signer(salt=_TICKETS).sign(self.token)
        return super().get_context_data(ticket=ticket, **kwargs)
