from collections.abc import Callable, Iterable
from datetime import date
from typing import Any

from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlencode
from django_filters import CharFilter, ChoiceFilter, DateFilter, FilterSet

from billing.account import queries
from billing.account.deposits import deposit_of
from billing.account.models import ADVANCES, Allocation, Entry, OpenItem
from billing.account.views import tables
from billing.account.views.bases import account_crumb
from contracts.models import Contract
from core import german, registry
from core.money import ZERO, vat_within
from core.pages import (
    DetailPage,
    Fact,
    Link,
    ListPage,
    Page,
    Panel,
    facts_of,
    facts_panel,
    table_panel,
)
from core.periods import Period
from core.rights import Right

account_panels: registry.Hooks[Callable[[HttpRequest, Contract], Panel | None]] = registry.Hooks()
"""Further sections of the account page."""

_SHOWN_ENTRIES = 30


def balance_facts(contract: Contract, today: date) -> Iterable[Fact]:
    balance, overdue = queries.balance(contract), queries.overdue(contract, today)
    yield ("Guthaben" if balance < 0 else "Saldo"), german.euro(abs(balance))
    yield "Davon überfällig", german.euro(overdue) if overdue else None


class AccountPage(Page):
    right = Right.VIEW
    model = Contract
    template_name = "core/detail.html"

    def get_title(self) -> str:
        return f"Konto {self.object.number}"

    def _link(self, label: str, name: str, primary: bool = False) -> Link:
        return Link(label, reverse(f"billing:{name}", args=[self.object.pk]), primary)

    def actions(self) -> Iterable[Link]:
        yield self._link("Zahlung buchen", "account-payment", primary=True)
        yield self._link("Kontoauszug", "account-statement")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        contract = self.object
        overview = [("Kunde", contract.customer), *balance_facts(contract, self.today)]
        panels = [
            facts_panel("Überblick", overview),
            self._open_items(),
            *(make(self.request, contract) for make in account_panels),
            self._security(),
            self._entries(),
        ]
        return super().get_context_data(panels=[panel for panel in panels if panel], **kwargs)

    def _open_items(self) -> Panel:
        items = OpenItem.objects.filter(contract=self.object)
        links = [self._link("Gebühr buchen", "account-fee")]
        if items.credits().exists():
            links.append(self._link("Guthaben verwenden", "account-credit"))
            links.append(self._link("Erstattung buchen", "account-refund"))
            links.append(self._link("Guthaben umbuchen", "account-transfer"))
        table = tables.item_table(items)
        return table_panel("Offene Posten", table, empty="Alles ist ausgeglichen.", links=links)

    def _entries(self) -> Panel:
        rows = queries.statement(self.object, Period(date.min, date.max)).rows
        table = tables.StatementTable(
            {
                "date": entry.date,
                "text": entry.text,
                "url": entry.get_absolute_url(),
                "amount": entry.amount,
                "balance": balance,
            }
            for entry, balance in reversed(rows[-_SHOWN_ENTRIES:])
        )
        query = urlencode({"vertrag": self.object.number})
        cut = len(rows) > _SHOWN_ENTRIES
        return table_panel(
            f"Die letzten {_SHOWN_ENTRIES} Buchungen" if cut else "Buchungen",
            table,
            empty="Noch nichts gebucht. Abschläge und Rechnungen erscheinen hier von selbst.",
            links=[Link("Alle Buchungen", f"{reverse('billing:entries')}?{query}")] if cut else [],
        )

    def _security(self) -> Panel:
        deposit = deposit_of(self.object)
        links = [
            self._link("Vorauszahlung verlangen", "account-prepayment"),
            self._link("Sicherheit verlangen", "account-deposit"),
        ]
        if deposit.held > 0:
            links.append(self._link("Sicherheit freigeben", "account-deposit-release"))
        held = german.euro(deposit.held) if deposit.held else "keine"
        return facts_panel(
            "Vorauszahlung und Sicherheit", [("Hinterlegte Sicherheit", held)], links
        )


