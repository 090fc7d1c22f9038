from django.db import migrations, models


def count_invoices(apps, schema_editor):
    invoices = apps.get_model("billing", "Invoice").objects.count()
    apps.get_model("later", "Census").objects.create(invoices=invoices)


class Migration(migrations.Migration):
    dependencies = [("billing", "0001_initial")]
    operations = [
        migrations.CreateModel(
            "Census",
            [("id", models.BigAutoField(primary_key=True)), ("invoices", models.IntegerField())],
        ),
        migrations.RunPython(count_invoices),
    ]
