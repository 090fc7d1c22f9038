"""The date that each event sets, with a sentence that names the rule.

Section numbers without a law's name are the AVBFernwärmeV's.
"""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from contracts.dates.term import Schedule, months_after, open_notice_end
from contracts.terms import Terms
from contracts.wording.notice import notice_in_words
from core import german
from core.errors import Refused
from core.periods import DAY, Period, month_end
from core.workdays import is_holiday, working_day_from

_TWO_WEEKS = timedelta(weeks=2)
_FOUR_WEEKS = timedelta(weeks=4)
_on = german.day


class TooEarly(Refused):
    pass


@dataclass(frozen=True, slots=True)
class Ruling:
    day: date
    explanation: str

    def or_later(self, wanted: date | None, *, field: str) -> "Ruling":
        """The rule gives the earliest day; the parties may name a later one."""
        if wanted is None or wanted == self.day:
            return self
        if wanted < self.day:
            raise TooEarly(f"Der {_on(wanted)} ist zu früh. {self.explanation}", field=field)
        return Ruling(wanted, f"{self.explanation} Gewählt wurde der {_on(wanted)}.")


def notice_deadline(schedule: Schedule, end: date) -> Ruling:
    last = schedule.notice_by(end)
    return Ruling(
        last,
        f"Eine Kündigung zum {_on(end)} muss spätestens am {_on(last)} zugehen. Die Frist beträgt "
        f"{german.duration(schedule.terms_on(last).notice_months)} und verschiebt sich nicht "
        "durch ein Wochenende oder einen Feiertag; sonst verlängert sich der Vertrag um "
        f"{german.duration(schedule.terms_on(end + DAY).renewal_months)} (Laufzeitklausel, "
        "§ 32 Abs. 1 AVBFernwärmeV).",
    )


def ordinary_notice(schedule: Schedule, received: date, wanted_end: date | None = None) -> Ruling:
    floor = max(received, wanted_end or received)
    if (terms := schedule.terms_on(received)).open_ended:
        return _open_notice(terms, received, floor)
    running = next(end for end in schedule.ends() if end >= floor)
    end = next(e for e in schedule.ends() if e >= floor and schedule.notice_by(e) >= received)
    period = german.duration(schedule.terms_on(received).notice_months)
    if end == running:
        outcome = f"also rechtzeitig (letzter Tag: {_on(schedule.notice_by(end))})"
    else:
        outcome = (
            f"für den {_on(running)} also zu spät (letzter Tag: {_on(schedule.notice_by(running))})"
        )
    return Ruling(
        end,
        f"Die Kündigungsfrist beträgt {period} zum Ende der Laufzeit (Laufzeitklausel, § 32 Abs. 1 "
        f"AVBFernwärmeV). Die Kündigung ging am {_on(received)} zu, {outcome}. Sie wirkt zum "
        f"{_on(end)}.",
    )


def _open_notice(terms: Terms, received: date, floor: date) -> Ruling:
    """§ 32 (1) does not apply without a fixed term (BGH VIII ZR 111/13)."""
    earliest, end = open_notice_end(terms, received), open_notice_end(terms, received, floor)
    outcome = (
        f"und wirkt zum {_on(end)}"
        if end == earliest
        else f"und konnte frühestens zum {_on(earliest)} wirken. Wegen des gewünschten Endes wirkt "
        f"sie zum {_on(end)}"
    )
    return Ruling(
        end,
        f"Der Vertrag ist unbefristet. Die Kündigungsfrist beträgt {notice_in_words(terms)}. Die "
        f"Kündigung ging am {_on(received)} zu {outcome}.",
    )


def tenant_moves_out(received: date) -> Ruling:
    end = months_after(received, 2)
    return Ruling(
        end,
        "Endet das Mietverhältnis, kann der Mieter mit einer Frist von zwei Monaten kündigen "
        f"(§ 32 Abs. 2 AVBFernwärmeV); bei Zugang am {_on(received)} frühestens zum {_on(end)}.",
    )


def end_of_following_month(told: date) -> date:
    return month_end(month_end(told) + DAY)


def exit_after_customer_change(told: date) -> Ruling:
    return _exit_after_change(told, "Der Versorger", "Kundenwechsel", "§ 32 Abs. 3")


def exit_after_supplier_change(published: date) -> Ruling:
    return _exit_after_change(published, "Der Kunde", "Versorgerwechsel", "§ 32 Abs. 5")


def _exit_after_change(told: date, who: str, change: str, section: str) -> Ruling:
    end = end_of_following_month(told)
    return Ruling(
        end - _TWO_WEEKS,
        f"Der {change} wurde am {_on(told)} mitgeteilt. {who} kann aus wichtigem Grund mit zwei "
        f"Wochen Frist zum Ende des Folgemonats kündigen, also zum {_on(end)} bei Zugang bis zum "
        f"{_on(end - _TWO_WEEKS)} ({section} AVBFernwärmeV).",
    )


