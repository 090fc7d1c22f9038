"""Gives each entitled contract each month's consumption information, once."""

from collections.abc import Iterator
from datetime import date
from fractions import Fraction

from django.db import transaction

from core import german
from core.letters import salutation
from core.money import rounded
from core.outbox.operations import Outgoing, queue
from core.periods import DAY, Period, months_later
from networks.models import Network, Supplier
from workflows.metering import monthly
from workflows.metering.models import UsageNotice

_MADE_UP = 12
"""Months. An older one would tell the customer nothing that the annual bill has not."""


def last_month(today: date) -> Period:
    day = today.replace(day=1) - DAY
    return Period.month(day.year, day.month)


def months_due(today: date, count: int = _MADE_UP) -> list[Period]:
    """Last month and those before it, oldest first."""
    firsts = (months_later(today.replace(day=1), -back) for back in range(count, 0, -1))
    return [Period.month(first.year, first.month) for first in firsts]


def send_notices(network: Network, *, today: date) -> int:
    """Returns how many were new. A contract whose readings are late gets its notice later,
    also when further months have passed."""
    return sum(_send(network, month, today) for month in months_due(today))


def _send(network: Network, month: Period, today: date) -> int:
    count = 0
    for chunk in monthly.compose(network, month, today):
        for notice in chunk:
            notice.emailed = bool(notice.contract.customer.recipient().email)
        # Two runs at once meet in the unique notice and in the outbox's unique key.
        with transaction.atomic():
            UsageNotice.objects.bulk_create(chunk, ignore_conflicts=True)
            queue(_mail(notice, network.supplier) for notice in chunk if notice.emailed)
        count += len(chunk)
    return count


def figures(notice: UsageNotice) -> Iterator[tuple[str, str]]:
    """Label and value, as the e-mail and the page show them."""
    days = Period(notice.first_day, notice.last_day)
    is_whole = days == Period.month(notice.month.year, notice.month.month)

    def compared(kwh: int | None, alike: bool = is_whole) -> str:
        if kwh is None:
            return "liegt nicht vor"
        change = Fraction(notice.kwh - kwh, kwh) if kwh > 0 and alike else Fraction(0)
        percent = rounded(100 * change, 0)
        side = "darüber" if percent > 0 else "darunter"
        verdict = f" (Sie liegen {german.number(abs(percent))} % {side})" if percent else ""
        return f"{german.number(kwh)} kWh{verdict}"

    yield f"Ihr Verbrauch vom {days}", f"{german.number(notice.kwh)} kWh"
    yield "Vormonat", compared(notice.month_before_kwh)
    yield "Derselbe Monat im Vorjahr", compared(notice.year_before_kwh)
    yield "Durchschnittskunde", compared(notice.average_kwh, alike=True)
    if notice.average_source:
        yield "Grundlage des Vergleichs", notice.average_source
    if notice.cost is None or notice.cost_since is None:
        yield "Kosten bisher", "stehen noch nicht fest"
    else:
        yield f"Kosten seit dem {german.day(notice.cost_since)}", german.euro(notice.cost)


def _mail(notice: UsageNotice, supplier: Supplier) -> Outgoing:
    contract, month = notice.contract, german.month(notice.month)
    post = contract.customer.recipient()
    paragraphs = [
        salutation(post),
        f"hier ist Ihr Wärmeverbrauch im {month} für {contract.supply_point.address} "
        f"(Vertrag {contract.number}).",
        "\n".join(f"{label}: {value}" for label, value in figures(notice)),
        "Die Kosten enthalten alle laufenden Preise und die Umsatzsteuer; Ihre Abschläge sind "
        "nicht abgezogen. Dies ist keine Rechnung, sondern die monatliche Information nach "
        "§ 4 Abs. 4 FFVAV. Sie müssen nichts tun.",
        "Mit freundlichen Grüßen",
        f"{supplier.name}\n{supplier.street}, {supplier.postcode} {supplier.city}",
    ]
    return Outgoing(
        key=f"usage:{contract.pk}:{notice.month:%Y-%m}",
        subject=f"Ihr Wärmeverbrauch im {month}",
        body="\n\n".join(paragraphs),
        email=post.email,
        recipient=post.name,
        customer_id=contract.customer_id,
        supplier_id=supplier.pk,
    )
