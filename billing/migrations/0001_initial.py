import core.fields
import django.core.validators
import django.utils.timezone
import simple_history.models
from decimal import Decimal
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
    ]

    operations = [
        migrations.CreateModel(
            name='Adjustment',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('percent', core.fields.QuantityField(places=2, verbose_name='Änderung in %')),
                ('start', models.DateField(verbose_name='Frühestens ab')),
                ('ordered_on', models.DateField(verbose_name='Beauftragt am')),
            ],
            options={
                'verbose_name': 'Anpassung der Abschläge',
                'verbose_name_plural': 'Anpassungen der Abschläge',
            },
        ),
        migrations.CreateModel(
            name='Allocation',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('amount', core.fields.MoneyField(verbose_name='Betrag')),
                ('date', models.DateField(db_index=True, verbose_name='Datum')),
            ],
            options={
                'verbose_name': 'Ausgleich',
                'verbose_name_plural': 'Ausgleiche',
            },
        ),
        migrations.CreateModel(
            name='AverageUse',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('building_type', models.CharField(blank=True, help_text='Wie bei den Abnahmestellen. Leer gilt der Wert für die ohne Gebäudeart.', max_length=60, verbose_name='Gebäudeart')),
                ('yearly_kwh', models.PositiveIntegerField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1)], verbose_name='Verbrauch in kWh im Jahr')),
                ('kwh_per_m2', core.fields.QuantityField(blank=True, help_text='Geht vor, wo die beheizte Fläche bekannt ist.', null=True, places=1, validators=[django.core.validators.MinValueValidator(Decimal('1'))], verbose_name='Verbrauch in kWh je m² und Jahr')),
                ('source', models.CharField(blank=True, help_text='Steht auf der Rechnung.', max_length=140, verbose_name='Quelle')),
            ],
            options={
                'verbose_name': 'Vergleichsverbrauch',
                'verbose_name_plural': 'Vergleichsverbräuche',
                'ordering': ['network_id', 'building_type'],
            },
        ),
        migrations.CreateModel(
            name='BillingRun',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('year', models.PositiveSmallIntegerField(help_text='Ohne Jahr: alle abgelaufenen Zeiträume.', null=True, verbose_name='Jahr')),
                ('issue', models.BooleanField(default=False, verbose_name='Sofort ausstellen')),
                ('created_at', models.DateTimeField(auto_now_add=True, verbose_name='Begonnen am')),
                ('finished_at', models.DateTimeField(null=True, verbose_name='Beendet am')),
                ('reached', models.BigIntegerField(default=0, verbose_name='Schlüssel des letzten bearbeiteten Vertrags')),
                ('not_due', models.PositiveIntegerField(default=0, verbose_name='Verträge, deren Zeitraum noch läuft')),
            ],
            options={
                'verbose_name': 'Abrechnungslauf',
                'verbose_name_plural': 'Abrechnungsläufe',
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='Deducted',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('vat_rate', core.fields.QuantityField(places=2, verbose_name='USt-Satz')),
                ('gross', core.fields.MoneyField(verbose_name='Brutto')),
                ('vat', core.fields.MoneyField(verbose_name='Umsatzsteuer')),
            ],
            options={
                'verbose_name': 'Abgezogene Abschläge',
                'verbose_name_plural': 'Abgezogene Abschläge',
            },
        ),
        migrations.CreateModel(
            name='Entry',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('invoice', 'Rechnung'), ('instalment', 'Abschlag'), ('prepayment', 'Vorauszahlung'), ('closing', 'Abschlag abgerechnet'), ('payment', 'Zahlung'), ('refund', 'Erstattung'), ('fee', 'Kosten'), ('bank_fee', 'Bankentgelt'), ('interest', 'Verzugszinsen'), ('penalty', 'Vertragsstrafe'), ('write_off', 'Ausbuchung'), ('opening', 'Saldovortrag'), ('deposit', 'Sicherheit'), ('deposit_release', 'Freigabe der Sicherheit'), ('deposit_interest', 'Zinsen auf die Sicherheit')], max_length=16, verbose_name='Art')),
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
                ('key', models.CharField(blank=True, max_length=120, null=True, verbose_name='Schlüssel')),
                ('booked_at', models.DateTimeField(default=django.utils.timezone.now, verbose_name='Gebucht am')),
            ],
            options={
                'verbose_name': 'Buchung',
                'verbose_name_plural': 'Buchungen',
            },
        ),
        migrations.CreateModel(
            name='Invoice',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('number', models.CharField(blank=True, max_length=30, null=True, unique=True, verbose_name='Rechnungsnummer')),
                ('kind', models.CharField(choices=[('periodic', 'Wärmeabrechnung'), ('final', 'Schlussrechnung'), ('one_off', 'Einzelrechnung'), ('cancellation', 'Stornorechnung')], max_length=12, verbose_name='Art')),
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
                ('issued_at', models.DateTimeField(null=True, verbose_name='Ausgestellt am')),
                ('version', models.PositiveSmallIntegerField(default=1, verbose_name='Speicherformat')),
                ('stored', models.TextField(verbose_name='Inhalt')),
            ],
            options={
                'verbose_name': 'Rechnung',
                'verbose_name_plural': 'Rechnungen',
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='HistoricalAverageUse',
            fields=[
                ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                ('building_type', models.CharField(blank=True, help_text='Wie bei den Abnahmestellen. Leer gilt der Wert für die ohne Gebäudeart.', max_length=60, verbose_name='Gebäudeart')),
                ('yearly_kwh', models.PositiveIntegerField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1)], verbose_name='Verbrauch in kWh im Jahr')),
                ('kwh_per_m2', core.fields.QuantityField(blank=True, help_text='Geht vor, wo die beheizte Fläche bekannt ist.', null=True, places=1, validators=[django.core.validators.MinValueValidator(Decimal('1'))], verbose_name='Verbrauch in kWh je m² und Jahr')),
                ('source', models.CharField(blank=True, help_text='Steht auf der Rechnung.', max_length=140, verbose_name='Quelle')),
                ('history_id', models.AutoField(primary_key=True, serialize=False)),
                ('history_date', models.DateTimeField(db_index=True)),
                ('history_change_reason', models.CharField(max_length=100, null=True)),
                ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
            ],
            options={
                'verbose_name': 'historical Vergleichsverbrauch',
                'verbose_name_plural': 'historical Vergleichsverbräuche',
                'ordering': ('-history_date', '-history_id'),
                'get_latest_by': ('history_date', 'history_id'),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name='HistoricalInstalmentRules',
            fields=[
                ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                ('lead_days', models.PositiveSmallIntegerField(default=10, help_text='Ab dann steht der Abschlag auf dem Konto und kann in eine Lastschrift.', validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(28)], verbose_name='Abschläge buchen, Tage vor Fälligkeit')),
                ('offset_credits', models.BooleanField(default=False, help_text='Sonst wird es erstattet. Ein Guthaben über dem nächsten Abschlag wird immer erstattet (§ 25 Abs. 3 AVBFernwärmeV).', verbose_name='Guthaben mit dem nächsten Abschlag verrechnen')),
                ('lower_percent', models.PositiveSmallIntegerField(default=10, validators=[django.core.validators.MaxValueValidator(100)], verbose_name='Kunden dürfen senken um höchstens (%)')),
                ('raise_percent', models.PositiveSmallIntegerField(default=50, validators=[django.core.validators.MaxValueValidator(500)], verbose_name='Kunden dürfen erhöhen um höchstens (%)')),
                ('history_id', models.AutoField(primary_key=True, serialize=False)),
                ('history_date', models.DateTimeField(db_index=True)),
                ('history_change_reason', models.CharField(max_length=100, null=True)),
                ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
            ],
            options={
                'verbose_name': 'historical Regeln für Abschläge',
                'verbose_name_plural': 'historical Regeln für Abschläge',
                'ordering': ('-history_date', '-history_id'),
                'get_latest_by': ('history_date', 'history_id'),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name='HistoricalOneOffLine',
            fields=[
                ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                ('label', models.CharField(max_length=200, verbose_name='Bezeichnung')),
                ('service_date', models.DateField(verbose_name='Leistungsdatum')),
                ('quantity', core.fields.QuantityField(places=3, verbose_name='Menge')),
                ('unit', models.CharField(blank=True, max_length=20, verbose_name='Einheit')),
                ('price', core.fields.QuantityField(places=6, verbose_name='Nettopreis in €')),
                ('vat_rate', core.fields.QuantityField(places=2, verbose_name='Umsatzsteuer in %')),
                ('history_id', models.AutoField(primary_key=True, serialize=False)),
                ('history_date', models.DateTimeField(db_index=True)),
                ('history_change_reason', models.CharField(max_length=100, null=True)),
                ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
            ],
            options={
                'verbose_name': 'historical Einmalposten',
                'verbose_name_plural': 'historical Einmalposten',
                'ordering': ('-history_date', '-history_id'),
                'get_latest_by': ('history_date', 'history_id'),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name='InstalmentRules',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('lead_days', models.PositiveSmallIntegerField(default=10, help_text='Ab dann steht der Abschlag auf dem Konto und kann in eine Lastschrift.', validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(28)], verbose_name='Abschläge buchen, Tage vor Fälligkeit')),
                ('offset_credits', models.BooleanField(default=False, help_text='Sonst wird es erstattet. Ein Guthaben über dem nächsten Abschlag wird immer erstattet (§ 25 Abs. 3 AVBFernwärmeV).', verbose_name='Guthaben mit dem nächsten Abschlag verrechnen')),
                ('lower_percent', models.PositiveSmallIntegerField(default=10, validators=[django.core.validators.MaxValueValidator(100)], verbose_name='Kunden dürfen senken um höchstens (%)')),
                ('raise_percent', models.PositiveSmallIntegerField(default=50, validators=[django.core.validators.MaxValueValidator(500)], verbose_name='Kunden dürfen erhöhen um höchstens (%)')),
            ],
            options={
                'verbose_name': 'Regeln für Abschläge',
                'verbose_name_plural': 'Regeln für Abschläge',
            },
        ),
        migrations.CreateModel(
            name='InvoiceVat',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('rate', core.fields.QuantityField(places=2, verbose_name='Steuersatz in %')),
                ('net', core.fields.MoneyField(verbose_name='Netto')),
                ('vat', core.fields.MoneyField(verbose_name='Umsatzsteuer')),
            ],
            options={
                'verbose_name': 'Umsatzsteuer einer Rechnung',
                'verbose_name_plural': 'Umsatzsteuer der Rechnungen',
            },
        ),
        migrations.CreateModel(
            name='OneOffLine',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('label', models.CharField(max_length=200, verbose_name='Bezeichnung')),
                ('service_date', models.DateField(verbose_name='Leistungsdatum')),
                ('quantity', core.fields.QuantityField(places=3, verbose_name='Menge')),
                ('unit', models.CharField(blank=True, max_length=20, verbose_name='Einheit')),
                ('price', core.fields.QuantityField(places=6, verbose_name='Nettopreis in €')),
                ('vat_rate', core.fields.QuantityField(places=2, verbose_name='Umsatzsteuer in %')),
            ],
            options={
                'verbose_name': 'Einmalposten',
                'verbose_name_plural': 'Einmalposten',
                'ordering': ['service_date', 'pk'],
            },
        ),
        migrations.CreateModel(
            name='Outcome',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('state', models.CharField(choices=[('failed', 'Fehlgeschlagen'), ('blocked', 'Blockiert'), ('drafted', 'Entwurf'), ('issued', 'Ausgestellt'), ('billed', 'Schon abgerechnet')], max_length=8, verbose_name='Ergebnis')),
                ('causes', models.JSONField(default=list, verbose_name='Gründe')),
                ('warnings', models.JSONField(default=list, verbose_name='Hinweise')),
                ('unresolved', models.BooleanField(default=False, help_text='Blockiert oder fehlgeschlagen, und seither nicht erneut.', verbose_name='Offen')),
            ],
            options={
                'verbose_name': 'Ergebnis eines Laufs',
                'verbose_name_plural': 'Ergebnisse der Läufe',
            },
        ),
        migrations.CreateModel(
            name='Plan',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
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
                ('withdrawn', models.BooleanField(default=False, verbose_name='Mit der Rechnung storniert')),
            ],
            options={
                'verbose_name': 'Abschlagsplan',
                'verbose_name_plural': 'Abschlagspläne',
            },
        ),
        migrations.CreateModel(
            name='Receipt',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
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
        ),
        migrations.CreateModel(
            name='RunWarning',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('text', models.TextField(verbose_name='Hinweis')),
            ],
            options={
                'verbose_name': 'Hinweis eines Laufs',
                'verbose_name_plural': 'Hinweise der Läufe',
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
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
        ),
    ]
