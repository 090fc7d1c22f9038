"""Stands for a later version, which brings a migration that reads the existing rows."""

from django.db import models


class Census(models.Model):  # noqa: DJ008
    invoices = models.IntegerField()
