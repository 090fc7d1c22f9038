"""Filling in a form, the same for staff and for people who came by a link."""

from datetime import date
from functools import cached_property
from typing import Any, ClassVar

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.generic import TemplateView

from commissioning.engine import tab
from commissioning.engine.sheets import BY_SLUG, INSTALLERS_SIGNATURE, SHEETS, Questionnaire
from commissioning.engine.steps import Step
from commissioning.forms.sheets import SheetForm
from commissioning.models import Case, Sheet
from commissioning.operations import sheets
from commissioning.operations.progress import Author
from commissioning.queries.standing import Standing, documents_for, rulebook_of
from core import german
from core.errors import Refused
from core.forms import show_refusal
from core.posts import SEEN, doubts, stale
from core.posts.once import SentOnce, took_effect
from networks.models import Network


class Filling(SentOnce, TemplateView):
    """Whatever is posted is saved as a draft first, so a refusal loses nothing."""

    for_staff: ClassVar[bool] = False

    @cached_property
    def today(self) -> date:
        return timezone.localdate()

    def find_case(self) -> Case | None:
        """None for a request that has not been saved yet."""
        raise NotImplementedError

    def start_case(self) -> Case:
        raise NotImplementedError

    def get_network(self) -> Network:
        assert self.case
        return self.case.network

    def author(self) -> Author:
        raise NotImplementedError

    @property
    def by_applicant(self) -> bool:
        return False

    def url_of(self, page: str) -> str:
        """Of the "case", this "form" or the live "check"."""
        raise NotImplementedError

    def saved(self, form: SheetForm) -> None:
        """Called once the draft is stored, and the form handed in if it could be."""

    @cached_property
    def case(self) -> Case | None:
        return self.find_case()

    @cached_property
    def sheet(self) -> Questionnaire:
        if (sheet := BY_SLUG.get(self.kwargs.get("slug", SHEETS[Step.REQUEST].slug))) is None:
            raise Http404
        return sheet

    def _draft(self) -> Sheet | None:
        return Standing(self.case).sheets.get(self.sheet.step) if self.case else None

    def _stored(self) -> dict[str, str]:
        case = self.case
        return dict(case.attachments.values_list("label", "document__filename")) if case else {}

    def _initial(self) -> dict[str, Any]:
        if draft := self._draft():
            return dict(draft.answers)
        if not self.case:
            return {}
        case, request = self.case, Standing(self.case).answers(Step.REQUEST)
        if self.sheet.step == Step.DESIGN:
            return {"capacity_kw": request["heating_kw"], "use_1": "heating"}
        design = Standing(case).sheets.get(Step.DESIGN)
        address = case.customer.address if case.customer else ""
        return {
            "site": case.address,
            "parcel": case.supply_point.parcel if case.supply_point else "",
            "partner": case.customer.name if case.customer else case.applicant,
            "applicant": case.applicant,
            "design_on": design.received_on if design else None,
            # An installer's link does not open the customer's own data.
            **({"partner_address": address} if self.for_staff or self.by_applicant else {}),
        }

    def _form(self, *, posted: bool = False) -> SheetForm:
        texts = self.request.POST.dict() if posted else self._initial()
        kind = texts.get("kind") or (self.case.kind if self.case else "")
        rules = rulebook_of(self.get_network())
        is_owner = texts.get("is_owner") != "no"
        documents = documents_for(rules, self.sheet.step, kind, is_owner=is_owner)
        if self.sheet.step == Step.APPLICATION and self.by_applicant:
            documents[INSTALLERS_SIGNATURE] = False
        return SheetForm(
            *((self.request.POST, self.request.FILES) if posted else ()),
            initial=None if posted else texts,
            sheet=self.sheet,
            today=self.today,
            documents=documents,
            stored=self._stored(),
            for_staff=self.for_staff,
        )

    def _turned_away(self) -> HttpResponse | None:
        if not self.case or Standing(self.case).can_do(self.sheet.step):
            return None
        handed_in = self.sheet.step in Standing(self.case).done
        why = (
            "ist schon eingereicht"
            if handed_in
            else "ist in diesem Vorgang jetzt nicht an der Reihe"
        )
        messages.info(self.request, f"Das Formular „{self.sheet.title}“ {why}.")
        return redirect(self.url_of("case"))

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return self._turned_away() or self._show(self._form())

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if response := self._turned_away():
            return response
        merge = self._merge()
        form, is_draft = self._form(posted=True), "draft" in request.POST
        form.is_valid()
        if is_draft:
            form.forgive_gaps()
        if merge and merge.conflicts:
            merge.show_conflicts(form)
            form.add_error(None, "Es wurde nichts gespeichert, auch kein Entwurf.")
            return self._show(form)
        question = None
        if not is_draft and not form.errors:
            found = doubts.about(form, self.case, self.today, edits=False)
            if question := doubts.question_for(request, form, found):
                form.add_error(None, "Bitte beantworten Sie die Rückfrage.")
        case = self.case = self.case or self.start_case()
        step = self.sheet.step
        who: dict[str, Any] = {"author": self.author(), "today": self.today}
        try:
            sheets.save_draft(case, step, form.typed, form.uploads, **who)
            if not is_draft and not form.errors:
                sheets.submit(case, step, form.answers, paper=form.paper, **who)
        except Refused as refusal:
            show_refusal(form, refusal)
            case.refresh_from_db()
        self.saved(form)
        if form.errors:
            form.show_stored(self._stored())
            return took_effect(self._show(form, question), self.url_of("form"))
        done = "als Entwurf gespeichert" if is_draft else "eingereicht"
        messages.success(request, f"Das Formular „{self.sheet.title}“ ist {done}.")
        return redirect(self.url_of("form" if is_draft else "case"))

    def _merge(self) -> stale.Merge | None:
        """Staff, applicant and installer can have one draft open at once."""
        if not (self.request.POST.get(SEEN) and self._draft()):
            return None
        current = self._form()
        merge = stale.merge(self.request.POST, current, stored=current.typed, today=self.today)
        self.request.POST = merge.data  # type: ignore[assignment]
        return merge

    def _earliest(self) -> str:
        network = self.get_network()
        if self.sheet.step == Step.APPLICATION and self.case:
            first = Standing(self.case).earliest(self.today)
            text = f"Frühester Termin ist der {german.day(first.day)}: {first.reason}."
            return f"{text} {sheets.INSTALLER_SIGNS}" if self.by_applicant else text
        lead = rulebook_of(network).lead("request_lead")
        if self.sheet.step == Step.REQUEST and lead and not (self.case and self.case.number):
            day = german.day(lead.after(self.today, network.federal_state))
            return f"Frühester Baubeginn ist der {day}: {lead} nach Eingang des Antrags."
        return ""

    def _show(self, form: SheetForm, question: doubts.Question | None = None) -> HttpResponse:
        context = self.get_context_data(
            form=form,
            seen=stale.seen_in(self._form() if form.is_bound else form),
            question=question,
            title=self.sheet.title,
            intro=self._earliest(),
            draft=self._draft(),
            form_url=self.url_of("form") if self.case else "",
            check_url=self.url_of("check") if self.sheet.step == Step.DESIGN else "",
        )
        return self.render_to_response(context)


def live_check(request: HttpRequest, network: Network, today: date) -> HttpResponse:
    """The findings and the sizing for what is typed so far. Changes nothing."""
    form = SheetForm(request.POST, sheet=SHEETS[Step.DESIGN], today=today)
    form.is_valid()
    assessment = tab.assess(form.answers, rulebook_of(network).conditions())
    return render(request, "commissioning/live_check.html", {"assessment": assessment})
