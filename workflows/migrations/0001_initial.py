import core.fields
import core.migration_operations
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('billing', '0001_initial'),
        ('contracts', '0001_initial'),
    ]

    operations = [
        core.migration_operations.CreateModels(
            operations=[migrations.CreateModel(
                name='ExcessCharge',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('contract', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='excess_charges', to='contracts.contract', verbose_name='Vertrag')),
                    ('year', models.PositiveSmallIntegerField(verbose_name='Jahr')),
                    ('excess_kw', core.fields.QuantityField(places=3, verbose_name='Mehrleistung in kW')),
                    ('line', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='billing.oneoffline', verbose_name='Einmalposten')),
                ],
                options={
                    'verbose_name': 'Berechnete Mehrleistung',
                    'verbose_name_plural': 'Berechnete Mehrleistungen',
                    'constraints': [models.CheckConstraint(condition=models.Q(('excess_kw__gt', 0)), name='excess_positive')],
                },
            ), migrations.CreateModel(
                name='UsageNotice',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('contract', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='usage_notices', to='contracts.contract', verbose_name='Vertrag')),
                    ('month', models.DateField(db_index=True, verbose_name='Monat')),
                    ('first_day', models.DateField(verbose_name='Vom')),
                    ('last_day', models.DateField(verbose_name='Bis')),
                    ('kwh', models.BigIntegerField(verbose_name='Verbrauch in kWh')),
                    ('month_before_kwh', models.BigIntegerField(null=True, verbose_name='Vormonat in kWh')),
                    ('year_before_kwh', models.BigIntegerField(null=True, verbose_name='Vorjahresmonat in kWh')),
                    ('average_kwh', models.BigIntegerField(null=True, verbose_name='Durchschnittskunde in kWh')),
                    ('average_source', models.CharField(blank=True, max_length=300, verbose_name='Grundlage des Vergleichs')),
                    ('cost_since', models.DateField(null=True, verbose_name='Kosten seit')),
                    ('cost', core.fields.MoneyField(null=True, verbose_name='Kosten bisher')),
                    ('emailed', models.BooleanField(default=False, verbose_name='Per E-Mail')),
                ],
                options={
                    'verbose_name': 'Verbrauchsinformation',
                    'verbose_name_plural': 'Verbrauchsinformationen',
                    'ordering': ['-month', 'pk'],
                    'constraints': [models.UniqueConstraint(fields=('contract', 'month'), name='one_usage_notice_a_month')],
                },
            )],
        ),
    ]
