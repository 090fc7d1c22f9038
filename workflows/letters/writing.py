"""The pages on which a letter is written, looked at and released."""

from collections.abc import Iterable
from copy import copy
from functools import cached_property
from typing import Any
from urllib.parse import urlsplit

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import Resolver404, resolve, reverse

from contracts.models import Contract
from core import documents, german
from core.access import may_open, visible
from core.errors import Refused
from core.forms import Form
from core.letters import salutation
from core.pages import ActionPage, FormPage, Link, ListPage, Page
from core.posts.stale import digest
from core.rights import Right
from customers.models import Customer
from networks.models import Network, Supplier
from tariffs.models import Tariff
from workflows.letters import audiences, forms, operations, queries
from workflows.letters.audiences import Audience
from workflows.letters.models import Letter, LetterTemplate
from workflows.letters.placeholders import OF_A_CONTRACT, Placeholder

_RECORDS: dict[str, Any] = {
    "contract": Contract,
    "customer": Customer,
    "network": Network,
    "tariff": Tariff,
}


def placeholder_groups() -> list[tuple[str, list[Placeholder]]]:
    return [
        ("Ein Brief je Kunde", [one for one in Placeholder if one not in OF_A_CONTRACT]),
        ("Ein Brief je Vertrag", [one for one in Placeholder if one in OF_A_CONTRACT]),
    ]


class _Step(FormPage):
    right = Right.BILLING

    def url_of(self, name: str, letter: Letter) -> str:
        """Another step, which still knows where the clerk came from."""
        query = {"next": back} if (back := self.way_back()) else {}
        return reverse(f"workflows:{name}", args=[letter.pk], query=query)


class _Writing(_Step):
    template_name = "workflows/letters/form.html"
    submit_label = "Vorschau"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(placeholders=placeholder_groups(), **kwargs)

    def finish(self, letter: Letter, form: forms.TextForm) -> HttpResponse:
        data = form.cleaned_data
        if data["save_as"]:
            operations.save_template(letter.supplier, data["save_as"], form.wording())
        if upload := data["attachment"]:
            operations.attach(letter, upload.read(), upload.name, actor=self.user)
        elif data.get("detach"):
            operations.detach(letter)
        return redirect(self.url_of("letter-send", letter))


class NewLetter(_Writing):
    """The query names the addressees: a record by its id, or a list by its address."""

    title = "Brief schreiben"
    form_class = forms.NewLetterForm

    def _named(self, name: str, rows: QuerySet[Any]) -> Any:
        key = self.request.GET.get(name, "")
        if not key:
            return None
        if not (key.isascii() and key.isdigit() and len(key) < 18):
            raise Http404
        return get_object_or_404(visible(rows, self.user), pk=key)

    @cached_property
    def record(self) -> Any:
        found = (self._named(name, model.objects.all()) for name, model in _RECORDS.items())
        return next(filter(None, found), None)

    @cached_property
    def listing(self) -> ListPage | None:
        """The list's page, as this user would open it."""
        if not (address := self.request.GET.get("list", "")):
            return None
        try:
            url = urlsplit(address)
            match = resolve(url.path)
        except (Resolver404, ValueError):
            raise Http404 from None
        page_class: Any = getattr(match.func, "view_class", object)
        if not (issubclass(page_class, ListPage) and may_open(self.user, url.path)):
            raise Http404
        request = copy(self.request)
        page: ListPage = page_class()
        request.method, request.GET = "GET", QueryDict(url.query)
        page.setup(request, *match.args, **match.kwargs)
        return page

    @cached_property
    def audience(self) -> Audience | None:
        if self.listing is None:
            return self.record and audiences.of_record(self.record, self.today)
        rows = self.listing.found()
        if isinstance(rows, list) or not audiences.leads_to_customers(rows.model):
            raise Http404
        return audiences.of_rows(f"Auswahl aus „{self.listing.get_title()}“", rows)

    def _senders(self, audience: Audience | None) -> QuerySet[Supplier]:
        return visible(audience.suppliers() if audience else Supplier.objects.all(), self.user)

    @cached_property
    def senders(self) -> QuerySet[Supplier]:
        return self._senders(self.audience)

    def get_intro(self) -> str:
        if self.audience is None:
            return "Auch unter jeder Liste mit Kunden steht ein Link, der an ihre Auswahl schreibt."
        return f"An: {self.audience.label}. Gesendet wird erst nach der Vorschau."

    def crumbs(self) -> Iterable[Link]:
        if self.listing:
            url = urlsplit(self.request.GET["list"])
            yield Link(self.listing.get_title(), f"{url.path}?{url.query}")
        elif self.record:
            yield Link(str(self.record), self.record.get_absolute_url())
        else:
            yield Link("Briefe", reverse("workflows:letters"))

    def get_initial(self) -> dict[str, Any]:
        template = self._named("template", LetterTemplate.objects.all())
        return {"subject": template.subject, "text": template.text} if template else {}

    def get_form_kwargs(self) -> dict[str, Any]:
        addressed = {"is_addressed": self.audience is not None, "senders": self.senders}
        return {**super().get_form_kwargs(), **addressed}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        templates = LetterTemplate.objects.filter(supplier__in=self.senders).defer("text")
        return super().get_context_data(templates=templates, **kwargs)

    def perform(self, form: forms.NewLetterForm) -> HttpResponse:
        audience = self.audience or audiences.of_record(form.chosen(), self.today)
        chosen = form.cleaned_data.get("supplier")
        senders = [chosen] if chosen else list(self._senders(audience))
        if not senders:
            raise Refused("In dieser Auswahl ist kein Kunde, der Post erhalten kann.")
        if len(senders) > 1:
            raise Refused("Bitte wählen Sie den Absender.", field="supplier")
        letter = operations.draft(audience, senders[0], form.wording(), actor=self.user)
        return self.finish(letter, form)


