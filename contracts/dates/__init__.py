"""Deadline arithmetic by BGB §§ 187, 188 and 193. Nothing here imports Django."""
