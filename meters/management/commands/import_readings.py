from core.imports.command import ImportCommand
from meters.table_imports.readings import ReadingImporter


class Command(ImportCommand):
    help = "Imports readings."
    importer = ReadingImporter()
