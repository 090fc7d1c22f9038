"""The clerk's files and notes, and the steps that many duties and mishaps share."""

import tempfile
from collections import Counter
from datetime import date
from decimal import Decimal
from pathlib import Path

from django.test import Client
from django.urls import reverse

from billing.account.models import OpenItem
from billing.account.operations import write_off
from billing.invoices.corrections import cancel_all
from billing.invoices.models import Invoice
from contracts.models import Contract
from core.imports.operations import import_file
from core.tables import Options
from meters.models import Installation
from tests.browsing import open_form
from tests.town.story import require


class Desk:
    def __init__(self, town, user):
        self.town, self.user = town, user
        self.supplier = None
        self.contract_ids = {}
        """By customer."""
        self.typos = {}
        """What the clerk will type instead of the right value, by the key given to `typed`."""
        self.readings = []
        """House and day of those that wait to be entered."""
        self.put_off = {}
        """By a duty's name, the last day on which it is left undone."""
        self.misassigned = {}
        """By bank line, the customer who gets its money by mistake."""
        self.asked_for_address = {}
        self.written_off = Counter()

    @property
    def now(self):
        """The arguments that most operations end with."""
        return {"today": self.town.today, "actor": None}

    def open_page(self, route, *args):
        """The page's form as a browser holds it. Few mishaps need one."""
        browser = Client()
        browser.force_login(self.user)
        return open_form(browser, reverse(route, args=args))

    def typed(self, key, right):
        return self.typos.get(key, right)

    def in_unit(self, house, kwh):
        return Decimal(kwh).scaleb(-3) if house.unit == "MWh" else Decimal(kwh)

    def contract(self, customer):
        contracts = Contract.objects.select_related("customer", "supply_point__network__supplier")
        return contracts.get(pk=self.contract_ids[customer])

    def customer_of(self, contract_id):
        return next(customer for customer, pk in self.contract_ids.items() if pk == contract_id)

    def installation(self, meter):
        installations = Installation.objects.select_related("meter", "supply_point")
        return installations.get(meter__number=meter.number)

    def open_claims(self, customer, first_day):
        """What is open of the live invoice that begins on that day, by entry."""
        items = OpenItem.objects.claims().filter(
            contract=self.contract_ids[customer], entry__invoice__first_day=first_day
        )
        return {item.entry: item.amount for item in items.select_related("entry").order_by("pk")}

    def write_off(self, customer, claim, amount):
        write_off(claim, amount=amount, reason="Verzicht", day=self.town.today, actor=None)
        self.written_off[customer] += amount

    def cancel_from(self, house, day, reason):
        """Cancels the house's invoices that reach that day or a later one."""
        invoices = Invoice.objects.live().filter(
            contract__supply_point__number=f"A-{house.number}", last_day__gte=day
        )
        return cancel_all(list(invoices), reason=reason, **self.now)

    def import_table(self, importer, rows):
        def cell(value):
            return f"{value:%d.%m.%Y}" if isinstance(value, date) else str(value)

        lines = [rows[0], *(map(cell, row.values()) for row in rows)]
        text = "".join(";".join(line) + "\n" for line in lines)
        self.import_file(importer, text.encode(), options=Options(numbers="en"))

    def import_file(self, importer, content, **options):
        with tempfile.NamedTemporaryFile() as file:
            file.write(content)
            file.flush()
            result = import_file(importer, Path(file.name), **self.now, **options)
        require(not result.errors, "a right file is imported", result.errors)
