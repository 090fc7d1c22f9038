"""Terms that the AVBFernwärmeV does not allow without an individual agreement (§ 1 (3))."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from decimal import Decimal

from contracts.dates.term import term_end
from contracts.terms import Terms
from contracts.wording.clauses import Clause, parameters_in
from contracts.wording.parameters import PARAMETERS
from core import german

_LONGEST_FIRST_TERM = 120
_LONGEST_NOTICE = 9
_LONGEST_RENEWAL = 60
_OF_A_FIXED_TERM = ("first_term_months", "notice_months", "renewal_months")
_OF_AN_OPEN_TERM = ("open_notice", "open_notice_to")


def overlong_first_term(terms: Terms, start: date | None, agreed_end: date | None) -> str | None:
    if terms.ordinance == "none" or (terms.open_ended and agreed_end is None):
        return None
    rule = "Erlaubt sind höchstens zehn Jahre (§ 32 Abs. 1 AVBFernwärmeV)."
    if start and agreed_end and agreed_end > (limit := term_end(start, _LONGEST_FIRST_TERM)):
        return (
            f"Die erste Laufzeit reicht bis zum {german.day(agreed_end)}, also über den "
            f"{german.day(limit)} hinaus. {rule}"
        )
    counts = agreed_end is None or terms.late_start_restarts_term
    if counts and terms.first_term_months > _LONGEST_FIRST_TERM:
        return f"Die erste Laufzeit beträgt {german.duration(terms.first_term_months)}. {rule}"
    return None


def deviations(
    terms: Terms, start: date | None = None, agreed_end: date | None = None
) -> list[str]:
    if terms.ordinance == "none":
        return []
    found = [
        overlong_first_term(terms, start, agreed_end),
        not terms.open_ended
        and terms.notice_months > _LONGEST_NOTICE
        and f"Die Kündigungsfrist beträgt {german.duration(terms.notice_months)}. Erlaubt "
        "sind höchstens neun Monate (§ 32 Abs. 1 AVBFernwärmeV).",
        not terms.open_ended
        and terms.renewal_months > _LONGEST_RENEWAL
        and f"Der Vertrag verlängert sich um {german.duration(terms.renewal_months)}. Erlaubt sind "
        "höchstens fünf Jahre (§ 32 Abs. 1 AVBFernwärmeV).",
        terms.payment_days < 14
        and f"Die Zahlungsfrist beträgt {german.counted(terms.payment_days, 'Tag', 'Tage')}. Eine "
        "Rechnung wird frühestens zwei Wochen nach Zugang fällig (§ 27 Abs. 1 AVBFernwärmeV).",
        not terms.renewables_exit
        and "Der Ausstieg bei Umstellung auf erneuerbare Energien ist ausgeschlossen. Das weicht "
        "von § 3 Abs. 2 AVBFernwärmeV ab.",
        not terms.supplier_change_exit
        and "Die Kündigung bei einem Wechsel des Versorgers ist ausgeschlossen. Das weicht von "
        "§ 32 Abs. 5 AVBFernwärmeV ab.",
        terms.succession_needs_consent
        and "Ein Kundenwechsel braucht die Zustimmung des Versorgers. Das weicht von § 32 Abs. 3 "
        "AVBFernwärmeV ab.",
    ]
    return [message for message in found if message]


def without_exclusions(terms: Terms) -> Terms:
    """The terms with the customer's rights as the ordinance gives them."""
    return replace(
        terms, renewables_exit=True, supplier_change_exit=True, succession_needs_consent=False
    )


def within_the_periods(terms: Terms) -> Terms:
    """The terms with notice and renewal cut to the longest that § 32 (1) allows."""
    return replace(
        terms,
        notice_months=min(terms.notice_months, _LONGEST_NOTICE),
        renewal_months=min(terms.renewal_months, _LONGEST_RENEWAL),
    )


def unprinted(clauses: Iterable[Clause]) -> list[str]:
    """A figure typed as plain text drives nothing, so say which value the program would use."""
    printed = {parameter.name for parameter in parameters_in(c.text for c in clauses)}
    of_the_term = _OF_AN_OPEN_TERM if "open_ended" in printed else _OF_A_FIXED_TERM
    return [
        f"Keine Klausel enthält {{{p.placeholder}}}. Gerechnet wird deshalb mit dem Standardwert: "
        f"{p.printed(getattr(Terms(), p.name))}."
        for p in (PARAMETERS[name] for name in (*of_the_term, "payment_days"))
        if p.name not in printed
    ]


def return_temperature_too_high(terms: Terms, temperature: Decimal | None) -> str | None:
    limit = terms.return_temperature_ceiling or terms.return_temperature_limit
    if temperature is None or limit is None or temperature <= limit:
        return None
    return (
        f"Die Rücklauftemperatur von {german.number(temperature)} °C liegt über den {limit} °C, "
        "die der Vertrag höchstens zulässt."
    )
