"""What a caller asks about a contract, each as one figure."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from django.urls import reverse

from billing.account import queries as accounts
from billing.account.views.bases import account_url
from billing.explanation.queries import explanation_of
from billing.instalments import queries as instalments
from billing.invoices.models import Invoice
from contracts.models import Contract
from core import german
from core.periods import DAY, Period
from customers.mandates.models import Mandate
from customers.mandates.queries import Payer, mandates_for
from meters import queries as meters
from meters.models import Installation, Reading
from meters.reports.charts import MonthPair, month_pairs, use_chart
from meters.usage import monthly_use

_YEARS_SEARCHED = 3
_CHART_WIDTH, _CHART_HEIGHT = 430, 190


@dataclass(frozen=True, slots=True)
class Figure:
    label: str
    value: str
    note: str = ""
    url: str = ""
    warning: str = ""


class Figures:
    """Of a contract that is concluded. The number of queries does not depend on its history."""

    def __init__(self, contract: Contract, today: date) -> None:
        self.contract, self.today = contract, today

    def __iter__(self) -> Iterator[Figure]:
        yield from (self._balance(), self._instalment(), self._way_of_payment())
        yield from (self._last_bill(), self._last_reading(), self._use())

    @cached_property
    def mandate(self) -> Mandate | None:
        contract = self.contract
        payer = Payer(contract.number, contract.customer_id, contract.supplier.pk)
        return mandates_for([payer]).get(contract.number)

    @cached_property
    def installations(self) -> Sequence[Installation]:
        """The meters in place while the contract runs."""
        if not self.contract.is_running:
            return []
        fitted = meters.in_place().filter(supply_point=self.contract.supply_point_id)
        return list(fitted.select_related("meter").order_by("pk"))

    @cached_property
    def bill(self) -> Invoice | None:
        live = Invoice.objects.live().for_supply().filter(contract=self.contract)
        return live.select_related("shared").order_by("-last_day").first()

    @cached_property
    def reason(self) -> str:
        """Why the last bill differs from that of the year before."""
        comparison = explanation_of(self.bill) if self.bill else None
        return comparison.summary if comparison else ""

    @property
    def chart(self) -> str:
        year, months = self._months
        return use_chart(months, year, width=_CHART_WIDTH, height=_CHART_HEIGHT)

    def _balance(self) -> Figure:
        balance = accounts.balance(self.contract)
        overdue = accounts.overdue(self.contract, self.today)
        return Figure(
            "Guthaben" if balance < 0 else "Saldo",
            german.euro(abs(balance)),
            "" if overdue else "nichts überfällig" if balance else "ausgeglichen",
            account_url(self.contract.pk),
            f"{german.euro(overdue)} überfällig" if overdue else "",
        )

    def _instalment(self) -> Figure:
        plan = instalments.current_plan(self.contract)
        if plan is None:
            return Figure("Abschlag", "keiner")
        upcoming = instalments.upcoming(self.contract, self.today)
        if not upcoming:
            return Figure("Abschlag", "keiner fällig", f"zuletzt {german.euro(plan.amount)}")
        amount, due = upcoming[0].plan.amount, german.day(upcoming[0].due_date)
        note = f"nächster am {due}"
        if amount != plan.amount:
            note = f"ab {german.day(plan.first_due)}; am {due} noch {german.euro(amount)}"
        return Figure("Abschlag", german.euro(plan.amount), note, plan.get_absolute_url())

    def _way_of_payment(self) -> Figure:
        if (mandate := self.mandate) is None:
            return Figure("Zahlweg", "Überweisung", "kein Mandat")
        obstacle = mandate.obstacle(self.today)
        way = "Überweisung" if obstacle else "Lastschrift"
        return Figure("Zahlweg", way, mandate.masked_iban, mandate.get_absolute_url(), obstacle)

    def _last_bill(self) -> Figure:
        if (bill := self.bill) is None:
            return Figure("Letzte Rechnung", "noch keine")
        result = f"{german.euro(abs(bill.due))} {'Guthaben' if bill.due < 0 else 'zu zahlen'}"
        note = f"vom {german.day(bill.date)}, ergab {result}"
        return Figure("Letzte Rechnung", german.euro(bill.gross), note, bill.get_absolute_url())

    def _last_reading(self) -> Figure:
        """The heat meter's, if there is one. A successor's readings are not this customer's."""
        contract, reading = self.contract, None
        if contract.supply_start:
            readings = Reading.objects.filter(
                installation__supply_point=contract.supply_point_id,
                day__range=(contract.supply_start - DAY, contract.supply_end or date.max),
            ).exclude(state=Reading.State.REJECTED)
            newest = readings.select_related("installation__meter").order_by("-day", "-pk")
            heat = newest.filter(meters.measures_heat("installation__meter__"))
            reading = heat.first() or newest.first()
        if reading is None:
            return Figure("Letzter Stand", "noch keiner")
        note = f"{german.day(reading.day)}, {reading.get_kind_display()}"
        if len(self.installations) > 1:
            note += f", Zähler {reading.installation.meter}"
        doubt = "wartet auf Prüfung" if reading.state == Reading.State.DOUBTFUL else ""
        return Figure("Letzter Stand", reading.shown, note, reading.get_absolute_url(), doubt)

    @cached_property
    def _months(self) -> tuple[int, list[MonthPair]]:
        """The latest year with a known use. Only the whole months of this supply count."""
        contract = self.contract
        last = min(self.today, contract.supply_end or date.max)
        first = max(date(last.year - _YEARS_SEARCHED, 1, 1), contract.supply_start or date.max)
        if first > last:
            return last.year, []
        days, place = Period(first, last), contract.supply_point_id
        whole = {m.first for m in days.months() if m.first.day == 1 == (m.last + DAY).day}
        used = {day: kwh for day, kwh in monthly_use([place], days)[place].items() if day in whole}
        year = max(used, default=last).year
        return year, month_pairs(used, year)

    def _use(self) -> Figure:
        year, months = self._months
        known = [month for month in months if month.kwh is not None]
        if not known:
            return Figure("Verbrauch", "unbekannt", "noch kein ganzer Monat abgelesen")
        note = _span(known)
        if both := [month for month in known if month.year_before is not None]:
            now, before = (sum(m.kwh or 0 for m in both), sum(m.year_before or 0 for m in both))
            if (change := MonthPair("", now, before).change_percent) is not None:
                percent = f"{'−' if change < 0 else '+'}{german.number(abs(change), 1)} %"
                scope = "" if both == known else f" ({_span(both)})"
                note += f", {percent} zu {year - 1}{scope}"
        url = reverse("meters:use", args=[self.contract.supply_point_id], query={"jahr": year})
        total = german.number(sum(month.kwh or 0 for month in known))
        return Figure(f"Verbrauch {year}", f"{total} kWh", note, url)


def _span(months: Sequence[MonthPair]) -> str:
    first, last = months[0].name, months[-1].name
    if len(months) != german.MONTHS.index(last) - german.MONTHS.index(first) + 1:
        return german.counted(len(months), "Monat", "Monate")
    return first if first == last else f"{first} bis {last}"
