import re

import pytest

from core import registry
from tests.docs.test_links import PAGES, prose

MENU = {
    section.value: {label for _, label, _ in entries}
    for section, entries in registry.navigation.items()
}


def menu_paths(page):
    """From `*Section → Entry*`, with or without further steps."""
    paths = re.findall(r"\*([^*→|]+) → ([^*→|]+?)(?: → [^*]+)?\*", " ".join(prose(page).split()))
    return [(section, entry) for section, entry in paths if section in MENU]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_menu_has_the_entries_that_a_page_names(page):
    assert [path for path in menu_paths(page) if path[1] not in MENU[path[0]]] == []


def test_menu_paths_are_found():
    assert sum(len(menu_paths(page)) for page in PAGES) > 10
