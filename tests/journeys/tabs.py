"""Following a link as a user would, wherever the page has put it."""


def reveal(link):
    """Opens the tab or the menu that hides the link, and returns the link."""
    if not link.is_visible():
        tab = link.evaluate(
            "a => a.closest('.tab-pane:not(.active)')?.getAttribute('aria-labelledby')"
        )
        if tab:
            link.page.locator(f"#{tab}").click()
    if "dropdown-item" in (link.get_attribute("class") or ""):
        link.locator("xpath=../../button").click()
    return link


def follow(page, *names):
    for name in names:
        links = page.get_by_role("main").get_by_role(
            "link", name=name, exact=True, include_hidden=True
        )
        links.first.wait_for(state="attached")
        page.wait_for_load_state()
        with page.expect_navigation():
            reveal(links.first).click()
