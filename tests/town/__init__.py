"""A seeded town that lives through three years against the product. See docs/town.md."""
