from collections.abc import Iterable

from django.db.models import Count, FilteredRelation, Q, QuerySet
from django.urls import reverse
from django.utils.text import Truncator
from django_filters import ChoiceFilter, DateFilter, FilterSet

from core import german, pages
from core.access import visible
from core.pages import (
    BadgeColumn,
    Column,
    EuroColumn,
    Fact,
    Link,
    NumberColumn,
    Panel,
    RecordColumn,
    Table,
    facts_of,
    table_panel,
)
from core.rights import Right
from core.search import matching
from customers.mandates.identifiers import spaced_iban
from payments.formats.reasons import reason_for
from payments.statements import queries
from payments.statements.directory import contracts_of
from payments.statements.importer import BankImporter
from payments.statements.models import BankLine, BankStatement

_State = BankLine.State
_TONES: dict[str, str] = {_State.OPEN: "warning", _State.BOOKED: "good"}
_SHOWN = 50


def _upload() -> Link:
    url = reverse("core:import-upload", args=[BankImporter.key])
    return Link("Kontoauszug einlesen", url, primary=True)


class _LineTable(Table):
    booked_on = Column(linkify=True)
    name = Column()
    purpose = Column(empty_values=())
    amount = EuroColumn()
    state = BadgeColumn(tones=_TONES)
    remark = Column()

    def render_purpose(self, record: BankLine) -> str:
        return Truncator(record.purpose or record.booking_text).chars(80)

    def value_purpose(self, record: BankLine) -> str:
        return record.purpose or record.booking_text

    def render_amount(self, record: BankLine) -> str:
        if record.currency == "EUR":
            return german.euro(record.amount)
        return f"{german.number(record.amount, 2)} {record.currency}"


class _LineFilter(FilterSet):
    state = ChoiceFilter(label="Status", choices=_State.choices)
    since = DateFilter("booked_on", "gte", label="Gebucht ab")
    until = DateFilter("booked_on", "lte", label="Gebucht bis")


class LineList(pages.ListPage):
    title = "Bankumsätze"
    model = BankLine
    table_class = _LineTable
    filterset_class = _LineFilter
    search_fields = ["name", "purpose", "iban", "end_to_end_id"]
    empty_text = "Lesen Sie einen Kontoauszug Ihrer Bank ein. Zahlungen werden dabei zugeordnet."

    def actions(self) -> Iterable[Link]:
        yield _upload()
        yield Link("Eingelesene Auszüge", reverse("payments:statements"))
        yield Link("Offene erneut prüfen", reverse("payments:bank-lines-match"))

    def rows(self) -> QuerySet[BankLine]:
        return BankLine.objects.exclude(state=_State.SPLIT)


class _AssignmentTable(Table):
    role = Column()
    contract = RecordColumn(
        linkify=lambda record: reverse("billing:account", args=[record.contract_id])
    )
    customer = Column("Kunde", accessor="contract__customer", linkify=True)
    debit = Column(
        "Lastschrift",
        accessor="debit__end_to_end_id",
        linkify=lambda record: record.debit and record.debit.get_absolute_url(),
    )
    amount = EuroColumn()


