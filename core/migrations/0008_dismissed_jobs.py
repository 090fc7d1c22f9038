from datetime import timedelta
from typing import Any

from django.db import migrations, models
from django.utils import timezone


def dismiss_old_failures(apps: Any, schema_editor: Any) -> None:
    """They had left the work list after a week."""
    failed = apps.get_model("core", "Job").objects.filter(state="failed")
    failed.filter(finished_at__lt=timezone.now() - timedelta(days=7)).update(dismissed=True)


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0007_qr_codes_in_mail"),
    ]

    operations = [
        migrations.AddField(
            model_name="job",
            name="dismissed",
            field=models.BooleanField(
                db_default=False, default=False, verbose_name="Fehlschlag zur Kenntnis genommen"
            ),
        ),
        migrations.RunPython(dismiss_old_failures, migrations.RunPython.noop),
    ]
