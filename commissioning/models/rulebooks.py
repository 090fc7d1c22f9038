from dataclasses import fields
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse

from commissioning.engine import steps
from commissioning.engine.lead_times import Lead, parse_lead
from commissioning.engine.steps import Planned, Step
from commissioning.engine.tab import Conditions
from core.errors import Refused
from core.fields import MoneyField, QuantityField
from core.models import Audited
from networks.models import Network

LONGEST_LINE = 200
OPTIONAL = "(falls vorhanden)"


def lines(text: str) -> list[str]:
    return list(dict.fromkeys(line.strip() for line in text.splitlines() if line.strip()))


def validate_lead(text: str) -> None:
    try:
        parse_lead(text)
    except Refused as refusal:
        raise ValidationError(refusal.message) from None


def validate_lines(text: str) -> None:
    if len(lines(text)) > 40 or any(len(line) > LONGEST_LINE for line in lines(text)):
        raise ValidationError(f"Bitte höchstens 40 Zeilen mit je {LONGEST_LINE} Zeichen.")


def validate_own_steps(text: str) -> None:
    labels = [line.partition(";")[0].strip() for line in lines(text)]
    if not all(labels) or len(set(labels)) < len(labels):
        raise ValidationError("Jeder Schritt braucht einen eigenen Namen.")
    for line in lines(text):
        validate_lead(line.partition(";")[2])


def _lead(label: str, default: str = "") -> Any:
    return models.CharField(
        label, max_length=20, blank=True, default=default, validators=[validate_lead]
    )


def _list(label: str, *default: str, hint: str = "Ein Eintrag je Zeile.") -> Any:
    return models.TextField(
        label, blank=True, default="\n".join(default), help_text=hint, validators=[validate_lines]
    )


def _figure(label: str, hint: str = "") -> Any:
    limits = [MinValueValidator(Decimal("0.01")), MaxValueValidator(Decimal(250))]
    return QuantityField(label, places=2, null=True, blank=True, validators=limits, help_text=hint)


_DOCUMENTS_HINT = f"Eine Unterlage je Zeile. Mit dem Zusatz „{OPTIONAL}“ ist sie freiwillig."


