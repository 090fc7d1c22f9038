import core.validators
import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('networks', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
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
                ('suppliers', models.ManyToManyField(related_name='customers', to='networks.supplier', verbose_name='Versorger')),
            ],
            options={
                'verbose_name': 'Kunde',
                'verbose_name_plural': 'Kunden',
                'ordering': ['name', 'pk'],
            },
        ),
        migrations.CreateModel(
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
        ),
    ]
