"""axe and the width of the page that a journey has open."""

from functools import cache

from axe_playwright_python.sync_playwright import Axe

WCAG_2_1_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"]


@cache
def _axe():
    return Axe()


def _wait_for_styles(page):
    """After a click, the text can be there first. `wait_for_load_state` hangs after a download."""
    page.evaluate(
        "new Promise(done => document.readyState == 'complete' ? done()"
        " : addEventListener('load', () => done()))"
    )


def fits_the_screen(page):
    _wait_for_styles(page)
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def serious_faults(page):
    _wait_for_styles(page)
    options = {"runOnly": {"type": "tag", "values": WCAG_2_1_AA}, "resultTypes": ["violations"]}
    return [
        f"{fault['id']}: {fault['help']}: {node['html'][:160]}"
        for fault in _axe().run(page, options=options).response["violations"]
        if fault["impact"] in ("serious", "critical")
        for node in fault["nodes"]
    ]


def assert_accessible(page):
    faults = serious_faults(page)
    assert not faults, "\n".join([page.url, *faults])
