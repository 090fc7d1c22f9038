"""Takes over running contracts from another system or a spreadsheet."""