class _ItemFilter(FilterSet):
    stand = ChoiceFilter(
        label="Status",
        method="by_state",
        choices=[
            ("offen", "Forderungen"),
            ("ueberfaellig", "Überfällig"),
            ("guthaben", "Guthaben"),
            ("erstattung", "Zu erstatten"),
            ("beendet", "Guthaben beendeter Verträge"),
        ],
    )
    art = ChoiceFilter("kind", label="Art", choices=Entry.Kind.choices)
    bis = DateFilter("due_date", "lte", label="Fällig bis")

    def by_state(self, items: Any, _: str, state: str) -> Any:
        return {
            "offen": items.claims(),
            "ueberfaellig": items.overdue(timezone.localdate()),
            "guthaben": items.credits(),
            "erstattung": items.refundable(),
            "beendet": queries.credit_left_behind(items, timezone.localdate()),
        }[state]


class OpenItemList(ListPage):
    title = "Offene Posten"
    model = OpenItem
    table_class = tables.AllItemsTable
    filterset_class = _ItemFilter
    search_fields = ["contract__number", "contract__customer__name"]
    empty_text = "Alle Konten sind ausgeglichen. Neue Abschläge und Rechnungen erscheinen hier."

    def rows(self) -> QuerySet[OpenItem]:
        rows = OpenItem.objects.select_related("entry", "contract__customer")
        # A whole contract number means that contract, not those whose numbers contain it.
        typed = self.request.GET.get("q", "").replace("\0", "").strip()
        if typed and (contract := Contract.objects.filter(number=typed).first()):
            rows = rows.filter(contract=contract)
        return rows.order_by("due_date", "pk")

    def actions(self) -> Iterable[Link]:
        yield Link("Alle Buchungen", reverse("billing:entries"))


class _EntryFilter(FilterSet):
    vertrag = CharFilter("contract__number", label="Vertragsnummer")
    art = ChoiceFilter("kind", label="Art", choices=Entry.Kind.choices)
    vom = DateFilter("date", "gte", label="Vom")
    bis = DateFilter("date", "lte", label="Bis")


class EntryList(ListPage):
    title = "Buchungen"
    model = Entry
    table_class = tables.EntryTable
    filterset_class = _EntryFilter
    empty_text = "Noch nichts gebucht. Setzen Sie Abschläge fest oder rechnen Sie ab."

    def rows(self) -> QuerySet[Entry]:
        return Entry.objects.select_related("contract").order_by("-pk")


class EntryPage(DetailPage):
    model = Entry

    def get_title(self) -> str:
        return str(self.object.text)

    def crumbs(self) -> Iterable[Link]:
        yield account_crumb(self.object.contract)

    def actions(self) -> Iterable[Link]:
        entry = self.object
        if entry.reverses_id or hasattr(entry, "reversal"):
            return
        if entry.kind == Entry.Kind.PAYMENT:
            yield Link("Neu zuordnen", reverse("billing:entry-reassign", args=[entry.pk]))
        if hasattr(entry, "open_item") and entry.open_item.amount > 0:
            yield Link("Ausbuchen", reverse("billing:entry-write-off", args=[entry.pk]))
        if entry.kind not in (Entry.Kind.INVOICE, Entry.Kind.CLOSING, Entry.Kind.CARRY_OVER):
            yield Link("Stornieren", reverse("billing:entry-reverse", args=[entry.pk]))

    def facts(self) -> Iterable[Fact]:
        entry = self.object
        yield from facts_of(entry, "kind", "amount", "date")
        yield "Fällig am", entry.due_date if entry.amount > 0 else None
        yield "Offen", german.euro(entry.open_item.amount if hasattr(entry, "open_item") else ZERO)
        if entry.kind in (*ADVANCES, Entry.Kind.WRITE_OFF) and entry.vat_rate:
            vat = german.euro(vat_within(entry.amount, entry.vat_rate))
            yield "Darin Umsatzsteuer", f"{vat} ({german.number(entry.vat_rate)} %)"
        yield from facts_of(entry, "reference", "method", "invoice", "parent", "reverses")
        yield "Storniert durch", getattr(entry, "reversal", None)
        yield from facts_of(entry, "booked_at", "booked_by")

    def panels(self) -> Iterable[Panel]:
        entry = self.object
        allocations = Allocation.objects.filter(Q(claim=entry) | Q(credit=entry)).order_by("pk")
        table = tables.AllocationTable(
            {
                "date": row.date,
                "other": row.credit if row.claim == entry else row.claim,
                "amount": row.amount,
            }
            for row in allocations.select_related("claim", "credit")
        )
        yield table_panel("Ausgleich", table, empty="Noch nichts verrechnet.")
