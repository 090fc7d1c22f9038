from core.imports.importer import register
from workflows.takeover.importer import ContractImporter

register(ContractImporter())
