from typing import Any

from django.db import migrations
from django.utils import timezone


def check_recent_invoices(apps: Any, schema_editor: Any) -> None:
    """Changes made before there were triggers have left no note."""
    if apps.get_model("billing", "Invoice").objects.exists():
        today = timezone.localdate()
        since = today.replace(year=today.year - 2, month=1, day=1)
        apps.get_model("billing", "InputChange").objects.create(since=since)


class Migration(migrations.Migration):
    dependencies = [("billing", "0008_outdated_invoices")]

    operations = [migrations.RunPython(check_recent_invoices, migrations.RunPython.noop)]
