from billing.one_offs.importer import OneOffImporter
from core.imports.command import ImportCommand


class Command(ImportCommand):
    help = "Imports one-off charges and credits for the contracts' next bills."
    importer = OneOffImporter()
