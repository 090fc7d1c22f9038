"""The typed parameters: each is one field of `Terms`, and one placeholder that prints it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from contracts.terms import Terms, Value
from contracts.wording import notice
from core import german
from core.errors import Refused
from core.german import duration


class BadParameter(Refused):
    pass


@dataclass(frozen=True, slots=True)
class Option:
    label: str
    wording: str


@dataclass(frozen=True, slots=True)
class Number:
    name: str
    placeholder: str
    label: str
    lowest: int
    highest: int
    words: Callable[[int], str]
    hint: str = ""

    def check(self, value: object) -> None:
        if type(value) is not int or not self.lowest <= value <= self.highest:
            raise BadParameter(
                f"{self.label}: Erlaubt ist eine ganze Zahl von {self.lowest} bis {self.highest}.",
                field=self.name,
            )

    def printed(self, value: Any) -> str:
        return "__________" if value is None else self.words(value)

    def shown(self, value: Any) -> str:
        return "nicht festgelegt" if value is None else str(value)


@dataclass(frozen=True, slots=True)
class Choice:
    name: str
    placeholder: str
    label: str
    options: Mapping[Value, Option]

    def check(self, value: object) -> None:
        if not any(value == option and type(value) is type(option) for option in self.options):
            allowed = german.listed((o.label for o in self.options.values()), "oder")
            raise BadParameter(f"{self.label}: Möglich ist {allowed}.", field=self.name)

    def printed(self, value: Any) -> str:
        return self.options[value].wording

    def shown(self, value: Any) -> str:
        return self.options[value].label


Parameter = Number | Choice


def _days(count: int) -> str:
    return german.counted(count, "Tag", "Tage")


def _degrees(value: int) -> str:
    return f"{value}\N{NO-BREAK SPACE}°C"


def _or_zero(zero: str, sentence: str, words: Callable[[int], str]) -> Callable[[int], str]:
    return lambda value: sentence.format(words(value)) if value else zero


def _switch(name: str, placeholder: str, label: str, *, yes: str, no: str = "") -> Choice:
    return Choice(name, placeholder, label, {True: Option("ja", yes), False: Option("nein", no)})


# fmt: off
_ALL: tuple[Parameter, ...] = (
    Choice("in_force_from", "inkrafttreten", "Inkrafttreten", {
        "signature": Option("mit der Unterschrift", "sobald beide Seiten ihn unterschrieben haben"),
        "meter_installation": Option(
            "mit dem Zählereinbau", "sobald der Wärmezähler eingebaut ist"
        ),
    }),
    Number(
        "first_term_months", "laufzeitende", "Erste Laufzeit in Monaten", 1, 600,
        lambda months: f"{duration(months)} nach Lieferbeginn",
        "Nennt der Vertrag ein Enddatum, wird dieses gedruckt und gerechnet.",
    ),
    _switch(
        "late_start_restarts_term", "regel_verspaeteter_beginn",
        "Verspäteter Lieferbeginn verschiebt das vereinbarte Ende",
        yes="Beginnt die Lieferung später als vereinbart, endet die erste Laufzeit "
        "{erstlaufzeit} nach dem tatsächlichen Lieferbeginn.",
    ),
    Number("notice_months", "kuendigungsfrist", "Kündigungsfrist in Monaten", 1, 60, duration),
    Number("renewal_months", "verlaengerung", "Verlängerung in Monaten", 1, 240, duration),
    _switch(
        "open_ended", "regel_unbefristet", "Der Vertrag ist unbefristet",
        yes="Der Vertrag läuft auf unbestimmte Zeit.", no="Der Vertrag hat eine feste Laufzeit.",
    ),
    Choice(
        "open_notice", "kuendigungsfrist_unbefristet", "Kündigungsfrist ohne feste Laufzeit",
        {value: Option(words, words) for value, words in notice.PERIODS.items()},
    ),
    Choice(
        "open_notice_to", "kuendigungstermin", "Kündigungstermin ohne feste Laufzeit",
        {value: Option(words, words) for value, words in notice.ENDS.items()},
    ),
    Choice("fixed_prices_start", "grundpreis_ab", "Beginn der festen Preise", {
        "supply": Option("mit der Lieferung", "ab dem Tag, an dem die Lieferung beginnt"),
        "agreed_start": Option(
            "am vereinbarten Lieferbeginn",
            "ab dem vereinbarten Lieferbeginn, auch wenn er erst später Wärme abnimmt",
        ),
        "readiness": Option(
            "mit der Lieferbereitschaft",
            "ab dem Tag, an dem der Versorger lieferbereit ist und dies mitgeteilt hat",
        ),
    }),
    Number("delivery_days", "zugangsfrist", "Tage bis zum Zugang der Rechnung", 0, 14, _days),
    Number("payment_days", "zahlungsfrist", "Zahlungsfrist in Tagen ab Zugang", 1, 180, _days),
    Number(
        "bill_within_months", "abrechnungsfrist", "Frist für die Abrechnung in Monaten", 0, 12,
        _or_zero("zeitnah", "spätestens {}", duration), "0 bedeutet: zeitnah.",
    ),
    Number(
        "credit_days", "guthabenfrist", "Frist für ein Guthaben in Tagen", 0, 90,
        _or_zero("unverzüglich", "spätestens {} nach der Abrechnung", _days),
        "0 bedeutet: unverzüglich.",
    ),
    Number(
        "billing_change_months", "ankuendigung_abrechnungszeitraum",
        "Ankündigung eines neuen Abrechnungszeitraums in Monaten", 0, 12,
        _or_zero("rechtzeitig", "mindestens {}", duration), "0 bedeutet: ohne feste Frist.",
    ),
    _switch(
        "email_invoices", "regel_rechnung_per_email", "Rechnungen per E-Mail",
        yes="Der Versorger darf Rechnungen per E-Mail an die Adresse senden, die der Kunde dafür "
        "angibt. Der Kunde kann jederzeit Rechnungen auf Papier verlangen.",
    ),
    Number(
        "instalments_per_year", "abschlaege", "Abschläge im Jahr", 0, 12,
        _or_zero("keine Abschläge", "{}", lambda n: german.counted(n, "Abschlag", "Abschläge")),
        "0 bedeutet: Zwischenrechnungen statt Abschlägen.",
    ),
    Number("instalment_day", "abschlagstag", "Fälligkeitstag der Abschläge", 1, 31, "{}.".format),
    Choice("instalment_method", "abschlagshoehe", "Bemessung der Abschläge", {
        "consumption": Option(
            "letzter Verbrauch zu aktuellen Preisen",
            "nach dem zuletzt abgerechneten Jahresverbrauch und den aktuellen Preisen",
        ),
        "last_cost": Option("Kosten des Vorjahres", "nach den Kosten des letzten Jahres"),
    }),
    _switch(
        "direct_debit_required", "regel_zahlungsweise", "Lastschrift vereinbart",
        yes="Der Versorger zieht fällige Beträge per SEPA-Lastschrift ein; der Kunde erteilt ihm "
        "dafür ein Mandat.",
        no="Der Kunde zahlt per Überweisung oder erteilt ein SEPA-Lastschriftmandat.",
    ),
    _switch(
        "allocate_to_oldest", "regel_verrechnung", "Zahlungen stets auf die älteste Forderung",
        yes="Jede Zahlung tilgt die älteste fällige Forderung, auch wenn der Kunde eine andere "
        "nennt.",
        no="Eine Zahlung tilgt die Forderung, die der Kunde nennt, sonst die älteste fällige.",
    ),
    Choice("connection_costs_due", "anschlusskosten_faellig", "Anschlusskosten entstehen", {
        "commissioning": Option("mit der Inbetriebsetzung", "nach der Inbetriebsetzung"),
        "completion": Option("mit der Fertigstellung", "nach Fertigstellung des Hausanschlusses"),
    }),
    Number(
        "connection_payment_days", "zahlungsfrist_anschluss",
        "Zahlungsfrist für Anschlusskosten in Tagen", 1, 180, _days,
    ),
    Choice("boundary", "regel_grenze", "Liefer- und Eigentumsgrenze", {
        "behind_station": Option(
            "hinter der Station, die dem Versorger gehört",
            "Liefer- und Eigentumsgrenze sind die Absperrarmaturen hinter der Übergabestation. "
            "Die Station baut und unterhält der Versorger; sie gehört ihm.",
        ),
        "before_exchanger": Option(
            "vor dem Wärmeübertrager; die Station gehört dem Kunden",
            "Liefer- und Eigentumsgrenze sind in Vor- und Rücklauf die letzten Verbindungen vor "
            "dem Wärmeübertrager. Die Station mit ihrer Regelung baut und unterhält der Kunde; "
            "sie gehört ihm.",
        ),
        "house_entry": Option(
            "an der Hauseinführung; die Station gehört dem Kunden",
            "Liefer- und Eigentumsgrenze sind die ersten Absperrarmaturen hinter der "
            "Hauseinführung. Die Station baut und unterhält der Kunde; sie gehört ihm.",
        ),
    }),
    _switch(
        "free_resale", "regel_weitergabe", "Weitergabe an Dritte ohne Zustimmung",
        yes="Auch an sonstige Dritte darf er sie weitergeben, ohne den Versorger zu fragen.",
        no="Für die Weitergabe an sonstige Dritte braucht er die schriftliche Zustimmung des "
        "Versorgers.",
    ),
    _switch(
        "changes_need_consent", "regel_anlagenaenderung", "Änderung der Anlage braucht Zustimmung",
        yes="Seine Anlage ändern oder erweitern darf der Kunde erst, wenn er sich darüber mit dem "
        "Versorger verständigt hat. Das gilt vor allem, wenn es sich auf das Netz auswirkt.",
        no="Änderungen und Erweiterungen der Anlage teilt der Kunde vorher schriftlich mit, wenn "
        "sie die Leistung, die Temperaturen oder die Preise berühren.",
    ),
    _switch(
        "monthly_reading", "regel_monatsablesung", "Ablesung an jedem Monatsende",
        yes="Er liest jeden Monat ab, möglichst an dessen letztem Werktag und nicht später als am "
        "zweiten Werktag danach.",
    ),
    Choice("supply_mode", "regel_vorlauf", "Fahrweise des Netzes", {
        "sliding": Option("gleitend", "Die Vorlauftemperatur folgt der Außentemperatur."),
        "constant": Option("konstant", "Die Vorlauftemperatur hängt nicht vom Wetter ab."),
    }),
    Number("supply_temperature_min", "vorlauf_min", "Vorlauf mindestens, °C", 5, 200, _degrees),
    Number("supply_temperature_max", "vorlauf_max", "Vorlauf höchstens, °C", 5, 200, _degrees),
    Number("return_temperature_limit", "ruecklauf_max", "Rücklauf höchstens, °C", 5, 120, _degrees),
    Number(
        "return_temperature_ceiling", "ruecklauf_obergrenze",
        "Obergrenze für einen angehobenen Rücklauf, °C", 5, 120, _degrees,
    ),
    Number(
        "easement_weeks", "dienstbarkeit_frist", "Antrag auf die Dienstbarkeit in Wochen", 0, 52,
        _or_zero(
            "ohne Verzögerung", "spätestens {} nach dem Verlangen",
            lambda weeks: german.counted(weeks, "Woche", "Wochen"),
        ),
        "0 bedeutet: ohne feste Frist.",
    ),
    Number(
        "access_notice_days", "zutritt_frist", "Ankündigung des Zutritts in Tagen", 0, 90,
        _or_zero("rechtzeitig", "mindestens {}", _days), "0 bedeutet: ohne feste Frist.",
    ),
    _switch(
        "renewables_exit", "regel_erneuerbare", "Ausstieg bei Umstellung auf Erneuerbare",
        yes="Weist der Kunde nach, dass er auf erneuerbare Energien umstellt, kann er mit einer "
        "Frist von zwei Monaten die Leistung um mehr als die Hälfte senken oder kündigen.",
        no="Eine Umstellung auf erneuerbare Energien berechtigt den Kunden weder zur Kündigung "
        "noch dazu, die Leistung um mehr als die Hälfte zu senken.",
    ),
    _switch(
        "supplier_change_exit", "regel_versorgerwechsel", "Kündigung bei Wechsel des Versorgers",
        yes="Der Kunde kann dann aus wichtigem Grund mit zwei Wochen Frist zum Ende des Monats "
        "kündigen, der auf die Bekanntgabe folgt.",
        no="Ein Recht zur Kündigung entsteht dem Kunden daraus nicht.",
    ),
    _switch(
        "succession_needs_consent", "regel_nachfolge", "Kundenwechsel braucht Zustimmung",
        yes="Der Wechsel wird erst wirksam, wenn der Nachfolger seinen Eintritt schriftlich "
        "erklärt und der Versorger zugestimmt hat.",
        no="Der Wechsel braucht keine Zustimmung des Versorgers.",
    ),
    Number("withdrawal_days", "widerrufsfrist", "Widerrufsfrist in Tagen", 14, 100, _days),
    Choice("ordinance", "regel_verordnung", "Geltung der AVBFernwärmeV", {
        "amended": Option(
            "in der jeweiligen Fassung",
            "Ergänzend gelten die §§ 2 bis 34 AVBFernwärmeV in ihrer jeweiligen Fassung.",
        ),
        "as_of": Option(
            "in der Fassung eines Stichtags",
            "Ergänzend gelten die §§ 2 bis 34 AVBFernwärmeV in der Fassung, die {verordnung_stand} "
            "galt.",
        ),
        "none": Option(
            "gar nicht (Industriekunde)",
            "Der Kunde ist ein Industrieunternehmen. Die AVBFernwärmeV gilt nach ihrem § 1 Abs. 2 "
            "nur, soweit dieser Vertrag auf einzelne Vorschriften verweist.",
        ),
    }),
)
# fmt: on

PARAMETERS: Mapping[str, Parameter] = {parameter.name: parameter for parameter in _ALL}
BY_PLACEHOLDER: Mapping[str, Parameter] = {parameter.placeholder: parameter for parameter in _ALL}


def check_values(values: Mapping[str, object]) -> None:
    for name, value in values.items():
        if name not in PARAMETERS:
            raise BadParameter(f"Den Parameter „{name}“ gibt es nicht.")
        if value is not None:
            PARAMETERS[name].check(value)


def differences(old: Terms, new: Terms) -> list[tuple[str, str, str]]:
    """Label, old value and new value of each parameter that differs."""
    return [
        (p.label, p.shown(before), p.shown(after))
        for p in _ALL
        if (before := getattr(old, p.name)) != (after := getattr(new, p.name))
    ]
