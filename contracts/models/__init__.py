from contracts.models.announcements import PriceAnnouncement
from contracts.models.contracts import AgreedPrice, Conditions, Contract, Takeover
from contracts.models.events import Amendment, Deadline, Event, LeadTime, Subscription
from contracts.models.premises import Easement, Key
from contracts.models.wording import (
    Audience,
    ContractAnnex,
    ContractClause,
    DefaultTemplate,
    LibraryClause,
    SignedText,
    Template,
    TemplateAnnex,
    TemplateClause,
    TemplateVersion,
)

__all__ = [
    "AgreedPrice",
    "Amendment",
    "Audience",
    "Conditions",
    "Contract",
    "ContractAnnex",
    "ContractClause",
    "Deadline",
    "DefaultTemplate",
    "Easement",
    "Event",
    "Key",
    "LeadTime",
    "LibraryClause",
    "PriceAnnouncement",
    "SignedText",
    "Subscription",
    "Takeover",
    "Template",
    "TemplateAnnex",
    "TemplateClause",
    "TemplateVersion",
]
