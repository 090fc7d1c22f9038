from core.imports.command import ImportCommand
from meters.table_imports.fittings import MeterImporter


class Command(ImportCommand):
    help = "Imports meters and their installations."
    importer = MeterImporter()
