import re
from pathlib import Path

import pytest
from django.apps import apps

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("page", ["handbuch.md", "fehler-berichtigen.md"])
def test_what_the_handbook_prints_in_bold_is_a_text_of_the_product(page):
    folders = [Path(app.path) for app in apps.get_app_configs() if Path(app.path).parent == ROOT]
    files = [file for folder in folders for file in folder.rglob("*.py")]
    files += (ROOT / "templates").rglob("*.html")
    product = "".join(file.read_text(encoding="utf-8") for file in files)

    handbook = (ROOT / "docs" / page).read_text(encoding="utf-8")
    names = {name for bold in re.findall(r"\*\*(.+?)\*\*", handbook) for name in bold.split(" › ")}
    assert names
    assert {name for name in names if name not in product} == set()
