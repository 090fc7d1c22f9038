"""Invented names and streets. Any likeness to real people is chance."""

import random

_FIRST_NAMES = (
    "Anna", "Ayşe", "Birgit", "Clara", "Daniel", "Emre", "Frank", "Greta", "Hannes", "Ines",
    "Jonas", "Katrin", "Lena", "Marek", "Nora", "Olaf", "Paula", "Rainer", "Sofia", "Thomas",
    "Ulrike", "Viktor", "Wiebke", "Yusuf",
)  # fmt: skip
_MEN = (
    "Daniel", "Emre", "Frank", "Hannes", "Jonas", "Marek", "Olaf", "Rainer", "Thomas", "Viktor",
    "Yusuf",
)  # fmt: skip
_LAST_NAMES = (
    "Albrecht", "Böhm", "Brandt", "Demir", "Dietrich", "Engel", "Fuchs", "Graf", "Hartmann",
    "Horn", "Jäger", "Kaya", "Keller", "Kowalski", "Krämer", "Lorenz", "Maurer", "Nguyen", "Otto",
    "Pfeiffer", "Rossi", "Sauer", "Schröder", "Seidel", "Thiel", "Voß", "Winter", "Ziegler",
)  # fmt: skip
_STREET_STARTS = (
    "Ahorn", "Amsel", "Birken", "Brunnen", "Eichen", "Erlen", "Finken", "Garten", "Holunder",
    "Kastanien", "Lerchen", "Linden", "Mühlen", "Rosen", "Sonnen", "Ulmen", "Weiden", "Wiesen",
)  # fmt: skip
_STREET_ENDS = ("weg", "straße", "allee", "ring")
_COMPANIES = (
    "Hausverwaltung {name} GmbH", "{name} Immobilien KG", "Wohnbau {name} GmbH",
    "{name} & {other} GbR", "Baugenossenschaft {place}hof eG", "Wohnpark {place}tal GmbH",
)  # fmt: skip
_STREETS = [start + end for end in _STREET_ENDS for start in _STREET_STARTS]


def person(rng: random.Random) -> str:
    return f"{rng.choice(_FIRST_NAMES)} {rng.choice(_LAST_NAMES)}"


def salutation(name: str) -> str:
    """The one that goes with a name from `person`, and none for any other."""
    first = name.split()[0]
    return "" if first not in _FIRST_NAMES else "mr" if first in _MEN else "ms"


def company(rng: random.Random) -> str:
    return rng.choice(_COMPANIES).format(
        name=rng.choice(_LAST_NAMES),
        other=rng.choice(_LAST_NAMES),
        place=rng.choice(_STREET_STARTS),
    )


def school(rng: random.Random) -> str:
    return f"Schulamt, Grundschule am {rng.choice(_STREET_STARTS)}park"


def street(index: int) -> str:
    """A different address for each index."""
    turn, place = divmod(index, len(_STREETS))
    return f"{_STREETS[place * 7 % len(_STREETS)]} {turn * 9 + place % 9 + 1}"
