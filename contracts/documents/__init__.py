"""The contract and its letters as PDFs."""
