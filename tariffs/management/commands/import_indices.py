from core.imports.command import ImportCommand
from tariffs.indices.importer import IndexImporter


class Command(ImportCommand):
    help = "Imports index values from a GENESIS download or a table of Reihe, Zeitraum and Wert."
    importer = IndexImporter()
