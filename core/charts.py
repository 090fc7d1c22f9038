"""Line and bar charts as inline SVG, for pages and PDFs alike.

They use presentation attributes only, so they pass a strict content security policy. Floats place
things on the canvas; every figure that is printed comes from the exact value.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from html import escape

from core import german
from core.money import trimmed

_PALETTE = ("#1f5f8b", "#d9822b", "#3f8f5b", "#8a4f9e", "#b23a48", "#5c6770", "#2a9d9f")
_INK, _GRID = "#444b52", "#dde1e5"
_LETTER = 6.2  # the mean width of a character at the charts' font size


class _Markup(str):
    """Templates leave a string with `__html__` unescaped."""

    def __html__(self) -> str:
        return self

    def __str__(self) -> str:
        return self


@dataclass(frozen=True, slots=True)
class Series:
    """One value per label. None is unknown and gets a dash instead of a bar."""

    name: str
    values: Sequence[Decimal | int | None]
    colour: str = ""


@dataclass(frozen=True, slots=True)
class Line:
    """Points in order of time. None breaks the line."""

    name: str
    points: Sequence[tuple[date, Decimal | None]]
    colour: str = ""


def bar_chart(
    labels: Sequence[str],
    series: Sequence[Series],
    *,
    title: str,
    unit: str = "",
    width: int = 640,
    height: int = 240,
    places: int = 0,
) -> str:
    """A group of bars per label. Bars that are wide enough carry their figure."""
    known = [Decimal(value) for one in series for value in one.values if value is not None]
    canvas = _Canvas(width, height, [Decimal(0), *known], unit, series)
    slot = (canvas.right - canvas.left) / max(len(labels), 1)
    bar = min(slot * 0.76 / max(len(series), 1), 64)
    every = math.ceil((max(map(len, labels), default=0) * _LETTER + 4) / slot)
    widest = max((len(german.number(value, places)) for value in known), default=0) * _LETTER
    zero = canvas.y(0)
    for position, label in enumerate(labels):
        middle = canvas.left + slot * (position + 0.5)
        if position % every == 0:
            canvas.text(middle, canvas.bottom + 15, label)
        for index, one in enumerate(series):
            x = middle + bar * (index - len(series) / 2)
            value = one.values[position]
            if value is None:
                canvas.text(x + bar / 2, zero - 4, "–")
                continue
            y, figure = canvas.y(value), german.number(value, places)
            canvas.parts.append(
                f'<rect x="{x + bar * 0.04:.1f}" y="{min(y, zero):.1f}" width="{bar * 0.92:.1f}" '
                f'height="{abs(zero - y):.1f}" fill="{_colour(one, index)}">'
                f"<title>{escape(f'{one.name}, {label}: {figure} {unit}')}</title></rect>"
            )
            if widest <= (bar if len(series) > 1 else slot):
                canvas.text(x + bar / 2, min(y, zero) - 4, figure)
    return canvas.svg(title)


def line_chart(
    lines: Sequence[Line],
    *,
    title: str,
    unit: str = "",
    width: int = 640,
    height: int = 240,
    steps: bool = False,
    places: int = 2,
) -> str:
    """With `steps`, a value holds until the next point, as a price does."""
    known = [value for line in lines for _, value in line.points if value is not None]
    canvas = _Canvas(width, height, known or [Decimal(0)], unit, lines)
    days = [day for line in lines for day, _ in line.points]
    if not days:
        return canvas.svg(title)
    first, last = min(days), max(days)

    def x(day: date) -> float:
        share = (day - first).days / (last - first).days if last > first else 0.5
        return canvas.left + 8 + share * (canvas.right - canvas.left - 24)

    for day, label in _time_ticks(first, last, max(2, width // 65)):
        canvas.rule(x(day), canvas.bottom, x(day), canvas.bottom + 4)
        canvas.text(x(day), canvas.bottom + 16, label)
    for index, line in enumerate(lines):
        colour, path, dots, drawing = _colour(line, index), [], [], False
        for day, value in line.points:
            if drawing and steps:
                path.append(f"H{x(day):.1f}")
            if value is not None:
                path.append(f"{'L' if drawing else 'M'}{x(day):.1f} {canvas.y(value):.1f}")
                hint = f"{line.name}, {german.day(day)}: {german.number(value, places)} {unit}"
                dots.append(
                    f'<circle cx="{x(day):.1f}" cy="{canvas.y(value):.1f}" r="2.5" '
                    f'fill="{colour}"><title>{escape(hint)}</title></circle>'
                )
            drawing = value is not None
        canvas.parts.append(
            f'<path d="{" ".join(path)}" fill="none" stroke="{colour}" stroke-width="2"/>'
        )
        if len(dots) <= 80:
            canvas.parts.extend(dots)
    return canvas.svg(title)


class _Canvas:
    """The value axis, the grid and the legend."""

    def __init__(
        self,
        width: int,
        height: int,
        values: Sequence[Decimal],
        unit: str,
        named: Sequence[Series | Line],
    ) -> None:
        ticks = _value_ticks(min(values), max(values))
        labels = [german.number(tick) for tick in ticks]
        self.width, self.height = width, height
        self.low, self.high = ticks[0], ticks[-1]
        self.left = max(map(len, labels)) * _LETTER + 12
        self.right, self.top, self.bottom = width - 8, 26, height - 24
        self.parts: list[str] = []
        self.text(2, 12, unit, "start")
        for tick, label in zip(ticks, labels, strict=True):
            self.rule(self.left, self.y(tick), self.right, self.y(tick))
            self.text(self.left - 6, self.y(tick) + 4, label, "end")
        if len(named) > 1:
            self._legend(named)

    def _legend(self, named: Sequence[Series | Line]) -> None:
        x = self.left
        self.height += 18
        for index, one in enumerate(named):
            needed = len(one.name) * _LETTER + 28
            if x > self.left and x + needed > self.width:
                x = self.left
                self.height += 16
            self.parts.append(
                f'<rect x="{x:.1f}" y="{self.height - 15}" width="10" height="10" '
                f'fill="{_colour(one, index)}"/>'
            )
            self.text(x + 14, self.height - 6, one.name, "start")
            x += needed

    def y(self, value: Decimal | int) -> float:
        share = float((value - self.low) / (self.high - self.low))
        return self.bottom - share * (self.bottom - self.top)

    def rule(self, x1: float, y1: float, x2: float, y2: float) -> None:
        self.parts.append(
            f'<line x1="{x1:.1f}" y1="{y1:.1f}" x2="{x2:.1f}" y2="{y2:.1f}" stroke="{_GRID}"/>'
        )

    def text(self, x: float, y: float, text: str, anchor: str = "middle") -> None:
        self.parts.append(
            f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" font-size="11" '
            f'fill="{_INK}">{escape(text)}</text>'
        )

    def svg(self, title: str) -> str:
        return _Markup(
            f'<svg xmlns="http://www.w3.org/2000/svg" class="chart" role="img" width="100%" '
            f'viewBox="0 0 {self.width} {self.height}" aria-label="{escape(title)}">'
            f"{''.join(self.parts)}</svg>"
        )


def _colour(one: Series | Line, index: int) -> str:
    return escape(one.colour) or _PALETTE[index % len(_PALETTE)]


def _value_ticks(low: Decimal, high: Decimal) -> list[Decimal]:
    """Round figures that enclose both ends."""
    if low == high:
        low, high = min(low, Decimal(0)), max(high, Decimal(1))
    rough = (high - low) / 5
    power = Decimal(1).scaleb(rough.adjusted())
    step = next(power * n for n in (1, 2, 5, 10) if power * n >= rough)
    return [trimmed(step * n) for n in range(math.floor(low / step), math.ceil(high / step) + 1)]


def _time_ticks(first: date, last: date, most: int) -> list[tuple[date, str]]:
    start = first.year * 12 + first.month - 1 + (first.day > 1)
    end = last.year * 12 + last.month - 1
    if end <= start:
        return [(day, f"{day:%d.%m.%y}") for day in sorted({first, last})]
    spans = (1, 2, 3, 6, 12, 24, 60, 120, 600, 120_000)
    step = next(months for months in spans if (end - start) // months < most)
    days = [date(n // 12, n % 12 + 1, 1) for n in range(start, end + 1) if n % step == 0]
    return [(day, str(day.year) if step >= 12 else f"{day:%m/%Y}") for day in days]
