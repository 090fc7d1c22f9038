"""The town's own tools."""

import ast
from dataclasses import replace
from datetime import date
from decimal import Decimal
from pathlib import Path

from tests.town.running import Result, run, shrink
from tests.town.scenario import deal
from tests.town.story import Broken, Story
from tests.town.truth import bills
from tests.town.truth.drawing import draw_world
from tests.town.truth.world import STANDARD, Meter, Tariff, Tenancy


def test_the_truth_imports_nothing_of_the_product():
    allowed = {"calendar", "collections", "dataclasses", "datetime", "dateutil.easter", "decimal"}
    allowed |= {"fractions", "functools", "itertools", "random"}
    imported = set()
    for path in (Path(__file__).parent / "truth").glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                imported.add(node.module)
            elif isinstance(node, ast.Import):
                imported.update(alias.name for alias in node.names)

    assert {name for name in imported if not name.startswith("tests.town.truth")} <= allowed


def test_the_truth_splits_a_year_at_the_change_of_vat_and_charges_the_minimum_take():
    first, last = date(2024, 1, 1), date(2024, 12, 31)
    world = replace(draw_world(1, [1], 3), vat_by_last_day=False)
    prices = {(1, "GP"): {first: Decimal("36.60")}, (1, "AP"): {first: Decimal(10)}}
    house = replace(
        world.houses[0],
        tariff=Tariff("dorf", "BW", "taggenau", 12000, prices),
        kw=10,
        profile=STANDARD,
        start_month=1,
        versions={first: 1},
        agreed_price=None,
        meters=[Meter("1", date(2023, 12, 31), 0, readings={last: 10000})],
    )

    lines = bills.supply_lines(world, Tenancy(house, first, last), first, last, {})

    # 91 days and 45 % of the heat at 7 %; 275 days, 55 % and 2,000 kWh short at 19 %.
    assert bills.gross(lines) == (91 + 450) * Decimal("1.07") + (275 + 550 + 200) * Decimal("1.19")


def test_shrinking_keeps_just_what_breaks_the_same_rule():
    scenario = deal(1)
    needed = {scenario.incidents[3], scenario.incidents[20]}

    def pretend(scenario):
        missing = len(needed - set(scenario.incidents))
        return Result(scenario, Story(), Broken(f"rule {missing}") if missing < 2 else None)

    shrunk = shrink(pretend(scenario), run=pretend).scenario

    assert set(shrunk.incidents) == needed
    assert set(shrunk.houses) == {incident.house for incident in needed}


def test_a_town_that_breaks_tells_its_story(db, monkeypatch):
    monkeypatch.setattr("payments.statements.importer.book_automatically", lambda *_, **__: None)

    report = run(replace(deal(1, households=1, years=1), incidents=())).report()

    assert "Bernd Birbach (V-1001) pays instalments of 240" in report
    assert "BROKEN: a plain bank line needs no clerk" in report
