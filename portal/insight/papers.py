"""Invoices, letters and the account."""

from datetime import date
from functools import cached_property
from typing import Any

from django.contrib.contenttypes.models import ContentType
from django.db.models import Min, Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render

from billing.account import queries
from billing.account.dues import dues_of
from billing.account.statement import statement_pdf
from billing.documents import operations
from billing.documents.models import InvoiceFile
from billing.einvoice.formats import Format
from billing.explanation.display import comparison_context
from billing.explanation.queries import explanations_of
from billing.invoices.models import Invoice
from contracts.models import Contract
from core import documents
from core.errors import Refused
from core.models import Document
from core.money import ZERO
from core.periods import Period
from portal.pages import ContractPage, PortalPage
from portal.service.payments import mandate_of


class _Mailbox(ContractPage):
    """Of the contract in the route, or of all."""

    section = "portal:invoices"

    def of_contract(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return rows.filter(contract=self.object) if self.object else rows


class Invoices(_Mailbox):
    title = "Rechnungen"
    template_name = "portal/invoices.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        rows = self.of_contract(self.own(Invoice)).order_by("-date", "-pk")
        rows = rows.select_related("contract__supply_point", "cancellation", "shared")
        page = self.page_of(rows.defer("cancellation__stored"))
        found = explanations_of(row for row in page if row.state != Invoice.State.CANCELLED)
        invoices = [
            (row, found.get(row.pk) and comparison_context(row.content, found[row.pk]))
            for row in page
        ]
        files = InvoiceFile.objects.filter(pk__in=[invoice.pk for invoice in page])
        with_data = set(files.exclude(format=Format.PDF).values_list("pk", flat=True))
        return super().get_context_data(page=page, invoices=invoices, with_data=with_data)


class Letters(_Mailbox):
    title = "Schreiben"
    template_name = "portal/letters.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        of_contracts = Q(owner_type=ContentType.objects.get_for_model(Contract))
        rows = self.own(Document).exclude(kind__in=("invoice", "reading_photo", "request_upload"))
        if self.object:
            rows = rows.filter(of_contracts, owner_id=self.object.pk)
        page = self.page_of(rows.prefetch_related("owner"))
        return super().get_context_data(page=page)


class _Download(PortalPage):
    def file(self) -> HttpResponseBase:
        raise NotImplementedError

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        try:
            return self.file()
        except Refused:  # its message tells staff what to mend
            return self._unavailable()

    def _unavailable(self) -> HttpResponse:
        context = self.get_context_data(
            title="Die Datei ist gerade nicht verfügbar",
            intro="Bitte versuchen Sie es später noch einmal oder schreiben Sie uns.",
        )
        return render(self.request, "portal/base.html", context, status=409)


class InvoicePdf(_Download):
    model = Invoice

    def file(self) -> HttpResponseBase:
        name = f"{operations.filename(self.object)}.pdf"
        return _as_download(documents.file_response(operations.invoice_pdf(self.object), name))


class InvoiceXml(_Download):
    model = Invoice

    def file(self) -> HttpResponseBase:
        if (content := operations.invoice_xml(self.object)) is None:
            raise Http404
        return documents.file_response(content, f"{operations.filename(self.object)}.xml")


class DocumentFile(_Download):
    model = Document

    def file(self) -> HttpResponseBase:
        return _as_download(documents.response(self.object))


def _as_download(response: HttpResponseBase) -> HttpResponseBase:
    """Many phones cannot show a PDF in the browser, or offer no way to keep it from there."""
    _, _, filename = response["Content-Disposition"].partition(";")
    response["Content-Disposition"] = f"attachment;{filename}"
    return response


class _AccountPage(ContractPage):
    @cached_property
    def years(self) -> range:
        first = self.object.entries.aggregate(day=Min("date"))["day"]
        return self.years_since(min(first or self.today, self.today))

    @cached_property
    def period(self) -> Period:
        year = self.chosen_year(self.years, self.years[0])
        # Instalments are booked ahead, so the newest year reaches to the last entry.
        return Period(
            date(year, 1, 1), self._last_day() if year == self.years[0] else date(year, 12, 31)
        )

    def _last_day(self) -> date:
        days = self.object.entries.order_by("-date").values_list("date", flat=True)
        last: date = max(days.first() or self.today, self.today)
        return last


class Account(_AccountPage):
    title = "Ihr Konto"
    template_name = "portal/account.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        contract = self.object
        claims = dues_of(contract.pk, self.today).claims
        mandate = mandate_of(contract)
        return super().get_context_data(
            balance=queries.balance(contract),
            claims=sorted(claims, key=lambda claim: (claim.due_date, claim.id)),
            payable=sum((claim.payable for claim in claims), ZERO),
            statement=queries.statement(contract, self.period),
            years=self.years,
            year=self.period.first.year,
            mandate=mandate if mandate and not mandate.obstacle(self.today) else None,
        )


class AccountPdf(_Download, _AccountPage):
    def file(self) -> HttpResponseBase:
        content = statement_pdf(self.object, self.period, today=self.today)
        name = f"Kontoauszug {self.object.number} {self.period.first.year}.pdf"
        return _as_download(documents.file_response(content, name))
