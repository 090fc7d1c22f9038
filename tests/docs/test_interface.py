"""docs/interface.md is a promise, so it lists exactly what exists."""

import re
from argparse import SUPPRESS
from pathlib import Path

from django.core.management import BaseCommand, get_commands, load_command_class
from django.urls import resolve

from billing import codec
from office.maintenance.backup import manifest
from tariffs.engine import files

ROOT = Path(__file__).parents[2]
_VARIABLE = r"[A-Z]+(?:_[A-Z]+)+"


def section(heading, page="interface.md"):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return text.split(f"\n## {heading}\n")[1].split("\n## ")[0]


def first_cells(text):
    return re.findall(r"^\| `([^`]+)` \|", text, flags=re.MULTILINE)


def synopsis(app, name):
    """Without the options that Django gives to every command."""
    common = {action.dest for action in BaseCommand().create_parser("", name)._actions}
    parser = load_command_class(app, name).create_parser("", name)
    own = [one for one in parser._actions if one.dest not in common and one.help != SUPPRESS]
    parts = [name]
    for action in own:
        choices = action.choices and f"{{{','.join(action.choices)}}}"
        value = [] if action.nargs == 0 else [action.metavar or choices or action.dest.upper()]
        part = " ".join([*action.option_strings, *value])
        parts.append(part if action.required else f"[{part}]")
    return " ".join(parts)


def test_the_listed_commands_and_flags_are_the_real_ones():
    table, rest = section("Commands").split("[`TABLE FLAGS`]")
    table_flags = re.search(r"stands for `([^`]+)`", rest)[1]
    listed = [cell.replace("[TABLE FLAGS]", table_flags) for cell in first_cells(table)]
    real = [synopsis(app, name) for name, app in get_commands().items() if (ROOT / app).is_dir()]
    assert sorted(listed) == sorted(real)


def test_the_listed_settings_are_the_real_ones_and_each_is_explained():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "heatcrm").glob("*.py"))
    read = rf'(?:environ\.get\(|environ\[|whole_number\(\s*)"({_VARIABLE})"'
    real = set(re.findall(read, source)) - {"XDG_DATA_HOME"}
    assert set(re.findall(f"`({_VARIABLE})`", section("Settings"))) == real
    assert set(first_cells(section("Settings", "operation.md"))) == real


def test_the_listed_routes_lead_to_their_views():
    assert [resolve(route).view_name for route in first_cells(section("Routes"))] == [
        "office:api-root",
        "office:api-schema",
        "meters:deliver",
        "contracts:calendar",
        "office:health",
        "portal:public-home",
        "commissioning:public-request",
        "portal:login",
    ]


def test_the_listed_format_versions_are_the_ones_written():
    listed = re.findall(r"\| (\d+) \|", section("Files"))
    assert listed == [files._FORMAT, str(manifest.FORMAT), str(codec.VERSION)]
