import core.fields
import core.migration_operations
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('billing', '0001_initial'),
        ('contracts', '0001_initial'),
        ('core', '0001_initial'),
        ('customers', '0001_initial'),
        ('networks', '0001_initial'),
    ]

    operations = [
        core.migration_operations.CreateModels(
            operations=[migrations.CreateModel(
                name='CustomerRequest',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('number', models.CharField(max_length=20, unique=True, verbose_name='Nummer')),
                    ('kind', models.CharField(choices=[('message', 'Nachricht'), ('fault', 'Störung'), ('instalment', 'Anderer Abschlag'), ('capacity', 'Änderung der Leistung'), ('move', 'Verkauf oder Auszug'), ('notice', 'Kündigung'), ('withdrawal', 'Widerruf')], max_length=12, verbose_name='Anliegen')),
                    ('channel', models.CharField(choices=[('portal', 'Kundenportal'), ('website', 'Öffentliche Seite')], max_length=8, verbose_name='Eingang über')),
                    ('state', models.CharField(choices=[('new', 'Eingegangen'), ('unsigned', 'Wartet auf Unterschrift'), ('in_progress', 'In Bearbeitung'), ('done', 'Erledigt'), ('declined', 'Abgelehnt'), ('retracted', 'Zurückgezogen')], default='new', max_length=12, verbose_name='Status')),
                    ('received_at', models.DateTimeField(verbose_name='Eingegangen am')),
                    ('supplier', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='networks.supplier', verbose_name='Versorger')),
                    ('customer', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='requests', to='customers.customer', verbose_name='Kunde')),
                    ('contract', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='requests', to='contracts.contract', verbose_name='Vertrag')),
                    ('sender_name', models.CharField(max_length=200, verbose_name='Absender')),
                    ('sender_email', models.EmailField(blank=True, max_length=254, verbose_name='E-Mail des Absenders')),
                    ('sender_phone', models.CharField(blank=True, max_length=40, verbose_name='Telefon für Rückfragen')),
                    ('stated_contract', models.CharField(blank=True, max_length=400, verbose_name='Angaben zum Vertrag')),
                    ('text', models.TextField(blank=True, verbose_name='Mitteilung')),
                    ('wanted_on', models.DateField(blank=True, null=True, verbose_name='Gewünschter Termin')),
                    ('ground', models.CharField(blank=True, choices=[('ordinary', 'Ordentliche Kündigung'), ('tenant', 'Auszug als Mieter'), ('renewables', 'Umstellung auf erneuerbare Energien'), ('supplier_change', 'Wechsel des Versorgers'), ('emergency', 'Preisanpassung wegen Gasmangellage'), ('cause', 'Außerordentlich aus wichtigem Grund')], max_length=16, verbose_name='Art der Kündigung')),
                    ('capacity_kw', core.fields.QuantityField(blank=True, null=True, places=3, verbose_name='Gewünschte Leistung in kW')),
                    ('amount', core.fields.MoneyField(blank=True, null=True, verbose_name='Gewünschter Abschlag')),
                    ('successor_name', models.CharField(blank=True, max_length=200, verbose_name='Nachfolger')),
                    ('successor_street', models.CharField(blank=True, max_length=140, verbose_name='Straße des Nachfolgers')),
                    ('successor_postcode', models.CharField(blank=True, max_length=10, verbose_name='PLZ des Nachfolgers')),
                    ('successor_city', models.CharField(blank=True, max_length=100, verbose_name='Ort des Nachfolgers')),
                    ('successor_email', models.EmailField(blank=True, max_length=254, verbose_name='E-Mail des Nachfolgers')),
                    ('forwarding_address', models.CharField(blank=True, max_length=300, verbose_name='Neue Anschrift')),
                    ('answer', models.TextField(blank=True, verbose_name='Antwort')),
                    ('answered_at', models.DateTimeField(blank=True, null=True, verbose_name='Beantwortet am')),
                    ('answered_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='Beantwortet von')),
                ],
                options={
                    'verbose_name': 'Kundenanliegen',
                    'verbose_name_plural': 'Kundenanliegen',
                    'ordering': ['-pk'],
                    'indexes': [models.Index(fields=['state', 'kind'], name='request_by_state')],
                    'constraints': [models.CheckConstraint(condition=models.Q(('contract__isnull', True), ('customer__isnull', False), _connector='OR'), name='request_on_contract_has_customer'), models.CheckConstraint(condition=models.Q(models.Q(('state', 'declined'), _negated=True), ('answered_at__isnull', False), _connector='OR'), name='declined_request_is_answered')],
                },
            ), migrations.CreateModel(
                name='Erasure',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('customer', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='erasure', to='customers.customer', verbose_name='Kunde')),
                    ('number', models.CharField(max_length=40, verbose_name='Kundennummer')),
                    ('name', models.CharField(blank=True, max_length=200, verbose_name='Name')),
                    ('address', models.CharField(blank=True, max_length=260, verbose_name='Anschrift')),
                    ('erased_on', models.DateField(verbose_name='Gelöscht am')),
                    ('keep_until', models.DateField(db_index=True, null=True, verbose_name='Aufbewahrung bis')),
                    ('completed_on', models.DateField(null=True, verbose_name='Vollständig gelöscht am')),
                    ('invoice_numbers', models.JSONField(default=list, verbose_name='Gelöschte Rechnungen')),
                    ('suppliers', models.ManyToManyField(related_name='+', to='networks.supplier', verbose_name='Versorger')),
                ],
                options={
                    'verbose_name': 'Löschung',
                    'verbose_name_plural': 'Löschungen',
                    'ordering': ['-pk'],
                    'constraints': [models.CheckConstraint(condition=models.Q(models.Q(('completed_on', None), ('customer__isnull', False)), models.Q(('address', ''), ('completed_on__isnull', False), ('customer', None), ('name', '')), _connector='OR'), name='completed_erasure_names_nobody')],
                },
            ), migrations.CreateModel(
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
                name='Interruption',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('network', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='networks.network', verbose_name='Netz')),
                    ('starts_at', models.DateTimeField(verbose_name='Beginn')),
                    ('ends_at', models.DateTimeField(db_index=True, verbose_name='Voraussichtliches Ende')),
                    ('state', models.CharField(choices=[('draft', 'Entwurf'), ('announced', 'Angekündigt'), ('called_off', 'Abgesagt')], default='draft', max_length=10, verbose_name='Status')),
                    ('reason', models.CharField(help_text='Steht im Schreiben und auf der öffentlichen Seite.', max_length=200, verbose_name='Grund')),
                    ('advice', models.TextField(blank=True, help_text='Etwa zu Warmwasser oder Ersatzheizung. Ebenfalls öffentlich.', max_length=1500, verbose_name='Hinweise für die Kunden')),
                    ('extent', models.CharField(choices=[('network', 'Das ganze Netz'), ('streets', 'Bestimmte Straßen'), ('points', 'Einzelne Abnahmestellen')], default='network', max_length=8, verbose_name='Betroffen')),
                    ('selection', models.TextField(blank=True, help_text='Je Zeile eine Straße oder die Nummer einer Abnahmestelle. „Lindenweg“ meint die ganze Straße, „Lindenweg 4“ dieses Haus. Für das ganze Netz leer lassen.', max_length=20000, verbose_name='Straßen oder Abnahmestellen')),
                    ('area', models.TextField(blank=True, verbose_name='Öffentlich genanntes Gebiet')),
                    ('announced_at', models.DateTimeField(blank=True, null=True, verbose_name='Angekündigt am')),
                    ('supply_points', models.ManyToManyField(blank=True, related_name='+', to='networks.supplypoint', verbose_name='Abnahmestellen')),
                ],
                options={
                    'verbose_name': 'Unterbrechung',
                    'verbose_name_plural': 'Unterbrechungen',
                    'ordering': ['-starts_at', '-pk'],
                    'constraints': [models.CheckConstraint(condition=models.Q(('ends_at__gt', models.F('starts_at'))), name='interruption_ends_after_its_start', violation_error_message='Das Ende muss nach dem Beginn liegen.')],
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
