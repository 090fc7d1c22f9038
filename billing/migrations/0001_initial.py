import billing.invoices.models
import core.fields
import core.migration_operations
import django.core.validators
import django.db.models.deletion
import django.db.models.expressions
import django.utils.timezone
import simple_history.models
from decimal import Decimal
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('contracts', '0001_initial'),
        ('core', '0001_initial'),
        ('networks', '0001_initial'),
        ('tariffs', '0001_initial'),
    ]

    operations = [
        core.migration_operations.CreateModels(
            operations=[migrations.CreateModel(
                name='Adjustment',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('tariff', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='tariffs.tariff', verbose_name='Tarif')),
                    ('percent', core.fields.QuantityField(blank=True, null=True, places=2, verbose_name='Änderung in %')),
                    ('start', models.DateField(verbose_name='Frühestens ab')),
                    ('ordered_on', models.DateField(verbose_name='Beauftragt am')),
                    ('ordered_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='Beauftragt von')),
                ],
                options={
                    'verbose_name': 'Anpassung der Abschläge',
                    'verbose_name_plural': 'Anpassungen der Abschläge',
                    'constraints': [models.UniqueConstraint(fields=('tariff', 'ordered_on', 'percent'), name='adjusted_once'), models.UniqueConstraint(condition=models.Q(('percent__isnull', True)), fields=('tariff', 'start'), name='prices_followed_once')],
                },
            ), migrations.CreateModel(
                name='AverageUse',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('network', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='average_uses', to='networks.network', verbose_name='Netz')),
                    ('building_type', models.CharField(blank=True, help_text='Wie bei den Abnahmestellen. Leer gilt der Wert für die ohne Gebäudeart.', max_length=60, verbose_name='Gebäudeart')),
                    ('yearly_kwh', models.PositiveIntegerField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1)], verbose_name='Verbrauch in kWh im Jahr')),
                    ('kwh_per_m2', core.fields.QuantityField(blank=True, help_text='Geht vor, wo die beheizte Fläche bekannt ist.', null=True, places=1, validators=[django.core.validators.MinValueValidator(Decimal('1'))], verbose_name='Verbrauch in kWh je m² und Jahr')),
                    ('source', models.CharField(blank=True, help_text='Steht auf der Rechnung.', max_length=140, verbose_name='Quelle')),
                ],
                options={
                    'verbose_name': 'Vergleichsverbrauch',
                    'verbose_name_plural': 'Vergleichsverbräuche',
                    'ordering': ['network_id', 'building_type'],
                    'constraints': [models.UniqueConstraint(fields=('network', 'building_type'), name='one_average_use'), models.CheckConstraint(condition=models.Q(('kwh_per_m2', None), ('yearly_kwh', None), _negated=True), name='average_use_has_figure', violation_error_message='Bitte tragen Sie mindestens einen Verbrauch ein.')],
                },
            ), migrations.CreateModel(
                name='BillingRun',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('year', models.PositiveSmallIntegerField(help_text='Ohne Jahr: alle abgelaufenen Zeiträume.', null=True, verbose_name='Jahr')),
                    ('supplier', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='networks.supplier', verbose_name='Versorger')),
                    ('network', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='networks.network', verbose_name='Netz')),
                    ('contract', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='contracts.contract', verbose_name='Vertrag')),
                    ('price', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='tariffs.price', verbose_name='Berichtigter Preis')),
                    ('issue', models.BooleanField(default=False, verbose_name='Sofort ausstellen')),
                    ('created_at', models.DateTimeField(auto_now_add=True, verbose_name='Begonnen am')),
                    ('created_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='Begonnen von')),
                    ('finished_at', models.DateTimeField(null=True, verbose_name='Beendet am')),
                    ('reached', models.BigIntegerField(default=0, verbose_name='Schlüssel des letzten bearbeiteten Vertrags')),
                    ('not_due', models.PositiveIntegerField(default=0, verbose_name='Verträge, deren Zeitraum noch läuft')),
                    ('job', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='core.job', verbose_name='Letzter Auftrag')),
                ],
                options={
                    'verbose_name': 'Abrechnungslauf',
                    'verbose_name_plural': 'Abrechnungsläufe',
                    'ordering': ['-pk'],
                },
            ), migrations.CreateModel(
                name='HistoricalAverageUse',
                fields=[
                    ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                    ('building_type', models.CharField(blank=True, help_text='Wie bei den Abnahmestellen. Leer gilt der Wert für die ohne Gebäudeart.', max_length=60, verbose_name='Gebäudeart')),
                    ('yearly_kwh', models.PositiveIntegerField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1)], verbose_name='Verbrauch in kWh im Jahr')),
                    ('kwh_per_m2', core.fields.QuantityField(blank=True, help_text='Geht vor, wo die beheizte Fläche bekannt ist.', null=True, places=1, validators=[django.core.validators.MinValueValidator(Decimal('1'))], verbose_name='Verbrauch in kWh je m² und Jahr')),
                    ('source', models.CharField(blank=True, help_text='Steht auf der Rechnung.', max_length=140, verbose_name='Quelle')),
                    ('network', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='networks.network', verbose_name='Netz')),
                    ('history_id', models.AutoField(primary_key=True, serialize=False)),
                    ('history_date', models.DateTimeField(db_index=True)),
                    ('history_change_reason', models.CharField(max_length=100, null=True)),
                    ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
                    ('history_user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ],
                options={
                    'verbose_name': 'historical Vergleichsverbrauch',
                    'verbose_name_plural': 'historical Vergleichsverbräuche',
                    'ordering': ('-history_date', '-history_id'),
                    'get_latest_by': ('history_date', 'history_id'),
                },
                bases=(simple_history.models.HistoricalChanges, models.Model),
            ), migrations.CreateModel(
                name='HistoricalInstalmentRules',
                fields=[
                    ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                    ('lead_days', models.PositiveSmallIntegerField(default=10, help_text='Ab dann steht der Abschlag auf dem Konto und kann in eine Lastschrift.', validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(28)], verbose_name='Abschläge buchen, Tage vor Fälligkeit')),
                    ('offset_credits', models.BooleanField(default=False, help_text='Sonst wird es erstattet. Ein Guthaben über dem nächsten Abschlag wird immer erstattet (§ 25 Abs. 3 AVBFernwärmeV).', verbose_name='Guthaben mit dem nächsten Abschlag verrechnen')),
                    ('lower_percent', models.PositiveSmallIntegerField(default=10, validators=[django.core.validators.MaxValueValidator(100)], verbose_name='Kunden dürfen senken um höchstens (%)')),
                    ('raise_percent', models.PositiveSmallIntegerField(default=50, validators=[django.core.validators.MaxValueValidator(500)], verbose_name='Kunden dürfen erhöhen um höchstens (%)')),
                    ('supplier', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='networks.supplier', verbose_name='Versorger')),
                    ('history_id', models.AutoField(primary_key=True, serialize=False)),
                    ('history_date', models.DateTimeField(db_index=True)),
                    ('history_change_reason', models.CharField(max_length=100, null=True)),
                    ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
                    ('history_user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ],
                options={
                    'verbose_name': 'historical Regeln für Abschläge',
                    'verbose_name_plural': 'historical Regeln für Abschläge',
                    'ordering': ('-history_date', '-history_id'),
                    'get_latest_by': ('history_date', 'history_id'),
                },
                bases=(simple_history.models.HistoricalChanges, models.Model),
            ), migrations.CreateModel(
                name='InstalmentRules',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('supplier', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='networks.supplier', verbose_name='Versorger')),
                    ('lead_days', models.PositiveSmallIntegerField(default=10, help_text='Ab dann steht der Abschlag auf dem Konto und kann in eine Lastschrift.', validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(28)], verbose_name='Abschläge buchen, Tage vor Fälligkeit')),
                    ('offset_credits', models.BooleanField(default=False, help_text='Sonst wird es erstattet. Ein Guthaben über dem nächsten Abschlag wird immer erstattet (§ 25 Abs. 3 AVBFernwärmeV).', verbose_name='Guthaben mit dem nächsten Abschlag verrechnen')),
                    ('lower_percent', models.PositiveSmallIntegerField(default=10, validators=[django.core.validators.MaxValueValidator(100)], verbose_name='Kunden dürfen senken um höchstens (%)')),
                    ('raise_percent', models.PositiveSmallIntegerField(default=50, validators=[django.core.validators.MaxValueValidator(500)], verbose_name='Kunden dürfen erhöhen um höchstens (%)')),
                ],
                options={
                    'verbose_name': 'Regeln für Abschläge',
                    'verbose_name_plural': 'Regeln für Abschläge',
                },
            ), migrations.CreateModel(
                name='Outcome',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('run', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='outcomes', to='billing.billingrun', verbose_name='Lauf')),
                    ('contract', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='contracts.contract', verbose_name='Vertrag')),
                    ('state', models.CharField(choices=[('failed', 'Fehlgeschlagen'), ('blocked', 'Blockiert'), ('drafted', 'Entwurf'), ('issued', 'Ausgestellt'), ('billed', 'Schon abgerechnet')], max_length=8, verbose_name='Ergebnis')),
                    ('causes', models.JSONField(default=list, verbose_name='Gründe')),
                    ('warnings', models.JSONField(default=list, verbose_name='Hinweise')),
                    ('unresolved', models.BooleanField(default=False, help_text='Blockiert oder fehlgeschlagen, und seither nicht erneut.', verbose_name='Offen')),
                ],
                options={
                    'verbose_name': 'Ergebnis eines Laufs',
                    'verbose_name_plural': 'Ergebnisse der Läufe',
                    'indexes': [models.Index(condition=models.Q(('unresolved', True)), fields=['contract'], name='outcome_unresolved')],
                    'constraints': [models.UniqueConstraint(fields=('run', 'contract'), name='one_outcome')],
                },
            ), migrations.CreateModel(
                name='RunWarning',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('run', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='warnings', to='billing.billingrun', verbose_name='Lauf')),
                    ('network', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='networks.network', verbose_name='Netz')),
                    ('text', models.TextField(verbose_name='Hinweis')),
                ],
                options={
                    'verbose_name': 'Hinweis eines Laufs',
                    'verbose_name_plural': 'Hinweise der Läufe',
                    'ordering': ['pk'],
                    'constraints': [models.UniqueConstraint(fields=('run', 'network', 'text'), name='one_run_warning')],
                },
            ), migrations.CreateModel(
                name='SharedContent',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('digest', models.CharField(max_length=64, unique=True, verbose_name='Prüfsumme')),
                    ('stored', models.TextField(verbose_name='Inhalt')),
                ],
                options={
                    'verbose_name': 'Gemeinsamer Rechnungsinhalt',
                    'verbose_name_plural': 'Gemeinsame Rechnungsinhalte',
                },
            ), migrations.CreateModel(
                name='Invoice',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('number', models.CharField(blank=True, max_length=30, null=True, unique=True, verbose_name='Rechnungsnummer')),
                    ('kind', models.CharField(choices=[('periodic', 'Wärmeabrechnung'), ('final', 'Schlussrechnung'), ('one_off', 'Einzelrechnung'), ('cancellation', 'Stornorechnung')], max_length=12, verbose_name='Art')),
                    ('contract', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='invoices', to='contracts.contract', verbose_name='Vertrag')),
                    ('supplier', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='invoices', to='networks.supplier', verbose_name='Versorger')),
                    ('date', models.DateField(verbose_name='Datum')),
                    ('due_date', models.DateField(null=True, verbose_name='Fällig am')),
                    ('first_day', models.DateField(null=True, verbose_name='Von')),
                    ('last_day', models.DateField(null=True, verbose_name='Bis')),
                    ('kwh', models.BigIntegerField(default=0, verbose_name='kWh')),
                    ('net', core.fields.MoneyField(verbose_name='Netto')),
                    ('vat', core.fields.MoneyField(verbose_name='Umsatzsteuer')),
                    ('gross', core.fields.MoneyField(verbose_name='Brutto')),
                    ('paid', core.fields.MoneyField(verbose_name='Erhaltene Abschläge')),
                    ('balance', core.fields.MoneyField(verbose_name='Zu zahlen')),
                    ('hold_reason', models.TextField(blank=True, verbose_name='Grund der Prüfung')),
                    ('payment_days', models.PositiveSmallIntegerField(help_text='Nur wenn sie vom Vertrag abweicht.', null=True, verbose_name='Zahlungsfrist in Tagen')),
                    ('cancels', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='cancellation', to='billing.invoice', verbose_name='Storniert')),
                    ('replaces', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='replacements', to='billing.invoice', verbose_name='Ersetzt')),
                    ('run', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='invoices', to='billing.billingrun', verbose_name='Abrechnungslauf')),
                    ('issued_at', models.DateTimeField(null=True, verbose_name='Ausgestellt am')),
                    ('issued_by', models.ForeignKey(db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='Ausgestellt von')),
                    ('version', models.PositiveSmallIntegerField(default=1, verbose_name='Speicherformat')),
                    ('stored', billing.invoices.models.JsonText(verbose_name='Inhalt')),
                    ('shared', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='billing.sharedcontent', verbose_name='Gemeinsamer Inhalt')),
                ],
                options={
                    'verbose_name': 'Rechnung',
                    'verbose_name_plural': 'Rechnungen',
                    'ordering': ['-pk'],
                    'indexes': [models.Index(fields=['contract', 'last_day'], name='invoice_contract_days'), models.Index(fields=['supplier', 'date'], name='invoice_supplier_date')],
                    'constraints': [models.UniqueConstraint(condition=models.Q(('number__isnull', True)), fields=('contract', 'first_day'), name='one_draft_per_period'), models.CheckConstraint(condition=models.Q(models.Q(('first_day__isnull', True), ('last_day__isnull', True), models.Q(('kind__in', ('periodic', 'final')), _negated=True)), models.Q(('first_day__isnull', False), ('first_day__lte', models.F('last_day')), ('last_day__isnull', False), models.Q(('kind', 'one_off'), _negated=True)), _connector='OR'), name='invoice_days_fit_kind'), models.CheckConstraint(condition=models.Q(models.Q(('cancels__isnull', False), ('kind', 'cancellation'), ('number__isnull', False)), models.Q(('cancels__isnull', True), models.Q(('kind', 'cancellation'), _negated=True)), _connector='OR'), name='cancellation_names_original'), models.CheckConstraint(condition=models.Q(('balance', django.db.models.expressions.CombinedExpression(models.F('gross'), '-', models.F('paid'))), ('gross', django.db.models.expressions.CombinedExpression(models.F('net'), '+', models.F('vat')))), name='invoice_adds_up')],
                },
            ), migrations.CreateModel(
                name='Entry',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('contract', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='entries', to='contracts.contract', verbose_name='Vertrag')),
                    ('supplier', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='networks.supplier', verbose_name='Versorger')),
                    ('kind', models.CharField(choices=[('invoice', 'Rechnung'), ('instalment', 'Abschlag'), ('prepayment', 'Vorauszahlung'), ('closing', 'Abschlag abgerechnet'), ('payment', 'Zahlung'), ('refund', 'Erstattung'), ('return', 'Rücklastschrift aus dem Vorsystem'), ('fee', 'Kosten'), ('bank_fee', 'Bankentgelt'), ('interest', 'Verzugszinsen'), ('penalty', 'Vertragsstrafe'), ('write_off', 'Ausbuchung'), ('opening', 'Saldovortrag'), ('deposit', 'Sicherheit'), ('deposit_release', 'Freigabe der Sicherheit'), ('deposit_interest', 'Zinsen auf die Sicherheit')], max_length=16, verbose_name='Art')),
                    ('amount', core.fields.MoneyField(verbose_name='Betrag')),
                    ('date', models.DateField(verbose_name='Datum')),
                    ('due_date', models.DateField(verbose_name='Fällig am')),
                    ('text', models.CharField(max_length=200, verbose_name='Text')),
                    ('reference', models.CharField(blank=True, max_length=80, verbose_name='Beleg')),
                    ('method', models.CharField(blank=True, choices=[('transfer', 'Überweisung'), ('debit', 'Lastschrift'), ('cash', 'Bar')], max_length=8, verbose_name='Zahlweg')),
                    ('vat_rate', core.fields.QuantityField(blank=True, null=True, places=2, verbose_name='USt-Satz')),
                    ('service_day', models.DateField(blank=True, help_text='Ein Abschlag gehört zu der Abrechnung, in deren Zeitraum dieser Tag fällt.', null=True, verbose_name='Leistungstag')),
                    ('settles_from', models.DateField(blank=True, null=True, verbose_name='Rechnet Abschläge ab vom')),
                    ('settles_until', models.DateField(blank=True, null=True, verbose_name='Rechnet Abschläge ab bis')),
                    ('announced_on', models.DateField(blank=True, null=True, verbose_name='Angekündigt am')),
                    ('invoice', models.ForeignKey(blank=True, db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='entries', to='billing.invoice', verbose_name='Rechnung')),
                    ('parent', models.ForeignKey(blank=True, db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='children', to='billing.entry', verbose_name='Gehört zu')),
                    ('reverses', models.OneToOneField(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='reversal', to='billing.entry', verbose_name='Storniert')),
                    ('key', models.CharField(blank=True, max_length=120, null=True, verbose_name='Schlüssel')),
                    ('booked_at', models.DateTimeField(default=django.utils.timezone.now, verbose_name='Gebucht am')),
                    ('booked_by', models.ForeignKey(blank=True, db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='Gebucht von')),
                ],
                options={
                    'verbose_name': 'Buchung',
                    'verbose_name_plural': 'Buchungen',
                    'indexes': [models.Index(fields=['supplier', 'date'], name='entry_by_day'), models.Index(condition=models.Q(('kind', 'deposit')), fields=['kind'], name='entry_deposits'), models.Index(condition=models.Q(('invoice__isnull', False)), fields=['invoice'], name='entry_by_invoice'), models.Index(condition=models.Q(('parent__isnull', False)), fields=['parent'], name='entry_by_parent')],
                    'constraints': [models.UniqueConstraint(condition=models.Q(('key__isnull', False)), fields=('key',), name='entry_booked_once'), models.CheckConstraint(condition=models.Q(models.Q(('amount', 0), _negated=True), ('kind', 'invoice'), _connector='OR'), name='entry_has_amount'), models.CheckConstraint(condition=models.Q(models.Q(('kind__in', ['instalment', 'prepayment']), _negated=True), models.Q(('service_day__isnull', False), ('vat_rate__isnull', False)), _connector='OR'), name='entry_advance_has_rate_and_day')],
                },
            ), migrations.CreateModel(
                name='Allocation',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('claim', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='paid_by', to='billing.entry', verbose_name='Forderung')),
                    ('credit', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='pays', to='billing.entry', verbose_name='Gutschrift')),
                    ('amount', core.fields.MoneyField(verbose_name='Betrag')),
                    ('date', models.DateField(db_index=True, verbose_name='Datum')),
                ],
                options={
                    'verbose_name': 'Ausgleich',
                    'verbose_name_plural': 'Ausgleiche',
                    'constraints': [models.CheckConstraint(condition=models.Q(('amount', 0), _negated=True), name='allocation_has_amount')],
                },
            ), migrations.CreateModel(
                name='Deducted',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('entry', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='deducted', to='billing.entry', verbose_name='Buchung')),
                    ('vat_rate', core.fields.QuantityField(places=2, verbose_name='USt-Satz')),
                    ('gross', core.fields.MoneyField(verbose_name='Brutto')),
                    ('vat', core.fields.MoneyField(verbose_name='Umsatzsteuer')),
                ],
                options={
                    'verbose_name': 'Abgezogene Abschläge',
                    'verbose_name_plural': 'Abgezogene Abschläge',
                },
            ), migrations.CreateModel(
                name='FileFailure',
                fields=[
                    ('invoice', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, primary_key=True, related_name='file_failure', serialize=False, to='billing.invoice', verbose_name='Rechnung')),
                    ('message', models.TextField(verbose_name='Ursache')),
                    ('at', models.DateTimeField(auto_now=True, verbose_name='Letzter Versuch')),
                ],
                options={
                    'verbose_name': 'Fehlende Rechnungsdatei',
                    'verbose_name_plural': 'Fehlende Rechnungsdateien',
                    'ordering': ['invoice_id'],
                },
            ), migrations.CreateModel(
                name='HistoricalOneOffLine',
                fields=[
                    ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                    ('label', models.CharField(max_length=200, verbose_name='Bezeichnung')),
                    ('service_date', models.DateField(verbose_name='Leistungsdatum')),
                    ('quantity', core.fields.QuantityField(places=3, verbose_name='Menge')),
                    ('unit', models.CharField(blank=True, max_length=20, verbose_name='Einheit')),
                    ('price', core.fields.QuantityField(places=6, verbose_name='Nettopreis in €')),
                    ('vat_rate', core.fields.QuantityField(places=2, verbose_name='Umsatzsteuer in %')),
                    ('contract', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='contracts.contract', verbose_name='Vertrag')),
                    ('invoice', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='billing.invoice', verbose_name='Berechnet mit')),
                    ('history_id', models.AutoField(primary_key=True, serialize=False)),
                    ('history_date', models.DateTimeField(db_index=True)),
                    ('history_change_reason', models.CharField(max_length=100, null=True)),
                    ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
                    ('history_user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ],
                options={
                    'verbose_name': 'historical Einmalposten',
                    'verbose_name_plural': 'historical Einmalposten',
                    'ordering': ('-history_date', '-history_id'),
                    'get_latest_by': ('history_date', 'history_id'),
                },
                bases=(simple_history.models.HistoricalChanges, models.Model),
            ), migrations.CreateModel(
                name='InvoiceFile',
                fields=[
                    ('invoice', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, primary_key=True, related_name='file', serialize=False, to='billing.invoice', verbose_name='Rechnung')),
                    ('format', models.CharField(choices=[('pdf', 'PDF'), ('zugferd', 'ZUGFeRD'), ('xrechnung', 'XRechnung')], max_length=10, verbose_name='Format')),
                    ('pdf', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='core.document', verbose_name='PDF')),
                    ('xml', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='core.document', verbose_name='XRechnung')),
                ],
                options={
                    'verbose_name': 'Rechnungsdatei',
                    'verbose_name_plural': 'Rechnungsdateien',
                },
            ), migrations.CreateModel(
                name='InvoiceVat',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('invoice', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='vat_sums', to='billing.invoice', verbose_name='Rechnung')),
                    ('rate', core.fields.QuantityField(places=2, verbose_name='Steuersatz in %')),
                    ('net', core.fields.MoneyField(verbose_name='Netto')),
                    ('vat', core.fields.MoneyField(verbose_name='Umsatzsteuer')),
                ],
                options={
                    'verbose_name': 'Umsatzsteuer einer Rechnung',
                    'verbose_name_plural': 'Umsatzsteuer der Rechnungen',
                    'constraints': [models.UniqueConstraint(fields=('invoice', 'rate'), name='one_sum_per_rate')],
                },
            ), migrations.CreateModel(
                name='OneOffLine',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('contract', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='one_off_lines', to='contracts.contract', verbose_name='Vertrag')),
                    ('label', models.CharField(max_length=200, verbose_name='Bezeichnung')),
                    ('service_date', models.DateField(verbose_name='Leistungsdatum')),
                    ('quantity', core.fields.QuantityField(places=3, verbose_name='Menge')),
                    ('unit', models.CharField(blank=True, max_length=20, verbose_name='Einheit')),
                    ('price', core.fields.QuantityField(places=6, verbose_name='Nettopreis in €')),
                    ('vat_rate', core.fields.QuantityField(places=2, verbose_name='Umsatzsteuer in %')),
                    ('invoice', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='one_off_lines', to='billing.invoice', verbose_name='Berechnet mit')),
                ],
                options={
                    'verbose_name': 'Einmalposten',
                    'verbose_name_plural': 'Einmalposten',
                    'ordering': ['service_date', 'pk'],
                    'constraints': [models.CheckConstraint(condition=models.Q(('quantity__gt', 0), ('vat_rate__gte', 0), models.Q(('price', 0), _negated=True)), name='one_off_has_an_amount', violation_error_message='Die Menge muss größer als null und der Preis darf nicht null sein. Eine Gutschrift hat einen negativen Preis.')],
                },
            ), migrations.CreateModel(
                name='OpenItem',
                fields=[
                    ('entry', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, primary_key=True, related_name='open_item', serialize=False, to='billing.entry', verbose_name='Buchung')),
                    ('contract', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='open_items', to='contracts.contract', verbose_name='Vertrag')),
                    ('supplier', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='networks.supplier', verbose_name='Versorger')),
                    ('kind', models.CharField(choices=[('invoice', 'Rechnung'), ('instalment', 'Abschlag'), ('prepayment', 'Vorauszahlung'), ('closing', 'Abschlag abgerechnet'), ('payment', 'Zahlung'), ('refund', 'Erstattung'), ('return', 'Rücklastschrift aus dem Vorsystem'), ('fee', 'Kosten'), ('bank_fee', 'Bankentgelt'), ('interest', 'Verzugszinsen'), ('penalty', 'Vertragsstrafe'), ('write_off', 'Ausbuchung'), ('opening', 'Saldovortrag'), ('deposit', 'Sicherheit'), ('deposit_release', 'Freigabe der Sicherheit'), ('deposit_interest', 'Zinsen auf die Sicherheit')], max_length=16, verbose_name='Art')),
                    ('due_date', models.DateField(verbose_name='Fällig am')),
                    ('amount', core.fields.MoneyField(verbose_name='Offen')),
                    ('since', models.DateField(verbose_name='Zuletzt bewegt am')),
                    ('to_refund', models.BooleanField(default=False, verbose_name='Zur Erstattung vorgemerkt')),
                ],
                options={
                    'verbose_name': 'Offener Posten',
                    'verbose_name_plural': 'Offene Posten',
                    'indexes': [models.Index(fields=['due_date', 'entry'], name='open_item_by_due_date'), models.Index(condition=models.Q(('amount__lt', 0)), fields=['contract'], name='open_credit')],
                    'constraints': [models.CheckConstraint(condition=models.Q(('amount', 0), _negated=True), name='open_item_is_open')],
                },
            ), migrations.CreateModel(
                name='Plan',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('contract', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='plans', to='contracts.contract', verbose_name='Vertrag')),
                    ('amount', core.fields.MoneyField(verbose_name='Abschlag')),
                    ('start', models.DateField(verbose_name='Gilt ab')),
                    ('day', models.PositiveSmallIntegerField(verbose_name='Fälligkeitstag')),
                    ('own_day', models.BooleanField(default=False, verbose_name='Fälligkeitstag abweichend vom Vertrag')),
                    ('per_year', models.PositiveSmallIntegerField(verbose_name='Abschläge im Jahr')),
                    ('start_month', models.PositiveSmallIntegerField(verbose_name='Erster Monat des Abrechnungsjahrs')),
                    ('in_advance', models.BooleanField(default=False, verbose_name='Als Vorauszahlung')),
                    ('origin', models.CharField(choices=[('staff', 'Festgesetzt'), ('first', 'Lieferbeginn'), ('bill', 'Abrechnung'), ('prices', 'Preisänderung'), ('customer', 'Kundenwunsch'), ('takeover', 'Übernahme')], max_length=8, verbose_name='Anlass')),
                    ('explanation', models.CharField(blank=True, max_length=300, verbose_name='Begründung')),
                    ('announced_on', models.DateField(verbose_name='Mitgeteilt am')),
                    ('invoice', models.OneToOneField(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='billing.invoice', verbose_name='Rechnung')),
                    ('adjustment', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='plans', to='billing.adjustment', verbose_name='Anpassung')),
                    ('withdrawn', models.BooleanField(default=False, verbose_name='Mit der Rechnung storniert')),
                    ('letter', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='core.document', verbose_name='Schreiben')),
                ],
                options={
                    'verbose_name': 'Abschlagsplan',
                    'verbose_name_plural': 'Abschlagspläne',
                    'constraints': [models.CheckConstraint(condition=models.Q(('amount__gte', 0), ('day__range', (1, 31)), ('per_year__range', (1, 12)), ('start_month__range', (1, 12))), name='plan_is_possible'), models.UniqueConstraint(fields=('adjustment', 'contract'), name='plan_adjusted_once')],
                },
            ), migrations.CreateModel(
                name='PlanFailure',
                fields=[
                    ('plan', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='billing.plan', verbose_name='Abschlagsplan')),
                    ('message', models.TextField(verbose_name='Ursache')),
                ],
                options={
                    'verbose_name': 'Nicht zugestellter Abschlagsplan',
                    'verbose_name_plural': 'Nicht zugestellte Abschlagspläne',
                    'ordering': ['plan_id'],
                },
            ), migrations.CreateModel(
                name='Receipt',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('contract', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='contracts.contract', verbose_name='Vertrag')),
                    ('instalment', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='receipts', to='billing.entry', verbose_name='Abschlag')),
                    ('service_day', models.DateField(verbose_name='Leistungstag')),
                    ('date', models.DateField(db_index=True, verbose_name='Datum')),
                    ('vat_rate', core.fields.QuantityField(places=2, verbose_name='USt-Satz')),
                    ('gross', core.fields.MoneyField(verbose_name='Brutto')),
                    ('vat', core.fields.MoneyField(verbose_name='Umsatzsteuer')),
                ],
                options={
                    'verbose_name': 'Erhaltener Abschlag',
                    'verbose_name_plural': 'Erhaltene Abschläge',
                },
            )],
        ),
    ]