def capacity_change(received: date) -> Ruling:
    """The day is the first with the new capacity."""
    end = month_end(received + _FOUR_WEEKS)
    return Ruling(
        end + DAY,
        "Die Leistung kann einmal im Jahr mit vier Wochen Frist zum Monatsende angepasst werden "
        f"(§ 3 Abs. 1 AVBFernwärmeV); bei Zugang am {_on(received)} zum {_on(end)}, also mit "
        f"Wirkung ab dem {_on(end + DAY)}.",
    )


def is_cut_beyond_half(old: Decimal, new: Decimal) -> bool:
    return 2 * new < old


def renewables_exit(received: date) -> Ruling:
    end = months_after(received, 2)
    return Ruling(
        end,
        "Wer nachweist, dass er auf erneuerbare Energien umstellt, kann mit zwei Monaten Frist "
        f"kündigen (§ 3 Abs. 2 AVBFernwärmeV); bei Zugang am {_on(received)} frühestens zum "
        f"{_on(end)}.",
    )


def renewables_cut(received: date) -> Ruling:
    first = months_after(received, 2) + DAY
    return Ruling(
        first,
        "Wer nachweist, dass er auf erneuerbare Energien umstellt, kann die Leistung mit zwei "
        "Monaten Frist um mehr als die Hälfte senken (§ 3 Abs. 2 AVBFernwärmeV); bei Zugang am "
        f"{_on(received)} mit Wirkung ab dem {_on(first)}.",
    )


def emergency_price(received: date) -> Ruling:
    effective = received + DAY + _TWO_WEEKS
    return Ruling(
        effective,
        "Eine Preisanpassung wegen Gasmangellage wirkt frühestens zwei Wochen nach dem Tag, der "
        f"auf ihren Zugang folgt (§ 24 Abs. 5 AVBFernwärmeV); bei Zugang am {_on(received)} am "
        f"{_on(effective)}.",
    )


def emergency_exit(since: date, section: str) -> Ruling:
    last = since + _FOUR_WEEKS
    return Ruling(
        last,
        f"Der Kunde kann binnen vier Wochen ab dem {_on(since)} außerordentlich kündigen, also bis "
        f"zum {_on(last)} ({section} AVBFernwärmeV).",
    )


def emergency_latest_end(since: date) -> Ruling:
    last = months_after(since, 12)
    return Ruling(
        last,
        f"Diese Kündigung muss spätestens zum Ende des ersten Jahres nach dem {_on(since)} wirken, "
        f"also zum {_on(last)} (§ 24 Abs. 5 und 6 AVBFernwärmeV).",
    )


def emergency_review_from(previous: date) -> Ruling:
    first = months_after(previous, 2)
    return Ruling(
        first,
        "Eine Überprüfung des Preises kann alle zwei Monate verlangt werden (§ 24 Abs. 6 "
        f"AVBFernwärmeV), nach dem {_on(previous)} also ab dem {_on(first)}.",
    )


def emergency_answer(requested: date) -> Ruling:
    last = requested + _TWO_WEEKS
    return Ruling(
        last,
        f"Das am {_on(requested)} zugegangene Verlangen, den Preis zu überprüfen, ist binnen zwei "
        f"Wochen zu beantworten, also bis zum {_on(last)} (§ 24 Abs. 6 AVBFernwärmeV).",
    )


def emergency_price_cut(lifted: date) -> Ruling:
    last = lifted + timedelta(weeks=6)
    return Ruling(
        last,
        f"Die Gasmangellage wurde am {_on(lifted)} aufgehoben. Sechs Wochen danach, am "
        f"{_on(last)}, ist der Kunde zu unterrichten und der Preis zu senken (§ 24 Abs. 7 "
        "AVBFernwärmeV).",
    )


def termination_after_warning(warned: date) -> Ruling:
    first = warned + _TWO_WEEKS + DAY
    return Ruling(
        first,
        "Wegen wiederholter Zuwiderhandlung darf fristlos gekündigt werden, wenn das zwei Wochen "
        f"vorher angedroht wurde (§ 33 Abs. 4 AVBFernwärmeV); bei Zugang am {_on(warned)} "
        f"frühestens am {_on(first)}.",
    )


def general_terms(published: date) -> Ruling:
    return Ruling(
        published + DAY,
        "Geänderte Versorgungsbedingungen wirken erst nach ihrer öffentlichen Bekanntgabe (§ 4 "
        f"Abs. 2 AVBFernwärmeV); bei Bekanntgabe am {_on(published)} frühestens ab dem "
        f"{_on(published + DAY)}.",
    )


