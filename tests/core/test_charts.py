from datetime import date
from decimal import Decimal
from xml.etree import ElementTree

import pytest

from core.charts import Line, Series, bar_chart, line_chart


def elements(svg, name):
    return ElementTree.fromstring(svg).findall(f"{{http://www.w3.org/2000/svg}}{name}")


def test_bars_are_proportional_and_an_unknown_value_gets_none():
    svg = bar_chart(["a", "b", "c"], [Series("2024", [1000, None, 2500])], title="Verbrauch")
    low, high = (float(bar.get("height")) for bar in elements(svg, "rect"))
    assert high / low == pytest.approx(2.5, rel=0.01)
    assert {"2.500", "–"} <= {text.text for text in elements(svg, "text")}


def test_text_stays_text():
    evil = '<script>"&'
    svg = bar_chart([evil], [Series(evil, [1], evil), Series("b", [2])], title=evil, unit=evil)
    assert "<script" not in svg
    assert ElementTree.fromstring(svg).get("aria-label") == evil


def test_a_stepped_line_holds_its_value_until_a_gap():
    points = [
        (date(2024, 1, 1), Decimal(5)),
        (date(2024, 7, 1), None),
        (date(2025, 1, 1), Decimal(7)),
    ]
    (path,) = elements(line_chart([Line("AP", points)], title="AP", steps=True), "path")
    assert [c for c in path.get("d") if c.isalpha()] == ["M", "H", "M"]


@pytest.mark.parametrize("value", [None, Decimal(0), Decimal(-3), Decimal("0.001")])
def test_a_single_value_still_gets_an_axis(value):
    assert elements(line_chart([Line("x", [(date(2024, 1, 5), value)])], title="x"), "line")
    assert elements(bar_chart(["a"], [Series("x", [value])], title="x"), "line")
