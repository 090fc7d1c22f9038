"""Whether the room for the station is fit."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from commissioning.engine.tab import Conditions
from core.german import number


@dataclass(frozen=True, slots=True)
class Room:
    height: Decimal | None = None
    width: Decimal | None = None
    length: Decimal | None = None
    temperature: Decimal | None = None
    is_separate: bool = False
    present: Collection[str] = ()
    """The points of the network's checklist that are met."""


def needs_own_room(tab: Conditions, dwellings: int | None) -> bool:
    return tab.own_room_dwellings is not None and (dwellings or 0) > tab.own_room_dwellings


def requirements(tab: Conditions) -> Iterator[str]:
    """Every rule on measures and climate, as a contract's annex states it."""
    yield from shortcomings(Room(), tab, (), (tab.own_room_dwellings or 0) + 1)
    if tab.room_size_dwellings:
        yield _agree_on_size(tab)


def _agree_on_size(tab: Conditions) -> str:
    return f"Über {tab.room_size_dwellings} Wohneinheiten ist die Raumgröße zu vereinbaren."


def shortcomings(
    room: Room, tab: Conditions, checklist: Sequence[str], dwellings: int | None
) -> Iterator[str]:
    """A measure that was not taken counts as not met."""
    if tab.room_height and (room.height or 0) < tab.room_height:
        yield f"Der Raum muss mindestens {number(tab.room_height)} m hoch sein."
    if tab.room_width and tab.room_length:
        short, long = sorted((tab.room_width, tab.room_length))
        sides = sorted((room.width or Decimal(0), room.length or Decimal(0)))
        if sides[0] < short or sides[1] < long:
            yield f"Der Raum muss mindestens {number(short)} × {number(long)} m groß sein."
        elif tab.room_size_dwellings and (dwellings or 0) > tab.room_size_dwellings:
            yield _agree_on_size(tab)
    if needs_own_room(tab, dwellings) and not room.is_separate:
        yield f"Über {tab.own_room_dwellings} Wohneinheiten braucht die Station einen eigenen Raum."
    warmest = tab.room_temperature
    if warmest and (room.temperature is None or room.temperature > warmest):
        yield f"Im Raum dürfen es höchstens {number(warmest)} °C sein."
    yield from (f"Es fehlt: {point}." for point in checklist if point not in room.present)
