"""Where apps put what others show or run, so that imports keep pointing down.

Each app's `wiring` module fills these lists at start-up.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import Enum, IntEnum
from typing import Any, Generic, TypeVar

from django.db.models import Model
from django.http import HttpRequest

from core.models import User
from core.rights import Right

_Function = TypeVar("_Function", bound=Callable[..., Any])


class Hooks(Generic[_Function]):
    """Functions that higher apps add with `@hooks` or `@hooks.at(order)`, lowest order first."""

    def __init__(self) -> None:
        self._functions: list[tuple[int, _Function]] = []

    def __call__(self, function: _Function) -> _Function:
        return self.at(50)(function)

    def at(self, order: int) -> Callable[[_Function], _Function]:
        def add(function: _Function) -> _Function:
            self._functions.append((order, function))
            self._functions.sort(key=lambda entry: entry[0])
            return function

        return add

    def __iter__(self) -> Iterator[_Function]:
        return (function for _, function in self._functions)


@dataclass(frozen=True)
class Link:
    """Shown only to users who may open it."""

    label: str
    url: str
    primary: bool = False


@dataclass(frozen=True)
class Panel:
    """A titled section of a detail page."""

    title: str
    template: str
    context: Mapping[str, Any] = field(default_factory=dict)
    links: Sequence[Link] = ()
    on_top: bool = False
    """It asks for a decision, so it comes before the record's facts."""

    @property
    def subject(self) -> str:
        """The title without the figure that may follow a colon."""
        return self.title.partition(":")[0]


@dataclass(frozen=True)
class Tab:
    title: str
    panels: Sequence[Panel]


@dataclass(frozen=True)
class Arrangement:
    """A detail page whose panels are too many for one column."""

    lead: Panel
    """Shown first, without a frame."""
    actions: Sequence[Link]
    """The buttons that stay beside the title."""
    panels: Sequence[Panel]
    """Those that always show."""
    tabs: Sequence[Tab]
    """The first is open."""


class Urgency(IntEnum):
    BLOCKED = 0
    DUE = 1
    NOTICE = 2


@dataclass(frozen=True)
class WorkItem:
    """A line of the start page. It links to its remedy, and sums up where there are many."""

    text: str
    url: str
    urgency: Urgency = Urgency.DUE
    detail: str = ""
    due: date | None = None
    button: str = ""
    """Puts the item above all others, with a button of this label."""
    right: Right | None = None
    """What it takes to act on it, where neither its link nor that link's menu section tells."""


class Section(Enum):
    CUSTOMERS = "Kunden"
    METERS = "Zähler"
    PRICES = "Preise"
    BILLING = "Abrechnung"
    PAYMENTS = "Zahlungen"
    CONNECTIONS = "Anschlüsse"
    NETWORK = "Netzbetrieb"
    DATA = "Daten und Post"
    SETTINGS = "Einstellungen"


@dataclass(frozen=True)
class Searchable:
    model: type[Model]
    fields: Sequence[str]
    related: Sequence[str]
    describe: Callable[[Any], str]
    order: int
    shortest: int
    phone: str = ""


PanelMaker = Callable[[HttpRequest, Any], Panel | None]
ActionMaker = Callable[[Any], Iterable[Link]]
Arranger = Callable[[HttpRequest, Any, Sequence[Panel], Sequence[Link]], Arrangement]

navigation: dict[Section, list[tuple[int, str, str]]] = {section: [] for section in Section}
covered_paths: dict[str, Sequence[str]] = {}
searchables: dict[str, Searchable] = {}
panels: dict[type[Model], Hooks[PanelMaker]] = defaultdict(Hooks)
actions: dict[type[Model], Hooks[ActionMaker]] = defaultdict(Hooks)
arrangers: dict[type[Model], Arranger] = {}
"""Gets a record's page with all its panels and buttons, and sorts them into tabs."""
list_actions: Hooks[Callable[[HttpRequest, type[Model]], Iterable[Link]]] = Hooks()
"""Links below a list of a model's records, to do something with all that its filter leaves."""
worklist: Hooks[Callable[[User, date], Iterable[WorkItem]]] = Hooks()
after_migrate: Hooks[Callable[[], None]] = Hooks()
"""Reference rows. Runs after every `migrate`, so it adds only what is missing."""
portal_access: Hooks[Callable[[User, int, int], None]] = Hooks()
"""Opens a customer with a supplier, both by id, to a portal login without an invitation."""
examples: Hooks[Callable[[], None]] = Hooks()
"""What `load_examples` loads, in one transaction. Running it again changes nothing."""
public_demo: Hooks[Callable[[], None]] = Hooks()
"""What `demo` adds to the public pages, whose app it cannot import."""


def nav(
    section: Section, label: str, url_name: str, order: int = 50, *, covers: Sequence[str] = ()
) -> None:
    """`covers` are the starts of other paths than its own that belong to the entry."""
    covered_paths[url_name] = covers
    navigation[section].append((order, label, url_name))
    navigation[section].sort()


def panel(model: type[Model], order: int = 50) -> Callable[[PanelMaker], PanelMaker]:
    """Adds a section to the model's detail page."""
    return panels[model].at(order)


def action(model: type[Model], order: int = 50) -> Callable[[ActionMaker], ActionMaker]:
    """Adds buttons to the model's detail page."""
    return actions[model].at(order)


def searchable(
    model: type[Model],
    fields: Sequence[str],
    *,
    related: Sequence[str] = (),
    describe: Callable[[Any], str] = lambda record: "",
    order: int = 50,
    shortest: int = 1,
    phone: str = "",
) -> None:
    """Lets the search box find the model's records. A hit shows `str(record)` and its
    description, and links to its absolute URL; `related` is what those two need loaded.
    A text of fewer than `shortest` characters finds none of them. `phone` names a field that
    is compared by its digits."""
    searchables[model._meta.label_lower] = Searchable(
        model, fields, related, describe, order, shortest, phone
    )
