from core.imports.command import ImportCommand
from workflows.takeover.importer import ContractImporter


class Command(ImportCommand):
    help = "Imports running contracts with their customers and supply points."
    importer = ContractImporter()
