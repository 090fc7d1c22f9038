"""The shades that a supplier's colour gives to its documents."""

import re

DEFAULT = "#0f5c6e"

_HEX = re.compile(r"#[0-9a-fA-F]{6}")
# WCAG's 4.5 : 1 against white.
_MOST_LUMINANCE = 1.05 / 4.5 - 0.05


def shades(colour: str) -> dict[str, str]:
    """`brand` as chosen, `ink` dark enough to read, `soft` for bars and `tint` for backgrounds."""
    colour = colour if _HEX.fullmatch(colour) else DEFAULT
    brand = ink = tuple(bytes.fromhex(colour[1:]))
    while _luminance(ink) > _MOST_LUMINANCE:
        ink = tuple(channel * 9 // 10 for channel in ink)
    return {
        "brand": _written(brand),
        "ink": _written(ink),
        "soft": _written(_paled(ink, 40)),
        "tint": _written(_paled(brand, 8)),
    }


def _paled(channels: tuple[int, ...], percent: int) -> tuple[int, ...]:
    return tuple(255 - (255 - channel) * percent // 100 for channel in channels)


def _written(channels: tuple[int, ...]) -> str:
    return f"#{bytes(channels).hex()}"


def _luminance(channels: tuple[int, ...]) -> float:
    linear = [c / 3294.6 if c <= 10 else ((c / 255 + 0.055) / 1.055) ** 2.4 for c in channels]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]
