"""The price model as plain functions over frozen dataclasses. Nothing here imports Django."""
