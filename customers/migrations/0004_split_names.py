from typing import Any

from django.db import migrations

from customers.names import split_name

_AT_ONCE = 500


def split_names(apps: Any, schema_editor: Any) -> None:
    """The copies in the history follow, or the next edit would seem to have done it."""
    people = {"kind": "consumer", "form": "single", "last_name": ""}
    erased = apps.get_model("customers", "Customer").objects.exclude(erased_on=None).values("pk")
    for model in ("Customer", "HistoricalCustomer"):
        rows = apps.get_model("customers", model).objects
        named = list(
            rows.filter(**people).exclude(id__in=erased).order_by().values_list("pk", "name")
        )
        found = [
            rows.model(
                pk=pk, salutation=parts.salutation, first_name=parts.first, last_name=parts.last
            )
            for pk, name in named
            if (parts := split_name(name)).last
        ]
        rows.bulk_update(found, ["salutation", "first_name", "last_name"], batch_size=_AT_ONCE)


class Migration(migrations.Migration):
    dependencies = [("customers", "0003_name_parts")]

    operations = [migrations.RunPython(split_names, migrations.RunPython.noop)]
