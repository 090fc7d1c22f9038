import core.fields
import core.migration_operations
import django.core.validators
import django.db.models.deletion
import simple_history.models
import tariffs.models.fields
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('core', '0001_initial'),
        ('networks', '0001_initial'),
    ]

    operations = [
        core.migration_operations.CreateModels(
            operations=[migrations.CreateModel(
                name='HistoricalRate',
                fields=[
                    ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                    ('kind', models.CharField(choices=[('heat_vat', 'Umsatzsteuer auf Wärme'), ('standard_vat', 'Umsatzsteuer, Regelsatz'), ('co2', 'CO2-Preis nach Lieferjahr'), ('ets', 'CO2-Preis für Anlagen im EU-Emissionshandel nach Rechnungsjahr'), ('base_interest', 'Basiszinssatz')], max_length=20, verbose_name='Art')),
                    ('valid_from', models.DateField(verbose_name='Gültig ab')),
                    ('value', core.fields.QuantityField(help_text='In Prozent, CO2-Preise in € je Tonne.', places=2, verbose_name='Wert')),
                    ('note', models.CharField(blank=True, max_length=200, verbose_name='Quelle oder Anmerkung')),
                    ('history_id', models.AutoField(primary_key=True, serialize=False)),
                    ('history_date', models.DateTimeField(db_index=True)),
                    ('history_change_reason', models.CharField(max_length=100, null=True)),
                    ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
                    ('history_user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ],
                options={
                    'verbose_name': 'historical Gesetzlicher Satz',
                    'verbose_name_plural': 'historical Gesetzliche Sätze',
                    'ordering': ('-history_date', '-history_id'),
                    'get_latest_by': ('history_date', 'history_id'),
                },
                bases=(simple_history.models.HistoricalChanges, models.Model),
            ), migrations.CreateModel(
                name='HistoricalSeries',
                fields=[
                    ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                    ('code', models.CharField(db_index=True, help_text='Bei Reihen des Statistischen Bundesamts dessen Code, etwa GP-X008.', max_length=80, validators=[django.core.validators.RegexValidator('\\A[A-Za-z0-9ÄÖÜäöüß][A-Za-z0-9ÄÖÜäöüß_.+/ -]{0,79}\\Z', 'Erlaubt sind Buchstaben, Ziffern und - _ . + /')], verbose_name='Code')),
                    ('name', models.CharField(max_length=200, verbose_name='Bezeichnung')),
                    ('frequency', models.CharField(choices=[('monthly', 'monatlich'), ('quarterly', 'vierteljährlich'), ('annual', 'jährlich'), ('dated', 'gültig ab einem Datum')], default='monthly', max_length=10, verbose_name='Takt')),
                    ('base_year', models.PositiveSmallIntegerField(blank=True, help_text='Nur bei einem Index. Gilt für neue Werte, die kein Basisjahr nennen.', null=True, validators=[django.core.validators.MinValueValidator(1900), django.core.validators.MaxValueValidator(2200)], verbose_name='Basisjahr (= 100)')),
                    ('unit', models.CharField(blank=True, help_text='Etwa EUR/t.', max_length=40, verbose_name='Einheit')),
                    ('genesis_table', models.CharField(blank=True, help_text='Für den automatischen Abruf, etwa 61241-0004.', max_length=15, validators=[django.core.validators.RegexValidator('\\A[0-9]{5}-[0-9]{4}\\Z', 'Beispiel: 61241-0004')], verbose_name='GENESIS-Tabelle')),
                    ('genesis_variable', models.CharField(blank=True, help_text='Das Merkmal, zu dem der Code gehört, etwa GP19N2. Leer: die ganze Tabelle.', max_length=12, validators=[django.core.validators.RegexValidator('\\A[A-Z0-9]+\\Z', 'Beispiel: GP19N2')], verbose_name='GENESIS-Merkmal')),
                    ('history_id', models.AutoField(primary_key=True, serialize=False)),
                    ('history_date', models.DateTimeField(db_index=True)),
                    ('history_change_reason', models.CharField(max_length=100, null=True)),
                    ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
                    ('history_user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ],
                options={
                    'verbose_name': 'historical Indexreihe',
                    'verbose_name_plural': 'historical Indexreihen',
                    'ordering': ('-history_date', '-history_id'),
                    'get_latest_by': ('history_date', 'history_id'),
                },
                bases=(simple_history.models.HistoricalChanges, models.Model),
            ), migrations.CreateModel(
                name='HistoricalTariff',
                fields=[
                    ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                    ('name', models.CharField(max_length=200, verbose_name='Name')),
                    ('code', models.SlugField(help_text='So heißt der Tarif in Importen, etwa nahwaerme-sued.', verbose_name='Kürzel')),
                    ('note', models.TextField(blank=True, max_length=2000, verbose_name='Anmerkung')),
                    ('network', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='networks.network', verbose_name='Netz')),
                    ('history_id', models.AutoField(primary_key=True, serialize=False)),
                    ('history_date', models.DateTimeField(db_index=True)),
                    ('history_change_reason', models.CharField(max_length=100, null=True)),
                    ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
                    ('history_user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ],
                options={
                    'verbose_name': 'historical Tarif',
                    'verbose_name_plural': 'historical Tarife',
                    'ordering': ('-history_date', '-history_id'),
                    'get_latest_by': ('history_date', 'history_id'),
                },
                bases=(simple_history.models.HistoricalChanges, models.Model),
            ), migrations.CreateModel(
                name='Rate',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('kind', models.CharField(choices=[('heat_vat', 'Umsatzsteuer auf Wärme'), ('standard_vat', 'Umsatzsteuer, Regelsatz'), ('co2', 'CO2-Preis nach Lieferjahr'), ('ets', 'CO2-Preis für Anlagen im EU-Emissionshandel nach Rechnungsjahr'), ('base_interest', 'Basiszinssatz')], max_length=20, verbose_name='Art')),
                    ('valid_from', models.DateField(verbose_name='Gültig ab')),
                    ('value', core.fields.QuantityField(help_text='In Prozent, CO2-Preise in € je Tonne.', places=2, verbose_name='Wert')),
                    ('note', models.CharField(blank=True, max_length=200, verbose_name='Quelle oder Anmerkung')),
                ],
                options={
                    'verbose_name': 'Gesetzlicher Satz',
                    'verbose_name_plural': 'Gesetzliche Sätze',
                    'ordering': ['kind', 'valid_from'],
                    'constraints': [models.UniqueConstraint(fields=('kind', 'valid_from'), name='one_rate_per_day'), models.CheckConstraint(condition=models.Q(('value__gte', 0), ('kind', 'base_interest'), _connector='OR'), name='only_interest_is_negative', violation_error_message='Nur der Basiszinssatz kann negativ sein.'), models.CheckConstraint(condition=models.Q(('value__lt', 100), ('kind__in', ['co2', 'ets']), _connector='OR'), name='percentage_below_100', violation_error_message='Ein Prozentsatz muss unter 100 liegen.'), models.CheckConstraint(condition=models.Q(models.Q(('kind__in', ['co2', 'ets']), _negated=True), models.Q(('valid_from__day', 1), ('valid_from__month', 1)), _connector='OR'), name='co2_price_by_year', violation_error_message='Ein CO2-Preis gilt ab dem 1. Januar eines Jahres.')],
                },
            ), migrations.CreateModel(
                name='Series',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('code', models.CharField(help_text='Bei Reihen des Statistischen Bundesamts dessen Code, etwa GP-X008.', max_length=80, unique=True, validators=[django.core.validators.RegexValidator('\\A[A-Za-z0-9ÄÖÜäöüß][A-Za-z0-9ÄÖÜäöüß_.+/ -]{0,79}\\Z', 'Erlaubt sind Buchstaben, Ziffern und - _ . + /')], verbose_name='Code')),
                    ('name', models.CharField(max_length=200, verbose_name='Bezeichnung')),
                    ('frequency', models.CharField(choices=[('monthly', 'monatlich'), ('quarterly', 'vierteljährlich'), ('annual', 'jährlich'), ('dated', 'gültig ab einem Datum')], default='monthly', max_length=10, verbose_name='Takt')),
                    ('base_year', models.PositiveSmallIntegerField(blank=True, help_text='Nur bei einem Index. Gilt für neue Werte, die kein Basisjahr nennen.', null=True, validators=[django.core.validators.MinValueValidator(1900), django.core.validators.MaxValueValidator(2200)], verbose_name='Basisjahr (= 100)')),
                    ('unit', models.CharField(blank=True, help_text='Etwa EUR/t.', max_length=40, verbose_name='Einheit')),
                    ('genesis_table', models.CharField(blank=True, help_text='Für den automatischen Abruf, etwa 61241-0004.', max_length=15, validators=[django.core.validators.RegexValidator('\\A[0-9]{5}-[0-9]{4}\\Z', 'Beispiel: 61241-0004')], verbose_name='GENESIS-Tabelle')),
                    ('genesis_variable', models.CharField(blank=True, help_text='Das Merkmal, zu dem der Code gehört, etwa GP19N2. Leer: die ganze Tabelle.', max_length=12, validators=[django.core.validators.RegexValidator('\\A[A-Z0-9]+\\Z', 'Beispiel: GP19N2')], verbose_name='GENESIS-Merkmal')),
                ],
                options={
                    'verbose_name': 'Indexreihe',
                    'verbose_name_plural': 'Indexreihen',
                    'ordering': ['code'],
                },
            ), migrations.CreateModel(
                name='Fetch',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('series', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='fetch', to='tariffs.series', verbose_name='Reihe')),
                    ('at', models.DateTimeField(verbose_name='Zeitpunkt')),
                    ('failed', models.BooleanField(verbose_name='Fehlgeschlagen')),
                    ('message', models.TextField(verbose_name='Ergebnis')),
                ],
                options={
                    'verbose_name': 'Abruf aus GENESIS',
                    'verbose_name_plural': 'Abrufe aus GENESIS',
                },
            ), migrations.CreateModel(
                name='SeriesLink',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('series', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='links', to='tariffs.series', verbose_name='Reihe')),
                    ('base_year', models.PositiveSmallIntegerField(default=0, verbose_name='Altes Basisjahr')),
                    ('successor', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='tariffs.series', verbose_name='Fortgeführt mit')),
                    ('successor_base_year', models.PositiveSmallIntegerField(default=0, verbose_name='Neues Basisjahr')),
                    ('factor', tariffs.models.fields.PrintedNumberField(verbose_name='Verkettungsfaktor')),
                    ('since', models.DateField(verbose_name='Für Zeiträume ab')),
                    ('note', models.CharField(max_length=300, verbose_name='Herkunft des Faktors')),
                ],
                options={
                    'verbose_name': 'Verkettung',
                    'verbose_name_plural': 'Verkettungen',
                    'constraints': [models.UniqueConstraint(fields=('series', 'base_year'), name='one_link_per_base')],
                },
            ), migrations.CreateModel(
                name='SeriesValue',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('series', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='values', to='tariffs.series', verbose_name='Reihe')),
                    ('start', models.DateField(verbose_name='Beginn des Zeitraums')),
                    ('base_year', models.PositiveSmallIntegerField(default=0, verbose_name='Basisjahr')),
                    ('revision', models.PositiveSmallIntegerField(default=1, verbose_name='Fassung')),
                    ('value', tariffs.models.fields.PrintedNumberField(help_text='Leer: Der Wert ist zurückgezogen.', null=True, verbose_name='Wert')),
                    ('source', models.CharField(blank=True, max_length=200, verbose_name='Quelle')),
                    ('invented', models.BooleanField(default=False, verbose_name='Erfunden')),
                    ('recorded_at', models.DateTimeField(auto_now_add=True, verbose_name='Erfasst am')),
                ],
                options={
                    'verbose_name': 'Indexwert',
                    'verbose_name_plural': 'Indexwerte',
                    'constraints': [models.UniqueConstraint(fields=('series', 'base_year', 'start', 'revision'), name='one_value_per_revision')],
                },
            ), migrations.CreateModel(
                name='Tariff',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('name', models.CharField(max_length=200, verbose_name='Name')),
                    ('code', models.SlugField(help_text='So heißt der Tarif in Importen, etwa nahwaerme-sued.', unique=True, verbose_name='Kürzel')),
                    ('network', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='tariffs', to='networks.network', verbose_name='Netz')),
                    ('note', models.TextField(blank=True, max_length=2000, verbose_name='Anmerkung')),
                ],
                options={
                    'verbose_name': 'Tarif',
                    'verbose_name_plural': 'Tarife',
                    'ordering': ['name'],
                },
            ), migrations.CreateModel(
                name='HistoricalTariffVersion',
                fields=[
                    ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                    ('valid_from', models.DateField(verbose_name='Gültig ab')),
                    ('needs_consent', models.BooleanField(default=True, verbose_name='Bindet nur Verträge, die zugestimmt haben')),
                    ('note', models.CharField(blank=True, max_length=200, verbose_name='Anmerkung')),
                    ('definition', models.JSONField(default=dict, verbose_name='Preisbestandteile')),
                    ('tariff', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='tariffs.tariff', verbose_name='Tarif')),
                    ('history_id', models.AutoField(primary_key=True, serialize=False)),
                    ('history_date', models.DateTimeField(db_index=True)),
                    ('history_change_reason', models.CharField(max_length=100, null=True)),
                    ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
                    ('history_user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ],
                options={
                    'verbose_name': 'historical Tarifversion',
                    'verbose_name_plural': 'historical Tarifversionen',
                    'ordering': ('-history_date', '-history_id'),
                    'get_latest_by': ('history_date', 'history_id'),
                },
                bases=(simple_history.models.HistoricalChanges, models.Model),
            ), migrations.CreateModel(
                name='TariffVersion',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('tariff', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='versions', to='tariffs.tariff', verbose_name='Tarif')),
                    ('valid_from', models.DateField(verbose_name='Gültig ab')),
                    ('needs_consent', models.BooleanField(default=True, verbose_name='Bindet nur Verträge, die zugestimmt haben')),
                    ('note', models.CharField(blank=True, max_length=200, verbose_name='Anmerkung')),
                    ('definition', models.JSONField(default=dict, verbose_name='Preisbestandteile')),
                ],
                options={
                    'verbose_name': 'Tarifversion',
                    'verbose_name_plural': 'Tarifversionen',
                    'ordering': ['valid_from'],
                    'constraints': [models.UniqueConstraint(fields=('tariff', 'valid_from'), name='one_version_per_day')],
                },
            ), migrations.CreateModel(
                name='Price',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('version', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='prices', to='tariffs.tariffversion', verbose_name='Tarifversion')),
                    ('component', models.CharField(max_length=20, verbose_name='Bestandteil')),
                    ('valid_from', models.DateField(verbose_name='Gültig ab')),
                    ('state', models.CharField(choices=[('computed', 'berechnet'), ('released', 'freigegeben'), ('corrected', 'berichtigt'), ('withdrawn', 'zurückgenommen')], default='computed', max_length=10, verbose_name='Status')),
                    ('derivation', models.JSONField(default=dict, verbose_name='Herleitung')),
                    ('figures', models.JSONField(default=list, verbose_name='Freigegebene Preise')),
                    ('reason', models.CharField(blank=True, max_length=500, verbose_name='Grund')),
                    ('released_at', models.DateTimeField(null=True, verbose_name='Freigegeben am')),
                    ('released_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='Freigegeben von')),
                    ('corrects', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='correction', to='tariffs.price', verbose_name='Berichtigt')),
                ],
                options={
                    'verbose_name': 'Preis',
                    'verbose_name_plural': 'Preise',
                    'ordering': ['valid_from', 'pk'],
                    'constraints': [models.UniqueConstraint(condition=models.Q(('state__in', ['computed', 'released'])), fields=('version', 'component', 'valid_from', 'state'), name='one_live_price_per_day'), models.CheckConstraint(condition=models.Q(('state', 'computed'), ('released_at__isnull', False), _connector='OR'), name='released_price_has_its_time')],
                },
            ), migrations.CreateModel(
                name='StatedValue',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('version', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='stated_values', to='tariffs.tariffversion', verbose_name='Tarifversion')),
                    ('component', models.CharField(max_length=20, verbose_name='Bestandteil')),
                    ('valid_from', models.DateField(verbose_name='Preis ab')),
                    ('symbol', models.CharField(max_length=20, verbose_name='Kürzel')),
                    ('value', tariffs.models.fields.PrintedNumberField(verbose_name='Wert')),
                ],
                options={
                    'verbose_name': 'Angegebener Wert',
                    'verbose_name_plural': 'Angegebene Werte',
                    'constraints': [models.UniqueConstraint(fields=('version', 'component', 'valid_from', 'symbol'), name='stated_once')],
                },
            )],
        ),
    ]
