from typing import Any

from django.db import migrations
from django.db.models import OuterRef, Subquery

OWNERS = [
    ("customers", "customer", "pk"),
    ("customers", "mandate", "customer"),
    ("contracts", "contract", "customer"),
    ("billing", "invoice", "contract__customer"),
    ("commissioning", "case", "customer"),
]


def name_customers(apps: Any, schema_editor: Any) -> None:
    """Ties each letter to the customer of the record that its document is filed with."""
    messages, documents = (apps.get_model("core", name).objects for name in ("message", "document"))
    for app, model, path in OWNERS:
        owned = documents.filter(owner_type__app_label=app, owner_type__model=model)
        owners = apps.get_model(app, model).objects.filter(pk=OuterRef("owner_id")).order_by()
        named = documents.filter(pk=OuterRef("document")).order_by()
        named = named.annotate(customer=Subquery(owners.values(path)))
        messages.filter(document__in=owned).update(customer_id=Subquery(named.values("customer")))


class Migration(migrations.Migration):
    dependencies = [
        ("workflows", "0001_initial"),
        ("billing", "0001_initial"),
        ("commissioning", "0001_initial"),
        ("core", "0004_held_messages"),
    ]

    operations = [migrations.RunPython(name_customers, migrations.RunPython.noop)]