class LinePage(pages.DetailPage):
    model = BankLine
    list_url_name = "payments:bank-lines"

    def actions(self) -> Iterable[Link]:
        line = self.object
        if line.state == _State.OPEN:
            assign = reverse("payments:bank-line-assign", args=[line.pk])
            if line.currency == "EUR":
                label = "Zuordnen oder aufteilen" if line.amount > 0 else "Als Erstattung buchen"
                yield Link(label, assign, primary=line.amount > 0)
                if line.amount < 0:
                    earlier = reverse("payments:bank-line-earlier-return", args=[line.pk])
                    yield Link("Rücklastschrift aus dem Vorsystem", earlier)
            yield Link(
                "Ohne Buchung erledigen", reverse("payments:bank-line-ignore", args=[line.pk])
            )
        elif line.state != _State.SPLIT:
            label = "Zuordnung aufheben" if line.state == _State.BOOKED else "Wieder öffnen"
            yield Link(label, reverse("payments:bank-line-undo", args=[line.pk]))

    def facts(self) -> Iterable[Fact]:
        line = self.object
        yield "Status", pages.badge(line.get_state_display(), _TONES.get(line.state, "neutral"))
        yield from facts_of(line, "remark", "name", "purpose")
        yield "IBAN", spaced_iban(line.iban)
        if line.is_return:
            yield "Grund der Rückgabe", reason_for(line.return_code).words
        names = "original_amount fee booking_text value_on end_to_end_id mandate_reference"
        yield from facts_of(
            line, *names.split(), "batch_reference", "parent", "cancels", "statement"
        )
        yield "Storniert durch", BankLine.objects.filter(cancels=line).first()

    def panels(self) -> Iterable[Panel]:
        line = self.object
        if line.state == _State.OPEN and line.currency == "EUR":
            yield self._suggestions()
        rows = visible(line.assignments.select_related("contract__customer", "debit"), self.user)
        if count := rows.count():
            shown = list(rows[:_SHOWN])
            table = _AssignmentTable(shown, exclude=[] if shown[0].debit else ["debit"])
            yield table_panel(_first_of("Zuordnung", count), table, empty="")
        if count := line.parts.count():
            table = _LineTable(line.parts.order_by("pk")[:_SHOWN])
            yield table_panel(_first_of("Einzelposten", count), table, empty="")

    def _suggestions(self) -> Panel:
        line = self.object
        owners = queries.owners_of(line, self.user)
        contracts = queries.suggested_contracts(line, owners)
        ids = [suggestion.contract.pk for suggestion in contracts]
        asked = self.request.GET.get("q", "").strip()
        if asked:
            found = matching(contracts_of(owners), ["number", "customer__name"], asked)
            ids = list(found.values_list("pk", flat=True)[:_SHOWN]) or [0]
        context = {
            "line": line,
            "contracts": contracts if line.amount > 0 else [],
            "split": [found for found in contracts if found.share] if line.amount > 0 else [],
            "credits": queries.suggested_credits(line, asked),
            "batches": queries.suggested_batches(line, owners),
            "returns": queries.suggested_returns(line, owners, ids),
            "may_book": self.user.may(Right.PAYMENTS),
            "asked": asked,
        }
        return Panel("Vorschläge", "payments/panels/suggestions.html", context)


def _first_of(title: str, count: int) -> str:
    return title if count <= _SHOWN else f"{title}: die ersten {_SHOWN} von {german.number(count)}"


class _StatementTable(Table):
    last_day = Column(linkify=True)
    supplier = Column()
    account = Column()
    format = Column()
    filename = Column()
    closing = EuroColumn()
    unmatched = NumberColumn("Zu klären")
    warnings = Column()


class StatementList(pages.ListPage):
    title = "Eingelesene Auszüge"
    model = BankStatement
    table_class = _StatementTable
    search_fields = ["filename"]
    empty_text = "Hier steht jeder Kontoauszug, der neue Umsätze gebracht hat."

    def crumbs(self) -> Iterable[Link]:
        yield Link("Bankumsätze", reverse("payments:bank-lines"))

    def actions(self) -> Iterable[Link]:
        yield _upload()

    def rows(self) -> QuerySet[BankStatement]:
        waiting = FilteredRelation("lines", condition=Q(lines__state=_State.OPEN))
        rows = BankStatement.objects.select_related("supplier").alias(waiting=waiting)
        return rows.annotate(unmatched=Count("waiting")).order_by("-pk")


class StatementPage(pages.DetailPage):
    model = BankStatement
    list_url_name = "payments:statements"

    def facts(self) -> Iterable[Fact]:
        yield "Konto", spaced_iban(self.object.account)
        names = "supplier first_day last_day opening closing warnings format filename imported_on"
        yield from facts_of(self.object, *names.split())

    def panels(self) -> Iterable[Panel]:
        statement = self.object
        lines = statement.lines.exclude(state=_State.SPLIT).order_by("pk")
        days = f"?since={statement.first_day}&until={statement.last_day}"
        yield table_panel(
            _first_of("Neue Umsätze", lines.count()),
            _LineTable(lines[:_SHOWN]),
            empty="Die Einzelposten kamen mit einem anderen Auszug.",
            links=[Link("Alle Umsätze dieser Tage", reverse("payments:bank-lines") + days)],
        )
