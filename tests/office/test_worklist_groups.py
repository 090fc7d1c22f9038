import re

from django.urls import reverse

from core.registry import Urgency, WorkItem
from office.worklist import grouped
from tests.billing.factories import make_billable


def test_items_follow_the_menu_after_what_blocks():
    items = [
        WorkItem("notice", reverse("billing:open-items"), Urgency.NOTICE),
        WorkItem("account", reverse("billing:account", args=[1])),
        WorkItem("stray", "/nirgends/"),
        WorkItem("meter", f"{reverse('meters:calibration')}?jahr=2026", Urgency.NOTICE),
        WorkItem("blocker", reverse("billing:runs"), Urgency.BLOCKED),
    ]
    assert [(one.title, one.tone, [item.text for item in one.items]) for one in grouped(items)] == [
        ("Dringend", "bad", ["blocker"]),
        ("Zähler", "info", ["meter"]),
        ("Zahlungen", "warning", ["account", "notice"]),
        ("Weiteres", "warning", ["stray"]),
    ]


def test_last_years_billing_comes_first(office):
    make_billable()
    first_heading = re.search(r"<h2>(.*?)</h2>", office.get("/").text.split('"worklist"')[1])[1]
    assert re.search(r"Die Abrechnung \d{4} steht an", first_heading)