class Rulebook(Audited):
    """A network's way from request to commissioning. An unsaved one holds the defaults."""

    SUPPLIER_PATH = "network__supplier"

    network = models.OneToOneField(
        Network, models.CASCADE, related_name="rulebook", verbose_name="Netz"
    )

    takes_requests = models.BooleanField("Anträge über das Internet annehmen", default=True)
    with_design = models.BooleanField("Auslegungsdaten einholen und prüfen", default=True)
    with_room = models.BooleanField("Den Raum abnehmen", default=True)
    with_construction = models.BooleanField("Den Hausanschluss fertig melden", default=True)
    maker_attends = models.BooleanField(
        "Der Hersteller der Station nimmt am Termin teil", default=False
    )
    own_steps = models.TextField(
        "Eigene Schritte",
        blank=True,
        validators=[validate_lines, validate_own_steps],
        help_text="Einer je Zeile, auf Wunsch mit Frist vor der Inbetriebnahme: „Station "
        "betriebsbereit; 2 Wochen“. Eine gleichnamige Unterlage erledigt den Schritt.",
    )
    fee = MoneyField(
        "Pauschale je Inbetriebsetzung, netto in €",
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal(0))],
        help_text="§ 13 Abs. 3 AVBFernwärmeV.",
    )

    request_lead = _lead("Antrag vor dem Baubeginn")
    supply_lead = _lead("Lieferbeginn nach Unterschrift und Auslegungsdaten")
    room_lead = _lead("Übergabe des Raums vor der Inbetriebnahme")
    application_lead = _lead("Inbetriebnahme-Antrag vor dem Termin", "5 Arbeitstage")
    postponement_lead = _lead("Verschiebung vor dem Termin")
    shutdown_lead = _lead("Antrag vor der endgültigen Stilllegung")
    handling_time = _lead("Bearbeitungszeit je Schritt", "10 Arbeitstage")
    defect_time = _lead("Zeit zum Beheben von Mängeln", "2 Wochen")

    request_documents = _list(
        "Unterlagen zum Antrag",
        "Lageplan",
        "Kellergrundriss",
        f"Gebäudeschnitt {OPTIONAL}",
        f"Baugenehmigung {OPTIONAL}",
        hint=_DOCUMENTS_HINT,
    )
    design_documents = _list(
        "Unterlagen zur Auslegung", f"Schaltbild {OPTIONAL}", hint=_DOCUMENTS_HINT
    )
    application_documents = _list(
        "Unterlagen zum Inbetriebnahme-Antrag",
        f"Protokoll der Druckprobe {OPTIONAL}",
        hint=_DOCUMENTS_HINT,
    )
    room_checklist = _list("Prüfliste für den Raum", "Raum zugänglich", "Stromanschluss 230 V")
    safety_checklist = _list(
        "Protokoll: Punkte, ohne die nichts in Betrieb geht",
        "Druckprobe bestanden und Anlage gespült",
        "Stromversorgung hergestellt",
        "Zähler eingebaut, verplombt und abgelesen",
        hint="Ein Punkt je Zeile. Der Potentialausgleich gehört immer dazu.",
    )
    protocol_checklist = _list(
        "Protokoll: weitere Punkte",
        "Station montiert und gedämmt",
        "Station vom Hersteller in Betrieb gesetzt",
        "Kunde eingewiesen",
        "Raum entspricht den TAB",
        "Zugang geregelt",
    )

    return_limit = _figure("Rücklauf höchstens, °C")
    return_ceiling = _figure(
        "Rücklauf keinesfalls über, °C", "Zwischen beiden Werten gibt es nur einen Hinweis."
    )
    hot_water_return_limit = _figure("Rücklauf bei Warmwasserzapfung höchstens, °C")
    limits_are_secondary = models.BooleanField(
        "Die Grenzen gelten auf der Hausseite des Wärmetauschers", default=False
    )
    approach = _figure("Grädigkeit höchstens, K")
    spread = _figure("Spreizung, K", "Leer: aus den Auslegungstemperaturen, sonst aus dem Kreis.")
    flow_by_capacity = models.BooleanField(
        "Der Volumenstrom folgt aus der Anschlussleistung, nicht aus den Kreisen", default=False
    )
    design_supply = _figure("Auslegung: Vorlauf, °C")
    design_return = _figure("Auslegung: Rücklauf, °C")
    charging_return = _figure("Auslegung: Rücklauf der Speicherladung, °C")
    circulation_return = _figure("Auslegung: Rücklauf der Zirkulation, °C")
    network_pressure = _figure("Netzdruck, bar")
    pressure_class = _figure("Druckstufe der Station mindestens, PN")
    differential_least = _figure("Differenzdruck mindestens, bar")
    differential_most = _figure("Differenzdruck höchstens, bar")
    direct_connection = models.CharField(
        "Direkter Anschluss",
        max_length=16,
        default="allowed",
        choices={
            "allowed": "zulässig",
            "not_for_heating": "nicht für Heizungen",
            "never": "nicht zulässig",
        },
    )
    coil_tanks = models.CharField(
        "Speicher mit Heizschlange",
        max_length=16,
        default="allowed",
        choices={
            "allowed": "zulässig",
            "by_agreement": "nur nach Vereinbarung",
            "never": "nicht zulässig",
        },
    )
    no_priority_with_ventilation = models.BooleanField(
        "Kein Warmwasservorrang zusammen mit einer Lüftung", default=False
    )
    station_makes = _list("Zugelassene Stationen", hint="Eine je Zeile. Leer: alle.")
    controller_makes = _list("Zugelassene Regler", hint="Einer je Zeile. Leer: alle.")
    equal_makes = models.BooleanField("Gleichwertige Fabrikate sind zulässig", default=False)

    room_height = _figure("Raumhöhe mindestens, m")
    room_width = _figure("Raumbreite mindestens, m")
    room_length = _figure("Raumlänge mindestens, m")
    room_size_dwellings = models.PositiveSmallIntegerField(
        "Diese Größe reicht bis, Wohneinheiten", null=True, blank=True
    )
    own_room_dwellings = models.PositiveSmallIntegerField(
        "Eigener Raum über, Wohneinheiten", null=True, blank=True
    )
    room_temperature = _figure("Raumtemperatur höchstens, °C")

    class Meta:
        verbose_name = verbose_name_plural = "Anschlussregeln"

    def __str__(self) -> str:
        return f"Anschlussregeln für {self.network}"

    def get_absolute_url(self) -> str:
        return reverse("commissioning:rulebook", args=[self.network_id])

    def lead(self, name: str) -> Lead | None:
        return parse_lead(getattr(self, name))

    def conditions(self) -> Conditions:
        values = {field.name: getattr(self, field.name) for field in fields(Conditions)}
        for name in ("station_makes", "controller_makes"):
            values[name] = lines(values[name])
        return Conditions(**values)

    def plan(self, kind: str) -> list[Planned]:
        switches = {
            Step.DESIGN: self.with_design,
            Step.CHECK: self.with_design,
            Step.ROOM: self.with_room,
            Step.CONSTRUCTION: self.with_construction,
        }
        own = [steps.parse_own_step(line) for line in lines(self.own_steps)]
        return steps.plan(kind, without=[step for step, on in switches.items() if not on], own=own)

    def documents(self, step: str) -> dict[str, bool]:
        """Each document that goes with a form, and whether it is required."""
        return {
            line.removesuffix(OPTIONAL).strip(): not line.endswith(OPTIONAL)
            for line in lines(getattr(self, f"{step}_documents"))
        }
