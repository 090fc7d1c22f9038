from commissioning.models import Rulebook
from core.forms import ModelForm

# fmt: off
SECTIONS = (
    ("Schritte", (
        "takes_requests", "with_design", "with_room", "with_construction", "maker_attends",
        "own_steps", "fee",
    )),
    ("Fristen", (
        "request_lead", "supply_lead", "room_lead", "application_lead", "postponement_lead",
        "shutdown_lead", "handling_time", "defect_time",
    )),
    ("Unterlagen", ("request_documents", "design_documents", "application_documents")),
    ("Temperaturen", (
        "return_limit", "return_ceiling", "hot_water_return_limit", "approach",
        "limits_are_secondary", "design_supply", "design_return", "charging_return",
        "circulation_return", "spread", "flow_by_capacity",
    )),
    ("Druck und Bauart", (
        "network_pressure", "pressure_class", "differential_least", "differential_most",
        "direct_connection", "coil_tanks", "no_priority_with_ventilation", "station_makes",
        "controller_makes", "equal_makes",
    )),
    ("Raum", (
        "room_height", "room_temperature", "room_width", "room_length", "room_size_dwellings",
        "own_room_dwellings", "room_checklist",
    )),
    ("Protokoll", ("safety_checklist", "protocol_checklist")),
)
# fmt: on


class RulebookForm(ModelForm):
    sections = SECTIONS

    class Meta:
        model = Rulebook
        fields = [name for _, names in SECTIONS for name in names]
