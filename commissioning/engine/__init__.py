"""Dates, sizing, technical conditions and the forms' questions, without Django."""
