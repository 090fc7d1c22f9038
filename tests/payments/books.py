"""Reads a Buchungsstapel as DATEV would, knowing nothing of how it was written."""

import csv
from collections import defaultdict
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from core import documents
from payments.bookkeeping import exports
from payments.bookkeeping.models import DatevSettings

# SKR 03: each automatic account with its rate and its VAT account.
AUTOMATIC = {
    **dict.fromkeys((8400, 1718, 2406), (19, 1776)),
    **dict.fromkeys((8300, 1711, 2401), (7, 1771)),
}
KEYS = {"3": (19, 1776), "2": (7, 1771)}


def make_datev_settings(supplier, **overrides):
    return DatevSettings.objects.create(
        supplier=supplier, **{"consultant": 1001, "client": 456, **overrides}
    )


def export_file(supplier, period):
    export = exports.start(supplier, period, today=date.max, actor=None)
    exports.write(export, actor=None)
    return documents.read(export.document)


def rows_of(content):
    _, names, *rows = csv.reader(content.decode("cp1252").splitlines(), delimiter=";")
    return [dict(zip(names, row, strict=True)) for row in rows]


def balances(*files):
    """By account; debit is positive. Accounts that come to zero are left out."""
    sums = defaultdict(Decimal)
    for row in (row for content in files for row in rows_of(content)):
        amount = Decimal(row["Umsatz (ohne Soll/Haben-Kz)"].replace(",", "."))
        assert amount > 0
        amount *= {"S": 1, "H": -1}[row["Soll/Haben-Kennzeichen"]]
        for account, gross in (
            (int(row["Konto"]), amount),
            (int(row["Gegenkonto (ohne BU-Schlüssel)"]), -amount),
        ):
            vat = 0
            key = row["BU-Schlüssel"]
            assert not (account in AUTOMATIC and key in KEYS)
            is_keyed = key in KEYS and account != int(row["Konto"])
            if is_keyed or (account in AUTOMATIC and key != "40"):
                rate, vat_account = KEYS[key] if is_keyed else AUTOMATIC[account]
                vat = (gross * rate / (100 + rate)).quantize(Decimal("0.01"), ROUND_HALF_UP)
                sums[vat_account] += vat
            sums[account] += gross - vat
    return {account: amount for account, amount in sums.items() if amount}
