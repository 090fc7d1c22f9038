from collections.abc import Callable
from datetime import date

from core.errors import Refused
from customers.models import Customer
from networks import examples
from networks.models import Supplier
from office.demo.stage import Demo
from office.demo.steps import (
    accounts,
    averages,
    back_office,
    bank,
    bills,
    connections,
    contracts,
    desk,
    imports,
    letters,
    metering,
    networks,
    portal,
    public,
    staff,
    supply,
)

# In the order in which things happened.
_STEPS: list[tuple[str, Callable[[Demo], None]]] = [
    ("Mitarbeitende", staff.hire_staff),
    ("Netze, Tarife und Preise", networks.prepare_networks),
    ("Logos", desk.draw_logos),
    ("Kunden, Verträge, Zähler und Ablesungen", supply.connect_customers),
    ("Vergleichsverbräuche", averages.set_averages),
    ("Abschläge des vorletzten Jahres", accounts.pay_first_year),
    ("Abrechnung des vorletzten Jahres", bills.bill_first_year),
    ("Eine Rechnungskorrektur", bills.correct_a_bill),
    ("Einmalposten", bills.add_one_off_lines),
    ("Abschläge und Zahlungen seither", accounts.pay_since_the_bill),
    ("Lastschriften und Kontoauszüge", bank.collect_and_reconcile),
    ("Rückstände und Mahnungen", accounts.chase_arrears),
    ("Eine Erstattung", back_office.refund_a_double_payment),
    ("DATEV und Abgrenzung", back_office.keep_the_books),
    ("Notizen, Druckstapel und eine Löschung", back_office.tend_the_files),
    ("Eine hochgeladene Ableseliste", imports.upload_a_reading_list),
    ("Die Tabelle eines Ortsteils, der umsteigt", imports.upload_a_workbook),
    ("Gateways, Zählerwechsel und Ableserunden", metering.look_after_meters),
    ("Angebote, Kündigungen und Fristen", contracts.bring_contracts_to_life),
    ("Anschlussvorgänge", connections.connect_houses),
    ("Öffentliche Seiten und Unterbrechungen", public.inform_the_public),
    ("Kundenportal und Anliegen", portal.open_the_portal),
    ("Anrufe, Störungen und Wiedervorlagen", desk.take_calls),
    ("Briefe und eine Preisrunde", letters.write_to_customers),
]


def create_demo(*, today: date, size: int, announce: Callable[[str], None]) -> Demo:
    if Customer.objects.exists() or Supplier.objects.exclude(code__in=examples.codes()).exists():
        raise Refused(
            "Diese Datenbank enthält schon Kunden oder eigene Versorger. Die Demo entsteht nur in "
            "einer leeren; wählen Sie mit HEATCRM_DATA_DIR einen neuen Ordner."
        )
    demo = Demo(today, size)
    for title, step in _STEPS:
        announce(f"{title} …")
        step(demo)
    return demo
