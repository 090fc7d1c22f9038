from core.imports.command import ImportCommand
from payments.statements.importer import BankImporter


class Command(ImportCommand):
    help = "Reads a bank statement (camt.052/.053/.054, ZIP, MT940 or CSV) and books its payments."
    importer = BankImporter()
