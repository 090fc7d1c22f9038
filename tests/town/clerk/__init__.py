"""The supplier's office: the only actor that works with the product."""
