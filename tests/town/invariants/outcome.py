"""At the end, with all news in: everybody has paid what the truth says."""

from collections import Counter, defaultdict
from dataclasses import replace
from datetime import date
from decimal import Decimal

from billing.account.models import Entry, OpenItem
from billing.invoices.models import Invoice
from tests.town.clerk.routine import work_list
from tests.town.invariants.accounts import sums
from tests.town.story import require
from tests.town.truth import bills

_BEYOND_THE_TOWN = (
    "meters.worklist.exchanges",
    "portal",
    "contracts",
    "workflows.privacy",
    "core.security",
)
"""Their items concern calibration, the public pages, periods of notice and the like."""
_CHARGES = (Entry.Kind.FEE, Entry.Kind.INTEREST)


def work_left(town):
    if OpenItem.objects.exists():
        return [str(item) for item in OpenItem.objects.all()]
    return [item.text for item in work_list(town.desk, without=_BEYOND_THE_TOWN).values()]


def check(town):
    invoices = defaultdict(list)
    for invoice in Invoice.objects.live().select_related("shared").order_by("last_day"):
        invoices[town.desk.customer_of(invoice.contract_id)].append(invoice.content)
    estimates = _estimates(content for own in invoices.values() for content in own)
    costs = {c: _true_cost(town, c, invoices[c], estimates) for c in town.customers}
    for item in OpenItem.objects.select_related("entry"):
        rule = "no credit is left" if item.amount < 0 else "no claim is left"
        require(False, rule, f"{item} of {item.entry}", town.desk.customer_of(item.contract_id))
    left = work_left(town)
    require(not left, "the work list gets empty", left)
    _check_payments(town, costs)


def _estimates(invoices):
    return {
        (meter.number, register.day): register.amount
        for invoice in invoices
        for meter in invoice.meters
        for register in meter.registers
        if register.estimated and register.day == invoice.period.last
    }


def _with_supply(town, tenancy, invoice, one_offs, estimates):
    """A bill may count a leap year's days as if supply ran on: a later end does not outdate it."""
    first, last = invoice.period.first, invoice.period.last
    if tenancy.house.tariff.day_count == "365" and last < tenancy.last:
        running_on = replace(tenancy, last=date.max)
        lines = bills.supply_lines(town.world, running_on, first, last, estimates) + one_offs
        if bills.gross(lines) == invoice.gross:
            return lines
    return bills.supply_lines(town.world, tenancy, first, last, estimates) + one_offs


def _true_cost(town, customer, invoices, estimates):
    """Also compares each invoice. A one-off line is billed once, and alone only if it must."""
    tenancy, rule = customer.tenancy, "invoices are what the truth says"
    billed = [(one.period.first, one.period.last) for one in invoices if one.period]
    require(
        billed == bills.periods(tenancy),
        rule,
        f"billed for {[str(one.period) for one in invoices]}",
        customer,
    )
    one_offs, total = {line.label: line for line in tenancy.one_offs}, Decimal(0)
    for invoice in invoices:
        lines, period = [], invoice.period
        for line in invoice.lines:
            if own := one_offs.pop(line.label, None):
                lines.append((own.label, None, own.net, own.vat_rate))
                issued = (invoice.date, invoice.number)
                earlier = [i for i in invoices if (i.date, i.number) < issued]
                missed = [i for i in earlier if i.period and own.entered_on < i.date]
                require(period or not missed, rule, f"{own.label} missed a bill", customer)
        if period:
            lines = _with_supply(town, tenancy, invoice, lines, estimates)
        true = [(what, str(day), f"{float(net):.2f}", rate) for what, day, net, rate in lines]
        shown = [(x.label, str(x.period), str(x.net), int(x.vat_rate)) for x in invoice.lines]
        detail = f"{invoice.number} is for {invoice.gross}, not {bills.gross(lines)}"
        require(invoice.gross == bills.gross(lines), rule, f"{detail}\n{shown}\n{true}", customer)
        total += bills.gross(lines)
    require(not one_offs, rule, f"never billed: {list(one_offs)}", customer)
    return total


def _check_payments(town, costs):
    paid, bank_fees = Counter(), Counter()
    for line in town.bank.lines:
        paid.update(line.shares)
        bank_fees.update(dict.fromkeys(line.shares, line.fee))
    charges = sums(town, Entry.objects.filter(kind__in=_CHARGES))
    written_off = sums(town, Entry.objects.filter(kind=Entry.Kind.WRITE_OFF))
    recovered = sums(
        town, Entry.objects.filter(kind=Entry.Kind.WRITE_OFF, parent__kind=Entry.Kind.PAYMENT)
    )
    for customer, cost in costs.items():
        let_off, most = -written_off[customer], town.desk.written_off[customer]
        least = 0 if recovered[customer] else most - _replaced_by_corrections(customer)
        detail = f"{let_off} are written off, not {most}"
        require(least <= let_off <= most, "a write-off stands until it is paid", detail, customer)
        owed = cost + bank_fees[customer] - let_off + (charges[customer] if customer.excuse else 0)
        detail = f"paid {paid[customer]} for a true cost of {cost}, and owed {owed}"
        require(paid[customer] == owed, "everybody pays what the truth says", detail, customer)
        town.story.counts["(customers)"] += 1
        town.story.counts["(customers who did what was asked)"] += not customer.excuse


def _replaced_by_corrections(customer):
    """A write-off carries over up to what is open: less where the new invoice is lower, or paid."""
    totals = {invoice.number: invoice.gross for invoice in customer.invoices}
    return sum(
        max(totals.get(invoice.replaces.number, 0) - invoice.gross, 0) + invoice.account.credit
        for invoice in customer.invoices
        if invoice.replaces
    )
