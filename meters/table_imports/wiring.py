from core.imports.importer import register
from meters.table_imports.fittings import MeterImporter
from meters.table_imports.readings import ReadingImporter

register(MeterImporter())
register(ReadingImporter())
