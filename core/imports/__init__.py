"""Imports of files: one path for the commands and the browser."""