def withdrawal(concluded: date, instructed: date | None, days: int, state: str) -> Ruling:
    """BGB §§ 355 (2), 356 (3): the right lapses twelve months and 14 days after conclusion."""
    lapses = months_after(concluded, 12) + timedelta(days=14)
    if instructed is not None:
        start = max(concluded, instructed)
        last = start + timedelta(days=days)
        if last <= lapses or start == concluded:
            since = "Vertragsschluss" if start == concluded else "Belehrung"
            reason = f"Die Widerrufsfrist beträgt {days} Tage ab {since} am {_on(start)}"
            return _on_a_working_day(last, state, f"{reason} (§§ 355, 356 BGB)")
    reason = (
        "Ohne rechtzeitige Belehrung läuft die Widerrufsfrist zwölf Monate und 14 Tage ab dem "
        f"Vertragsschluss am {_on(concluded)} (§ 356 Abs. 3 BGB)"
    )
    return _on_a_working_day(lapses, state, reason)


def refund(withdrawn: date, state: str) -> Ruling:
    reason = (
        f"Nach dem Widerruf vom {_on(withdrawn)} beträgt die Frist zur Erstattung erhaltener "
        "Zahlungen 14 Tage (§ 357 Abs. 1 BGB)"
    )
    return _on_a_working_day(withdrawn + timedelta(days=14), state, reason)


def _on_a_working_day(last: date, state: str, reason: str) -> Ruling:
    moved = working_day_from(last, state)
    note = "" if moved == last else f", weil der {_on(last)} kein Arbeitstag ist (§ 193 BGB)"
    return Ruling(moved, f"{reason}. Sie endet am {_on(moved)}{note}.")


def easement(requested: date, weeks: int) -> Ruling:
    last = requested + timedelta(weeks=weeks)
    return Ruling(
        last,
        f"Die Eintragung der Dienstbarkeit wurde am {_on(requested)} verlangt. Der Vertrag lässt "
        f"für den Antrag {german.counted(weeks, 'Woche', 'Wochen')}, also bis zum {_on(last)}.",
    )


def access(announced: date, days: int) -> Ruling:
    first = announced + timedelta(days=days)
    if not days:
        return Ruling(first, "Der Vertrag nennt für den Zutritt keine Frist (§ 16 AVBFernwärmeV).")
    return Ruling(
        first,
        f"Der Vertrag verlangt, den Zutritt zu Räumen Dritter "
        f"{german.counted(days, 'Tag', 'Tage')} "
        f"vorher anzukündigen; nach der Ankündigung am {_on(announced)} ist er ab dem {_on(first)} "
        "möglich.",
    )


def billing_change(announced: date, months: int) -> Ruling:
    """Billing periods are made of whole months, so a new one begins on a first."""
    first = month_end(months_after(announced, months)) + DAY
    rule = (
        f"Der Vertrag verlangt, einen neuen Abrechnungszeitraum {german.duration(months)} vorher "
        "anzukündigen"
        if months
        else "Der Vertrag nennt für einen neuen Abrechnungszeitraum keine Frist"
    )
    return Ruling(
        first,
        f"{rule}; nach der Ankündigung am {_on(announced)} gilt er frühestens ab dem {_on(first)}.",
    )


def billing_due(period: Period, months: int) -> Ruling:
    last = months_after(period.last, months)
    return Ruling(
        last,
        f"Laut Vertrag ist der Zeitraum {period} spätestens {german.duration(months)} nach "
        f"seinem Ende abzurechnen, also bis zum {_on(last)}.",
    )


def monthly_reading(today: date, state: str) -> Ruling:
    """The next second Werktag of a month. Saturday is one."""
    for read in (today.replace(day=1) - DAY, month_end(today)):
        days = (read + DAY * offset for offset in range(1, 8))
        last = [day for day in days if day.weekday() != 6 and not is_holiday(day, state)][1]
        if last >= today:
            break
    return Ruling(
        last,
        f"Laut Vertrag ist der Zähler für {german.month(read)} am letzten Werktag des Monats "
        f"abzulesen, spätestens am zweiten Werktag danach, also bis zum {_on(last)}.",
    )


def pipes_tolerated(supply_end: date) -> Ruling:
    last = months_after(supply_end, 60)
    return Ruling(
        last,
        f"Nach dem Lieferende am {_on(supply_end)} muss der Eigentümer die Leitungen noch fünf "
        f"Jahre dulden, also bis zum {_on(last)} (§ 8 Abs. 4 AVBFernwärmeV).",
    )


def connection_costs_shared(built: date) -> Ruling:
    last = months_after(built, 60)
    return Ruling(
        last,
        f"Wird der am {_on(built)} hergestellte Hausanschluss binnen fünf Jahren, also bis zum "
        f"{_on(last)}, zum Teil des Verteilungsnetzes, sind seine Kosten neu aufzuteilen (§ 10 "
        "Abs. 6 AVBFernwärmeV).",
    )
