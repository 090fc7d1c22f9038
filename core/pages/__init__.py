"""The few kinds of page that the staff's side is made of."""

from core.pages.base import Page
from core.pages.details import DetailPage, Fact, facts_of, facts_panel, table_panel
from core.pages.editing import ActionPage, EditPage, FormPage
from core.pages.lists import ListPage
from core.pages.tables import (
    BadgeColumn,
    Column,
    EuroColumn,
    NumberColumn,
    RecordColumn,
    Table,
    badge,
)
from core.registry import Link, Panel

__all__ = [
    "ActionPage",
    "BadgeColumn",
    "Column",
    "DetailPage",
    "EditPage",
    "EuroColumn",
    "Fact",
    "FormPage",
    "Link",
    "ListPage",
    "NumberColumn",
    "Page",
    "Panel",
    "RecordColumn",
    "Table",
    "badge",
    "facts_of",
    "facts_panel",
    "table_panel",
]
