import core.migration_operations
import core.validators
import django.db.models.deletion
import django.db.models.functions.text
import simple_history.models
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
                name='Customer',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('number', models.CharField(max_length=40, unique=True, verbose_name='Kundennummer')),
                    ('name', models.CharField(db_index=True, max_length=200, verbose_name='Name')),
                    ('kind', models.CharField(choices=[('consumer', 'Privat'), ('business', 'Gewerbe'), ('public', 'Öffentliche Hand')], default='consumer', max_length=10, verbose_name='Kundenart')),
                    ('form', models.CharField(choices=[('single', 'Eine Person oder ein Unternehmen'), ('joint', 'Mehrere Personen gemeinsam'), ('association', 'Wohnungseigentümergemeinschaft')], default='single', max_length=12, verbose_name='Vertragspartner')),
                    ('joint_owners', models.TextField(blank=True, help_text='Eine Person je Zeile, mit Anschrift.', verbose_name='Weitere Vertragspartner')),
                    ('representative', models.CharField(blank=True, help_text='Etwa die Hausverwaltung.', max_length=200, verbose_name='Vertreten durch')),
                    ('street', models.CharField(max_length=140, verbose_name='Straße und Hausnummer')),
                    ('postcode', models.CharField(max_length=10, verbose_name='PLZ')),
                    ('city', models.CharField(max_length=100, verbose_name='Ort')),
                    ('country', models.CharField(choices=[('DE', 'Deutschland'), ('AT', 'Österreich'), ('CH', 'Schweiz'), ('BE', 'Belgien'), ('BG', 'Bulgarien'), ('DK', 'Dänemark'), ('EE', 'Estland'), ('FI', 'Finnland'), ('FR', 'Frankreich'), ('GR', 'Griechenland'), ('IE', 'Irland'), ('IL', 'Israel'), ('IT', 'Italien'), ('CA', 'Kanada'), ('HR', 'Kroatien'), ('LV', 'Lettland'), ('LI', 'Liechtenstein'), ('LT', 'Litauen'), ('LU', 'Luxemburg'), ('MT', 'Malta'), ('NL', 'Niederlande'), ('NO', 'Norwegen'), ('PL', 'Polen'), ('PT', 'Portugal'), ('RO', 'Rumänien'), ('SE', 'Schweden'), ('SK', 'Slowakei'), ('SI', 'Slowenien'), ('ES', 'Spanien'), ('CZ', 'Tschechien'), ('TR', 'Türkei'), ('HU', 'Ungarn'), ('US', 'Vereinigte Staaten'), ('GB', 'Vereinigtes Königreich'), ('CY', 'Zypern')], default='DE', max_length=2, verbose_name='Land')),
                    ('phone', models.CharField(blank=True, max_length=40, verbose_name='Telefon')),
                    ('email', models.EmailField(blank=True, max_length=254, verbose_name='E-Mail')),
                    ('invoice_name', models.CharField(blank=True, max_length=200, verbose_name='Rechnungsempfänger')),
                    ('invoice_street', models.CharField(blank=True, max_length=140, verbose_name='Straße oder Postfach')),
                    ('invoice_postcode', models.CharField(blank=True, max_length=10, verbose_name='PLZ des Empfängers')),
                    ('invoice_city', models.CharField(blank=True, max_length=100, verbose_name='Ort des Empfängers')),
                    ('invoice_country', models.CharField(choices=[('DE', 'Deutschland'), ('AT', 'Österreich'), ('CH', 'Schweiz'), ('BE', 'Belgien'), ('BG', 'Bulgarien'), ('DK', 'Dänemark'), ('EE', 'Estland'), ('FI', 'Finnland'), ('FR', 'Frankreich'), ('GR', 'Griechenland'), ('IE', 'Irland'), ('IL', 'Israel'), ('IT', 'Italien'), ('CA', 'Kanada'), ('HR', 'Kroatien'), ('LV', 'Lettland'), ('LI', 'Liechtenstein'), ('LT', 'Litauen'), ('LU', 'Luxemburg'), ('MT', 'Malta'), ('NL', 'Niederlande'), ('NO', 'Norwegen'), ('PL', 'Polen'), ('PT', 'Portugal'), ('RO', 'Rumänien'), ('SE', 'Schweden'), ('SK', 'Slowakei'), ('SI', 'Slowenien'), ('ES', 'Spanien'), ('CZ', 'Tschechien'), ('TR', 'Türkei'), ('HU', 'Ungarn'), ('US', 'Vereinigte Staaten'), ('GB', 'Vereinigtes Königreich'), ('CY', 'Zypern')], default='DE', max_length=2, verbose_name='Land des Empfängers')),
                    ('delivery', models.CharField(choices=[('post', 'Post'), ('email', 'E-Mail')], default='post', max_length=5, verbose_name='Zustellung')),
                    ('email_consent_on', models.DateField(blank=True, help_text='Privatkunden müssen zustimmen (§ 14 Abs. 1 UStG).', null=True, verbose_name='Einwilligung in E-Mail-Rechnungen am')),
                    ('vat_id', models.CharField(blank=True, max_length=14, validators=[core.validators.validate_vat_id], verbose_name='USt-IdNr.')),
                    ('leitweg_id', models.CharField(blank=True, help_text='Für die XRechnung an die öffentliche Hand.', max_length=46, validators=[core.validators.validate_leitweg_id], verbose_name='Leitweg-ID')),
                    ('erased_on', models.DateField(editable=False, null=True, verbose_name='Gelöscht am')),
                    ('suppliers', models.ManyToManyField(related_name='customers', to='networks.supplier', verbose_name='Versorger')),
                ],
                options={
                    'verbose_name': 'Kunde',
                    'verbose_name_plural': 'Kunden',
                    'ordering': ['name', 'pk'],
                },
            ), migrations.CreateModel(
                name='HistoricalCustomer',
                fields=[
                    ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                    ('number', models.CharField(db_index=True, max_length=40, verbose_name='Kundennummer')),
                    ('name', models.CharField(db_index=True, max_length=200, verbose_name='Name')),
                    ('kind', models.CharField(choices=[('consumer', 'Privat'), ('business', 'Gewerbe'), ('public', 'Öffentliche Hand')], default='consumer', max_length=10, verbose_name='Kundenart')),
                    ('form', models.CharField(choices=[('single', 'Eine Person oder ein Unternehmen'), ('joint', 'Mehrere Personen gemeinsam'), ('association', 'Wohnungseigentümergemeinschaft')], default='single', max_length=12, verbose_name='Vertragspartner')),
                    ('joint_owners', models.TextField(blank=True, help_text='Eine Person je Zeile, mit Anschrift.', verbose_name='Weitere Vertragspartner')),
                    ('representative', models.CharField(blank=True, help_text='Etwa die Hausverwaltung.', max_length=200, verbose_name='Vertreten durch')),
                    ('street', models.CharField(max_length=140, verbose_name='Straße und Hausnummer')),
                    ('postcode', models.CharField(max_length=10, verbose_name='PLZ')),
                    ('city', models.CharField(max_length=100, verbose_name='Ort')),
                    ('country', models.CharField(choices=[('DE', 'Deutschland'), ('AT', 'Österreich'), ('CH', 'Schweiz'), ('BE', 'Belgien'), ('BG', 'Bulgarien'), ('DK', 'Dänemark'), ('EE', 'Estland'), ('FI', 'Finnland'), ('FR', 'Frankreich'), ('GR', 'Griechenland'), ('IE', 'Irland'), ('IL', 'Israel'), ('IT', 'Italien'), ('CA', 'Kanada'), ('HR', 'Kroatien'), ('LV', 'Lettland'), ('LI', 'Liechtenstein'), ('LT', 'Litauen'), ('LU', 'Luxemburg'), ('MT', 'Malta'), ('NL', 'Niederlande'), ('NO', 'Norwegen'), ('PL', 'Polen'), ('PT', 'Portugal'), ('RO', 'Rumänien'), ('SE', 'Schweden'), ('SK', 'Slowakei'), ('SI', 'Slowenien'), ('ES', 'Spanien'), ('CZ', 'Tschechien'), ('TR', 'Türkei'), ('HU', 'Ungarn'), ('US', 'Vereinigte Staaten'), ('GB', 'Vereinigtes Königreich'), ('CY', 'Zypern')], default='DE', max_length=2, verbose_name='Land')),
                    ('phone', models.CharField(blank=True, max_length=40, verbose_name='Telefon')),
                    ('email', models.EmailField(blank=True, max_length=254, verbose_name='E-Mail')),
                    ('invoice_name', models.CharField(blank=True, max_length=200, verbose_name='Rechnungsempfänger')),
                    ('invoice_street', models.CharField(blank=True, max_length=140, verbose_name='Straße oder Postfach')),
                    ('invoice_postcode', models.CharField(blank=True, max_length=10, verbose_name='PLZ des Empfängers')),
                    ('invoice_city', models.CharField(blank=True, max_length=100, verbose_name='Ort des Empfängers')),
                    ('invoice_country', models.CharField(choices=[('DE', 'Deutschland'), ('AT', 'Österreich'), ('CH', 'Schweiz'), ('BE', 'Belgien'), ('BG', 'Bulgarien'), ('DK', 'Dänemark'), ('EE', 'Estland'), ('FI', 'Finnland'), ('FR', 'Frankreich'), ('GR', 'Griechenland'), ('IE', 'Irland'), ('IL', 'Israel'), ('IT', 'Italien'), ('CA', 'Kanada'), ('HR', 'Kroatien'), ('LV', 'Lettland'), ('LI', 'Liechtenstein'), ('LT', 'Litauen'), ('LU', 'Luxemburg'), ('MT', 'Malta'), ('NL', 'Niederlande'), ('NO', 'Norwegen'), ('PL', 'Polen'), ('PT', 'Portugal'), ('RO', 'Rumänien'), ('SE', 'Schweden'), ('SK', 'Slowakei'), ('SI', 'Slowenien'), ('ES', 'Spanien'), ('CZ', 'Tschechien'), ('TR', 'Türkei'), ('HU', 'Ungarn'), ('US', 'Vereinigte Staaten'), ('GB', 'Vereinigtes Königreich'), ('CY', 'Zypern')], default='DE', max_length=2, verbose_name='Land des Empfängers')),
                    ('delivery', models.CharField(choices=[('post', 'Post'), ('email', 'E-Mail')], default='post', max_length=5, verbose_name='Zustellung')),
                    ('email_consent_on', models.DateField(blank=True, help_text='Privatkunden müssen zustimmen (§ 14 Abs. 1 UStG).', null=True, verbose_name='Einwilligung in E-Mail-Rechnungen am')),
                    ('vat_id', models.CharField(blank=True, max_length=14, validators=[core.validators.validate_vat_id], verbose_name='USt-IdNr.')),
                    ('leitweg_id', models.CharField(blank=True, help_text='Für die XRechnung an die öffentliche Hand.', max_length=46, validators=[core.validators.validate_leitweg_id], verbose_name='Leitweg-ID')),
                    ('erased_on', models.DateField(editable=False, null=True, verbose_name='Gelöscht am')),
                    ('history_id', models.AutoField(primary_key=True, serialize=False)),
                    ('history_date', models.DateTimeField(db_index=True)),
                    ('history_change_reason', models.CharField(max_length=100, null=True)),
                    ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
                    ('history_user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ],
                options={
                    'verbose_name': 'historical Kunde',
                    'verbose_name_plural': 'historical Kunden',
                    'ordering': ('-history_date', '-history_id'),
                    'get_latest_by': ('history_date', 'history_id'),
                },
                bases=(simple_history.models.HistoricalChanges, models.Model),
            ), migrations.CreateModel(
                name='HistoricalMandate',
                fields=[
                    ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                    ('reference', models.CharField(max_length=35, verbose_name='Mandatsreferenz')),
                    ('holder', models.CharField(max_length=200, verbose_name='Kontoinhaber')),
                    ('iban', models.CharField(db_index=True, max_length=34, validators=[core.validators.validate_iban], verbose_name='IBAN')),
                    ('bic', models.CharField(blank=True, max_length=11, validators=[core.validators.validate_bic], verbose_name='BIC')),
                    ('signed_on', models.DateField(verbose_name='Erteilt am')),
                    ('notice_days', models.PositiveSmallIntegerField(default=14, help_text='14 Tage, wenn keine kürzere Frist vereinbart ist.', verbose_name='Vorabankündigung in Tagen')),
                    ('covers_all', models.BooleanField(default=True, verbose_name='Gilt für alle Verträge')),
                    ('state', models.CharField(choices=[('active', 'Gültig'), ('suspended', 'Einzug angehalten'), ('revoked', 'Beendet')], default='active', max_length=10, verbose_name='Status')),
                    ('state_reason', models.CharField(blank=True, max_length=200, verbose_name='Grund')),
                    ('revoked_on', models.DateField(blank=True, null=True, verbose_name='Beendet am')),
                    ('last_used_on', models.DateField(blank=True, null=True, verbose_name='Zuletzt genutzt am')),
                    ('account_changed', models.BooleanField(default=False, verbose_name='Konto seit dem letzten Einzug geändert')),
                    ('customer', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='customers.customer', verbose_name='Kunde')),
                    ('supplier', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='networks.supplier', verbose_name='Versorger')),
                    ('history_id', models.AutoField(primary_key=True, serialize=False)),
                    ('history_date', models.DateTimeField(db_index=True)),
                    ('history_change_reason', models.CharField(max_length=100, null=True)),
                    ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
                    ('history_user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ],
                options={
                    'verbose_name': 'historical Lastschriftmandat',
                    'verbose_name_plural': 'historical Lastschriftmandate',
                    'ordering': ('-history_date', '-history_id'),
                    'get_latest_by': ('history_date', 'history_id'),
                },
                bases=(simple_history.models.HistoricalChanges, models.Model),
            ), migrations.CreateModel(
                name='Mandate',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('reference', models.CharField(max_length=35, verbose_name='Mandatsreferenz')),
                    ('customer', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='mandates', to='customers.customer', verbose_name='Kunde')),
                    ('supplier', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='mandates', to='networks.supplier', verbose_name='Versorger')),
                    ('holder', models.CharField(max_length=200, verbose_name='Kontoinhaber')),
                    ('iban', models.CharField(db_index=True, max_length=34, validators=[core.validators.validate_iban], verbose_name='IBAN')),
                    ('bic', models.CharField(blank=True, max_length=11, validators=[core.validators.validate_bic], verbose_name='BIC')),
                    ('signed_on', models.DateField(verbose_name='Erteilt am')),
                    ('notice_days', models.PositiveSmallIntegerField(default=14, help_text='14 Tage, wenn keine kürzere Frist vereinbart ist.', verbose_name='Vorabankündigung in Tagen')),
                    ('covers_all', models.BooleanField(default=True, verbose_name='Gilt für alle Verträge')),
                    ('state', models.CharField(choices=[('active', 'Gültig'), ('suspended', 'Einzug angehalten'), ('revoked', 'Beendet')], default='active', max_length=10, verbose_name='Status')),
                    ('state_reason', models.CharField(blank=True, max_length=200, verbose_name='Grund')),
                    ('revoked_on', models.DateField(blank=True, null=True, verbose_name='Beendet am')),
                    ('last_used_on', models.DateField(blank=True, null=True, verbose_name='Zuletzt genutzt am')),
                    ('account_changed', models.BooleanField(default=False, verbose_name='Konto seit dem letzten Einzug geändert')),
                ],
                options={
                    'verbose_name': 'Lastschriftmandat',
                    'verbose_name_plural': 'Lastschriftmandate',
                    'ordering': ['-pk'],
                    'indexes': [models.Index(condition=models.Q(('state', 'suspended')), fields=['supplier'], name='mandate_suspended')],
                    'constraints': [models.UniqueConstraint(django.db.models.functions.text.Upper('reference'), models.F('supplier'), name='mandate_reference_once'), models.UniqueConstraint(condition=models.Q(('covers_all', True), models.Q(('state', 'revoked'), _negated=True)), fields=('customer', 'supplier'), name='mandate_one_for_all_contracts'), models.CheckConstraint(condition=models.Q(('notice_days__range', (1, 14))), name='mandate_notice_days'), models.CheckConstraint(condition=models.Q(models.Q(('revoked_on__isnull', False), ('state', 'revoked')), models.Q(models.Q(('state', 'revoked'), _negated=True), ('revoked_on__isnull', True)), _connector='OR'), name='mandate_revoked_on_a_day')],
                },
            ), migrations.CreateModel(
                name='MandateCoverage',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('mandate', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='coverage', to='customers.mandate', verbose_name='Mandat')),
                    ('contract_number', models.CharField(max_length=40, unique=True, verbose_name='Vertragsnummer')),
                ],
                options={
                    'verbose_name': 'Vertrag eines Mandats',
                    'verbose_name_plural': 'Verträge der Mandate',
                },
            )],
        ),
    ]