class EditLetter(_Writing):
    model = Letter
    title = "Brief ändern"
    form_class = forms.TextForm
    edits = ("subject", "text", "by_post")

    def get_intro(self) -> str:
        return f"An: {self.object.audience}."

    def get_form_kwargs(self) -> dict[str, Any]:
        return {
            "initial": {name: getattr(self.object, name) for name in self.edits},
            "has_attachment": queries.attachment_of(self.object) is not None,
        }

    def perform(self, form: forms.TextForm) -> HttpResponse:
        return self.finish(operations.reword(self.object, form.wording()), form)


class SendLetter(_Step):
    model = Letter
    template_name = "workflows/letters/preview.html"
    title = "Vorschau"
    form_class = forms.SendForm
    submit_label = "Senden"

    @cached_property
    def preview(self) -> queries.Preview:
        return queries.preview(self.object, self.today)

    @property
    def _digest(self) -> str:
        return digest([self.object.subject, self.object.text])

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if self.object.state != Letter.State.DRAFT:
            return redirect(self.object)
        return super().get(request, *args, **kwargs)

    def crumbs(self) -> Iterable[Link]:
        yield Link("Briefe", reverse("workflows:letters"))

    def actions(self) -> Iterable[Link]:
        yield Link("Text ändern", self.url_of("letter-edit", self.object))
        yield Link("Als PDF ansehen", reverse("workflows:letter-sample", args=[self.object.pk]))
        yield Link("Verwerfen", self.url_of("letter-discard", self.object))

    def get_form_kwargs(self) -> dict[str, Any]:
        has_gaps = bool(self.preview.incomplete and self.preview.complete)
        return {"initial": {"read": self._digest}, "has_gaps": has_gaps}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        first = self.preview.first
        recipient = first.addressee.customer.recipient() if first else None
        return super().get_context_data(
            preview=self.preview,
            recipient=recipient,
            salutation=recipient and salutation(recipient),
            attachment=queries.attachment_of(self.object),
            **kwargs,
        )

    def perform(self, form: forms.SendForm) -> Letter | HttpResponse:
        data = form.cleaned_data
        if data["read"] not in ("", self._digest):
            messages.warning(
                self.request, "Der Text wurde inzwischen geändert. Nichts ging hinaus."
            )
            return redirect(self.url_of("letter-send", self.object))
        letter = operations.send(
            self.object,
            leave_out_incomplete=data.get("leave_out", False),
            today=self.today,
            actor=self.user,
        )
        letter.refresh_from_db()
        if letter.state == Letter.State.SENDING:
            return redirect(letter)
        count = german.counted(self.preview.complete, "Brief liegt", "Briefe liegen")
        messages.success(self.request, f"{count} im Postausgang.")
        return letter


class SampleLetter(Page):
    right = Right.BILLING
    model = Letter

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        letter = self.object
        first = queries.first_copy(letter, self.today)
        if first is None:
            raise Http404
        content = operations.sample_pdf(letter, first, self.today)
        return documents.file_response(content, "Vorschau.pdf")


class DiscardLetter(_Step, ActionPage):
    model = Letter
    title = "Entwurf verwerfen"
    intro = "Der Brief und seine Anlage werden gelöscht. Eine gespeicherte Vorlage bleibt."
    submit_label = "Verwerfen"
    success_message = "Der Entwurf ist verworfen."
    dangerous = True

    def perform(self, form: Form) -> str:
        operations.discard(self.object)
        return reverse("workflows:letters")
