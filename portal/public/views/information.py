import re
from collections import defaultdict
from typing import Any

from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.utils import timezone

from core import documents
from portal.public import queries
from portal.public.views.base import PublicPage
from workflows.interruptions.queries import upcoming


class Interruptions(PublicPage):
    template_name = "portal/public/interruptions.html"
    title = "Geplante Unterbrechungen"

    def content(self) -> dict[str, Any]:
        return {"interruptions": upcoming(timezone.now()).filter(network__supplier=self.supplier)}


class Home(Interruptions):
    template_name = "portal/public/home.html"
    title = "Ihre Fernwärme"

    def content(self) -> dict[str, Any]:
        return {**super().content(), "publication": queries.publication_of(self.supplier)}


class Networks(PublicPage):
    template_name = "portal/public/networks.html"
    title = "Netzverluste und Energiemix"
    intro = "Angaben nach § 1a Abs. 2 AVBFernwärmeV und § 5 Abs. 3 FFVAV."

    def content(self) -> dict[str, Any]:
        years = defaultdict(list)
        for year in queries.network_years(self.supplier, self.today):
            years[year.network_id].append(year)
        return {"networks": [(one, years[one.pk]) for one in self.supplier.networks.all()]}


class _Text(PublicPage):
    template_name = "portal/public/text.html"
    field = ""

    def content(self) -> dict[str, Any]:
        publication = queries.publication_of(self.supplier)
        # Split at headings, the parts are text, heading, text, …
        parts = ["", *re.split(r"(?m)^#+ +(.+)$", getattr(publication, self.field))]
        sections = [
            (heading.strip(), text.strip())
            for heading, text in zip(parts[::2], parts[1::2], strict=True)
            if heading or text.strip()
        ]
        return {"publication": publication, "sections": sections}


class Imprint(_Text):
    template_name = "portal/public/imprint.html"
    title = "Impressum"
    field = "imprint"


class Privacy(_Text):
    title = "Datenschutz"
    field = "privacy"


class Plan(_Text):
    title = "Fahrplan zur Dekarbonisierung"
    field = "plan"


class Terms(_Text):
    template_name = "portal/public/terms.html"
    title = "Versorgungsbedingungen"
    field = "terms"


class TermsFile(PublicPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        if document := queries.publication_of(self.supplier).terms_document:
            return documents.response(document)
        raise Http404
