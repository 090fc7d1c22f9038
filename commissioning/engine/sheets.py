"""The three forms that applicants and installers fill in, and when each is complete."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from commissioning.engine.questions import YES_NO, Answers, Group, Question, questions_of
from commissioning.engine.steps import REQUESTED_KINDS, Kind, Step

Q = Question

OWNER_CONSENT = "Zustimmung des Eigentümers"
INSTALLERS_SIGNATURE = "Vom Fachbetrieb unterschriebener Antrag"
CIRCUITS = range(1, 9)
CIRCUIT_USES = {
    "heating": "Heizung",
    "hot_water": "Warmwasser",
    "ventilation": "Lüftung",
    "circulation": "Zirkulation",
}

_PROVIDERS = {"customer": "Kunde", "supplier": "Versorger"}
_KW, _CELSIUS, _LITRES = 100_000, 200, 1_000_000
_REMOVAL = ("kind", Kind.REMOVE.value)
_OWNER = ("is_owner", "yes")
_CUSTOMER_KINDS = {"consumer": "Privat", "business": "Gewerbe", "public": "Öffentliche Hand"}
_MODES = {"sliding": "gleitend", "constant": "konstant", "mixed": "gleitend-konstant"}
_HOT_WATER_SYSTEMS = {
    "none": "kein Warmwasser aus Fernwärme",
    "storage": "Speicher mit innenliegender Heizschlange",
    "charging": "Speicherladesystem",
    "flow": "Durchflusssystem",
}
_SEALINGS = {
    "none": "keine",
    "black": "schwarze Wanne (Bitumen)",
    "white": "weiße Wanne (WU-Beton)",
    "other": "andere",
}
_GROUND_WATER = {"none": "Bodenfeuchte", "pressing": "drückendes Wasser", "unknown": "unbekannt"}
_PENETRATIONS = {
    "supplier": "Kernbohrung durch den Versorger",
    "own": "Kernbohrung bauseits",
    "sleeve": "Futterrohr vorhanden",
    "floor": "durch die Bodenplatte",
}

_PLANNED = "Auch ein geplanter Tag. Den Nachweis zeigen Sie bei der Inbetriebnahme."

# fmt: off
_REQUEST = (
    Group("Vorhaben und Grundstück", (
        Q("kind", "Art des Vorhabens", "choice", True, REQUESTED_KINDS),
        Q("building_start", "Gewünschter Baubeginn", "date", True),
        Q("street", "Straße und Hausnummer des Grundstücks", required=True, most=140),
        Q("postcode", "PLZ des Grundstücks", "postcode", True),
        Q("city", "Ort des Grundstücks", required=True),
        Q("district", "Gemarkung"),
        Q("field", "Flur", most=20),
        Q("parcel", "Flurstück", required=True, most=60),
    )),
    Group("Antragsteller", (
        Q("applicant", "Name oder Firma", required=True, most=200),
        Q("applicant_kind", "Kundenart", "choice", True, _CUSTOMER_KINDS),
        Q("applicant_street", "Ihre Straße und Hausnummer", required=True, most=140),
        Q("applicant_postcode", "Ihre PLZ", "postcode", True),
        Q("applicant_city", "Ihr Ort", required=True),
        Q("email", "E-Mail", "email", hint="Hierhin schreiben wir bei jedem Schritt."),
        Q("phone", "Telefon", most=40),
        Q("is_owner", "Gehört Ihnen das Grundstück?", "choice", True, YES_NO),
    )),
    Group("Eigentümer, wenn Ihnen das Grundstück nicht gehört", (
        Q("owner", "Name des Eigentümers", required=True, unless=_OWNER, most=200),
        Q("owner_address", "Anschrift des Eigentümers", required=True, unless=_OWNER, most=200),
        Q("owner_phone", "Rufnummer des Eigentümers", most=40),
        Q("owner_consent_on", "Zugestimmt am", "date", True, unless=_OWNER),
    ), folded=True),
    Group("Planungsbüro", (
        Q("planner", "Name des Planungsbüros", most=200),
        Q("planner_address", "Anschrift des Planungsbüros", most=200),
        Q("planner_contact", "Telefon oder Mailadresse des Büros", most=200),
    ), folded=True),
    Group("Gebäude und Wärmebedarf", (
        Q("building_type", "Nutzung", required=True, most=60,
          hint="Etwa Einfamilienhaus, Mehrfamilienhaus oder Gewerbe."),
        Q("dwellings", "Wohneinheiten", "count", True, unless=_REMOVAL, most=10_000),
        Q("heated_area", "Beheizte Fläche in m²", "number", True, unless=_REMOVAL, most=10**7),
        Q("heating_kw", "Leistung Heizung in kW", "number", True, unless=_REMOVAL, most=_KW),
        Q("hot_water_kw", "Leistung Warmwasser in kW", "number", most=_KW),
        Q("circuits", "Zahl der Heizkreise", "count", True, unless=_REMOVAL),
    )),
    Group("Bauliche Angaben", (
        Q("own_earthworks", "Erdarbeiten in Eigenleistung", "choice", True, YES_NO),
        Q("cellar", "Keller vorhanden", "choice", True, YES_NO, unless=_REMOVAL),
        Q("wall", "Außenwand: Baustoff und Dicke"),
        Q("sealing", "Abdichtung", "choice", choices=_SEALINGS),
        Q("ground_water", "Grundwasser", "choice", choices=_GROUND_WATER),
        Q("penetration", "Hauseinführung", "choice", choices=_PENETRATIONS),
        Q("remarks", "Bemerkungen", "long", most=2000),
    )),
)


def _circuit(n: int) -> Group:
    return Group(f"Kreis {n}", (
        Q(f"use_{n}", "Zweck", "choice", n == 1, CIRCUIT_USES),
        Q(f"kw_{n}", "Leistung in kW", "number", n == 1, most=_KW),
        Q(f"supply_{n}", "Vorlauf in °C", "number", n == 1, most=_CELSIUS),
        Q(f"return_{n}", "Rücklauf in °C", "number", n == 1, most=_CELSIUS),
        Q(f"drop_{n}", "Druckverlust in kPa", "number", most=2500),
        Q(f"mode_{n}", "Fahrweise", "choice", choices=_MODES),
        Q(f"cutoff_{n}", "Sicherheitstemperatur in °C", "number", most=_CELSIUS),
        Q(f"pressure_{n}", "Betriebsdruck in bar", "number"),
        Q(f"relief_{n}", "Ansprechdruck in bar", "number"),
        Q(f"class_{n}", "Nenndruck (PN)", "number"),
        Q(f"width_{n}", "Rohrweite (DN)", "count", most=2000),
        Q(f"pump_{n}", "Pumpe in l/h", "number", most=_LITRES),
    ), folded=n > 1)


_DESIGN = (
    Group("Anschluss", (
        Q("connection", "Anschlussart", "choice", True,
          {"indirect": "indirekt", "direct": "direkt"}),
        Q("wanted_on", "Gewünschter Lieferbeginn", "date", True),
        Q("capacity_kw", "Anschlussleistung jetzt in kW", "number", True, most=_KW),
        Q("final_kw", "Anschlussleistung im Endausbau in kW", "number", most=_KW),
    )),
    *(_circuit(n) for n in CIRCUITS),
    Group("Hausanlage", (
        Q("permitted_temperature", "Zulässige Temperatur in °C", "number", True, most=_CELSIUS),
        Q("permitted_pressure", "Zulässiger Druck in bar", "number", True),
        Q("safety_valve", "Sicherheitsventil in bar", "number", True),
        Q("static_height", "Statische Höhe in m", "number", most=500),
        Q("water_content", "Wasserinhalt in Litern", "number", most=_LITRES),
        Q("expansion_vessel", "Ausdehnungsgefäß in Litern", "number", most=_LITRES),
        Q("vessel_by", "Das Gefäß stellt", "choice", choices=_PROVIDERS),
        Q("controlled_circuits", "Geregelte Heizkreise", "count"),
        Q("precontrolled_circuits", "Vorgeregelte Heizkreise", "count"),
        Q("solar", "Solarthermie", "choice", choices=YES_NO),
        Q("control_strategy", "Regelkonzept", "long", most=2000),
    )),
    Group("Warmwasser", (
        Q("hot_water_system", "System", "choice", True, _HOT_WATER_SYSTEMS),
        Q("hot_water_mode", "Betrieb", "choice", True,
          {"priority": "Vorrang", "parallel": "parallel"}, unless=("hot_water_system", "none")),
        Q("tank_volume", "Speicherinhalt in Litern", "number", most=_LITRES),
        Q("tank_by", "Den Speicher stellt", "choice", choices=_PROVIDERS),
        Q("cold_water", "Kaltwasser in °C", "number", most=_CELSIUS),
        Q("hot_water", "Warmwasser in °C", "number", most=_CELSIUS),
        Q("cold_water_pressure", "Kaltwasserdruck in bar", "number"),
        Q("heat_up_time", "Aufheizzeit in Stunden", "number"),
        Q("nl_figure", "Leistungskennzahl NL", "number", most=10_000),
        Q("circulation", "Zirkulation vorhanden", "choice", choices=YES_NO),
        Q("circulation_flow", "Zirkulation in l/h", "number", most=_LITRES),
    )),
    Group("Übergabestation", (
        Q("station_make", "Hersteller der Station", required=True),
        Q("controller_make", "Regler: Hersteller und Typ", required=True),
        Q("pressure_class", "Druckstufe PN", "number", True),
        Q("nominal_width", "Nennweite DN", "count", most=2000),
        Q("approach", "Grädigkeit des Wärmetauschers in K", "number"),
        Q("station_drop", "Druckverlust der Station in bar", "number"),
        Q("closing_pressure", "Schließdruck des Stellventils in bar", "number"),
        Q("remarks", "Bemerkungen", "long", most=2000),
    )),
)

_APPLICATION = (
    Group("Station und Beteiligte", (
        Q("site", "Standort der Station", required=True, most=250),
        Q("parcel", "Flurstück", most=60),
        Q("clerk", "Sachbearbeitung beim Versorger"),
        Q("partner", "Vertragspartner", required=True, most=200),
        Q("partner_address", "Adresse des Vertragspartners", most=260),
        Q("partner_phone", "Rufnummer des Vertragspartners", most=40),
        Q("applicant", "Antragsteller", required=True, most=200),
        Q("applicant_address", "Adresse des Antragstellers", most=260),
        Q("applicant_phone", "Rufnummer des Antragstellers", most=40),
    )),
    Group("Fachbetrieb", (
        Q("installer", "Firma", required=True, most=200),
        Q("installer_address", "Anschrift", required=True, most=200),
        Q("installer_person", "Verantwortliche Fachkraft", required=True),
        Q("qualification", "Qualifikation", required=True, most=200,
          hint="Eintrag in der Handwerksrolle oder Zertifikat, mit Nummer."),
        Q("installer_email", "E-Mail", "email"),
        Q("installer_phone", "Telefon", most=40),
    )),
    Group("Termin und Erklärung", (
        Q("pressure_test_on", "Druckprobe am", "date", True, hint=_PLANNED),
        Q("flushed_on", "Spülung am", "date", True, hint=_PLANNED),
        Q("design_on", "Auslegungsdaten vom", "date"),
        Q("wanted_on", "Wunschtermin", "date", True),
        Q("declaration", "Die Anlage entspricht den Technischen Anschlussbedingungen und den "
          "eingereichten Auslegungsdaten.", "tick", True),
        Q("remarks", "Bemerkungen", "long", most=2000),
    )),
)
_REQUEST_DECLARATIONS = (
    "Der Antragsteller erklärt, dass seine Angaben stimmen. Nach ihnen werden Leitung und "
    "Hauseinführung bemessen.",
    "Der Eigentümer erlaubt, dass die Leitungen für den Anschluss auf seinem Grundstück verlegt "
    "werden.",
    "Ist eine Angabe falsch oder fehlt sie, trägt der Antragsteller die Mehrkosten, die daraus "
    "entstehen.",
    "Der Versorger verarbeitet die Angaben, um den Antrag zu prüfen und ein Angebot zu erstellen.",
)
_APPLICATION_DECLARATIONS = (
    "Der Fachbetrieb beantragt im Auftrag des Kunden, die Anlage in Betrieb zu setzen (§ 13 Abs. 2 "
    "AVBFernwärmeV), und steht für die Angaben in diesem Antrag ein.",
)
# fmt: on


@dataclass(frozen=True)
class Questionnaire:
    step: Step
    slug: str
    title: str
    groups: tuple[Group, ...]
    signers: tuple[str, ...]
    declarations: tuple[str, ...] = ()
    """What is declared by signing the form or handing it in."""


SHEETS: dict[str, Questionnaire] = {
    sheet.step: sheet
    for sheet in (
        Questionnaire(
            Step.REQUEST,
            "antrag",
            "Antrag Netzanschluss",
            _REQUEST,
            ("Unterschrift des Antragstellers", "Unterschrift des Eigentümers"),
            _REQUEST_DECLARATIONS,
        ),
        Questionnaire(
            Step.DESIGN,
            "auslegung",
            "Auslegungsformblatt",
            _DESIGN,
            ("Planer oder Fachbetrieb: Stempel und Unterschrift",),
        ),
        Questionnaire(
            Step.APPLICATION,
            "inbetriebnahme",
            "Inbetriebnahme-Antrag",
            _APPLICATION,
            ("Fachbetrieb: Stempel und Unterschrift",),
            _APPLICATION_DECLARATIONS,
        ),
    )
}
BY_SLUG = {sheet.slug: sheet for sheet in SHEETS.values()}

_MISSING = "Diese Angabe fehlt."


def problems(sheet: Questionnaire, answers: Answers, today: date) -> dict[str, str]:
    """What keeps the answers from being complete, by question."""
    found = {
        one.name: _MISSING
        for one in questions_of(sheet.groups)
        if one.is_required(answers.texts) and not answers[one.name]
    }
    rules = {Step.REQUEST: _in_request, Step.DESIGN: _in_design, Step.APPLICATION: _in_application}
    return found | dict(rules[sheet.step](answers, today))


def _in_request(answers: Answers, today: date) -> Iterator[tuple[str, str]]:
    if not answers["email"] and not answers["phone"]:
        yield "email", "Bitte nennen Sie eine E-Mail-Adresse oder eine Telefonnummer."
    if (answers.day("owner_consent_on") or today) > today:
        yield "owner_consent_on", "Die Zustimmung muss schon vorliegen."


def _in_design(answers: Answers, today: date) -> Iterator[tuple[str, str]]:
    now, final = answers.number("capacity_kw"), answers.number("final_kw")
    if now == 0:
        yield "capacity_kw", "Die Leistung muss größer als null sein."
    if now is not None and final is not None and final < now:
        yield "final_kw", "Der Endausbau kann nicht kleiner sein als die Leistung jetzt."
    for n in CIRCUITS:
        names = [f"{name}_{n}" for name in ("use", "kw", "supply", "return")]
        if any(answers[name] for name in (one.name for one in _circuit(n).questions)):
            yield from ((name, _MISSING) for name in names if not answers[name])
        supply, back = answers.number(f"supply_{n}"), answers.number(f"return_{n}")
        if supply is not None and back is not None and back >= supply:
            yield f"return_{n}", "Der Rücklauf muss kälter sein als der Vorlauf."


def _in_application(answers: Answers, today: date) -> Iterator[tuple[str, str]]:
    for name in ("pressure_test_on", "flushed_on"):
        if (answers.day(name) or date.min) > (answers.day("wanted_on") or date.max):
            yield name, "Das muss bis zum Wunschtermin erledigt sein."
