from commissioning.models.cases import AccessLink, Attachment, Case, Cost, Milestone, Sheet
from commissioning.models.rulebooks import Rulebook
from commissioning.models.visits import Appointment, Defect, Protocol

__all__ = [
    "AccessLink",
    "Appointment",
    "Attachment",
    "Case",
    "Cost",
    "Defect",
    "Milestone",
    "Protocol",
    "Rulebook",
    "Sheet",
]
