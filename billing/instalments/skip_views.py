from collections.abc import Iterable
from typing import Any, ClassVar

from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from billing.account.views.bases import account_crumb, account_url
from billing.instalments import forms, queries, skips, tasks
from billing.instalments.models import Skip
from contracts.models import Contract
from core import german
from core.forms import Form
from core.jobs import enqueue
from core.money import ZERO
from core.pages import (
    ActionPage,
    Column,
    DetailPage,
    Fact,
    FormPage,
    Link,
    ListPage,
    Panel,
    Table,
    facts_of,
    table_panel,
)
from core.periods import months_later
from core.rights import Right

_SHOWN_ROWS = 20


class _SkipTable(Table):
    month = Column("Monat", linkify=True)
    scope = Column("Für", orderable=False)
    reason = Column(default="")
    ordered_on = Column()
    revoked_on = Column(default="")

    def render_month(self, record: Skip) -> str:
        return german.month(record.month)


def _listed(rows: QuerySet[Skip]) -> QuerySet[Skip]:
    return rows.select_related("supplier", "network", "tariff", "contract").order_by(
        "-month", "-pk"
    )


def skips_panel(request: HttpRequest, contract: Contract) -> Panel | None:
    found = [skip.pk for skip, _ in queries.skips_over([contract.pk])]
    if not found:
        return None
    rows = list(_listed(Skip.objects.filter(pk__in=found))[:_SHOWN_ROWS])
    return table_panel("Ausgesetzte Abschläge", _SkipTable(rows, exclude=["revoked_on"]), empty="")


class SkipList(ListPage):
    title = "Ausgesetzte Abschläge"
    model = Skip
    table_class = _SkipTable
    search_fields = ["contract__number", "reason"]
    empty_text = "Kein Abschlag ist ausgesetzt. Für einen einzelnen Kunden geht das im Konto."

    def rows(self) -> QuerySet[Skip]:
        return _listed(Skip.objects.all())

    def crumbs(self) -> Iterable[Link]:
        yield Link("Abschlagspläne", reverse("billing:plans"))

    def actions(self) -> Iterable[Link]:
        yield Link("Monat aussetzen", reverse("billing:skip-new"), primary=True)


class SkipPage(DetailPage):
    model = Skip

    def crumbs(self) -> Iterable[Link]:
        yield Link("Ausgesetzte Abschläge", reverse("billing:skips"))

    def facts(self) -> Iterable[Fact]:
        skip = self.object
        yield "Monat", german.month(skip.month)
        yield "Für", skip.contract or skip.scope
        yield from facts_of(skip, "reason", "with_letter", "ordered_on", "ordered_by", "revoked_on")

    def actions(self) -> Iterable[Link]:
        if not self.object.revoked_on:
            yield Link("Zurücknehmen", reverse("billing:skip-revoke", args=[self.object.pk]))


class _NewSkip(FormPage):
    """Shows what would happen first, and acts once the same values are sent a second time."""

    right: ClassVar[Right | None] = Right.BILLING
    template_name = "billing/instalments/skip.html"
    title = "Abschlag für einen Monat aussetzen"
    intro = (
        "Der Abschlag wird weder eingezogen noch gemahnt. Er ist nicht erlassen: Die nächste "
        "Abrechnung zieht nur ab, was gezahlt wurde."
    )
    submit_label = "Vorschau zeigen"

    def get_initial(self) -> dict[str, Any]:
        return {"month": f"{months_later(self.today, 1):%m.%Y}", **super().get_initial()}

    def skip_of(self, values: dict[str, Any]) -> Skip:
        return Skip(**values)

    def perform(self, form: Any) -> Model | str | HttpResponse:
        skip = self.skip_of(form.cleaned_data)
        values = (skip.month, skip.supplier_id, skip.network_id, skip.tariff_id, skip.contract_id)
        scope = " ".join(map(str, values))
        if self.request.POST.get("previewed") != scope:
            skips.check(skip, self.today)
            self.submit_label = "Jetzt aussetzen"
            context = self.get_context_data(form=form, scope=scope, preview=_preview(skip))
            return self.render_to_response(context)
        skips.order(skip, today=self.today, actor=self.user)
        if skip.contract_id:
            self.success_message = f"Der Abschlag {german.month(skip.month)} ist ausgesetzt."
            return account_url(skip.contract_id)
        return enqueue(tasks.apply_skip, actor=self.user, skip_id=skip.pk)


def _preview(skip: Skip) -> dict[str, Any]:
    affected = skips.preview(skip)
    shown = affected[:_SHOWN_ROWS]
    contracts = Contract.objects.select_related("customer").in_bulk(
        one.contract_id for one in shown
    )
    return {
        "skip": skip,
        "count": len(affected),
        "amount": sum((one.amount for one in affected), ZERO),
        "booked": sum(one.is_booked for one in affected),
        "paid": sum((one.paid for one in affected), ZERO),
        "rows": [(contracts[one.contract_id], one) for one in shown],
        "more": len(affected) - len(shown),
    }


class SkipForMany(_NewSkip):
    form_class = forms.SkipManyForm

    def crumbs(self) -> Iterable[Link]:
        yield Link("Ausgesetzte Abschläge", reverse("billing:skips"))


class SkipForOne(_NewSkip):
    model = Contract
    form_class = forms.SkipForm

    def crumbs(self) -> Iterable[Link]:
        yield account_crumb(self.object)

    def skip_of(self, values: dict[str, Any]) -> Skip:
        return Skip(supplier=self.object.supplier, contract=self.object, **values)


class RevokeSkip(ActionPage):
    right = Right.BILLING
    model = Skip
    title = "Aussetzung zurücknehmen"
    intro = (
        "Der Abschlag wird wieder gebucht, soweit der Monat noch nicht abgerechnet ist. Wer von "
        "der Aussetzung ein Schreiben hat oder wessen Termin verstrichen ist, erhält ein neues "
        "Schreiben und zwei Wochen Zeit ab dessen Zugang."
    )
    submit_label = "Zurücknehmen"

    def perform(self, form: Form) -> Model:
        skip: Skip = self.object
        skips.revoke(skip, today=self.today, actor=self.user)
        if skip.contract_id:
            self.success_message = f"Der Abschlag {german.month(skip.month)} gilt wieder."
            return skip
        return enqueue(tasks.apply_skip, actor=self.user, skip_id=skip.pk)
