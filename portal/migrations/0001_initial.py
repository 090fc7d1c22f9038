import core.migration_operations
import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('contracts', '0001_initial'),
        ('core', '0001_initial'),
        ('customers', '0001_initial'),
        ('meters', '0001_initial'),
        ('networks', '0001_initial'),
        ('tariffs', '0001_initial'),
    ]

    operations = [
        core.migration_operations.CreateModels(
            operations=[migrations.CreateModel(
                name='Access',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('user', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='portal_accesses', to=settings.AUTH_USER_MODEL, verbose_name='Benutzer')),
                    ('customer', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='portal_accesses', to='customers.customer', verbose_name='Kunde')),
                    ('supplier', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='networks.supplier', verbose_name='Versorger')),
                    ('granted_at', models.DateTimeField(verbose_name='Freigeschaltet am')),
                ],
                options={
                    'verbose_name': 'Portalzugang',
                    'verbose_name_plural': 'Portalzugänge',
                    'ordering': ['-pk'],
                    'constraints': [models.UniqueConstraint(fields=('user', 'customer', 'supplier'), name='access_once')],
                },
            ), migrations.CreateModel(
                name='HistoricalPublication',
                fields=[
                    ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                    ('imprint', models.TextField(blank=True, help_text='Name, Anschrift, Kontakt, Vertretung, Register und USt-IdNr. kommen aus den Stammdaten. Ergänzen Sie, was § 5 DDG und § 36 VSBG darüber hinaus von Ihnen verlangen, etwa Aufsichtsbehörde und Streitbeilegung.', max_length=50000, verbose_name='Impressum')),
                    ('privacy', models.TextField(blank=True, help_text='Die Angaben nach Art. 13 DSGVO. Die Seiten laden nichts von Dritten und setzen Cookies nur für Formulare und die Anmeldung.', max_length=50000, verbose_name='Datenschutzerklärung')),
                    ('terms', models.TextField(blank=True, help_text='§ 1a Abs. 1 AVBFernwärmeV. Als Text, als PDF oder beides.', max_length=50000, verbose_name='Allgemeine Versorgungsbedingungen')),
                    ('index_sources', models.JSONField(blank=True, default=dict, verbose_name='Quellen der Indizes')),
                    ('supplier', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='networks.supplier', verbose_name='Versorger')),
                    ('terms_document', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='core.document', verbose_name='Versorgungsbedingungen als PDF')),
                    ('history_id', models.AutoField(primary_key=True, serialize=False)),
                    ('history_date', models.DateTimeField(db_index=True)),
                    ('history_change_reason', models.CharField(max_length=100, null=True)),
                    ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
                    ('history_user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ],
                options={
                    'verbose_name': 'historical Öffentliche Angaben',
                    'verbose_name_plural': 'historical Öffentliche Angaben',
                    'ordering': ('-history_date', '-history_id'),
                    'get_latest_by': ('history_date', 'history_id'),
                },
                bases=(simple_history.models.HistoricalChanges, models.Model),
            ), migrations.CreateModel(
                name='Invitation',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('customer', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='invitations', to='customers.customer', verbose_name='Kunde')),
                    ('supplier', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='networks.supplier', verbose_name='Versorger')),
                    ('email', models.EmailField(blank=True, db_index=True, max_length=254, verbose_name='E-Mail')),
                    ('digest', models.CharField(max_length=64, unique=True, verbose_name='Prüfsumme des Codes')),
                    ('created_at', models.DateTimeField(verbose_name='Eingeladen am')),
                    ('expires_at', models.DateTimeField(verbose_name='Gültig bis')),
                    ('used_at', models.DateTimeField(blank=True, null=True, verbose_name='Eingelöst am')),
                    ('revoked_at', models.DateTimeField(blank=True, null=True, verbose_name='Zurückgezogen am')),
                ],
                options={
                    'verbose_name': 'Einladung ins Portal',
                    'verbose_name_plural': 'Einladungen ins Portal',
                    'ordering': ['-pk'],
                    'constraints': [models.CheckConstraint(condition=models.Q(('used_at', None), ('revoked_at', None), _connector='OR'), name='invitation_ends_one_way')],
                },
            ), migrations.CreateModel(
                name='Publication',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('supplier', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='networks.supplier', verbose_name='Versorger')),
                    ('imprint', models.TextField(blank=True, help_text='Name, Anschrift, Kontakt, Vertretung, Register und USt-IdNr. kommen aus den Stammdaten. Ergänzen Sie, was § 5 DDG und § 36 VSBG darüber hinaus von Ihnen verlangen, etwa Aufsichtsbehörde und Streitbeilegung.', max_length=50000, verbose_name='Impressum')),
                    ('privacy', models.TextField(blank=True, help_text='Die Angaben nach Art. 13 DSGVO. Die Seiten laden nichts von Dritten und setzen Cookies nur für Formulare und die Anmeldung.', max_length=50000, verbose_name='Datenschutzerklärung')),
                    ('terms', models.TextField(blank=True, help_text='§ 1a Abs. 1 AVBFernwärmeV. Als Text, als PDF oder beides.', max_length=50000, verbose_name='Allgemeine Versorgungsbedingungen')),
                    ('terms_document', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='core.document', verbose_name='Versorgungsbedingungen als PDF')),
                    ('index_sources', models.JSONField(blank=True, default=dict, verbose_name='Quellen der Indizes')),
                    ('hidden_tariffs', models.ManyToManyField(blank=True, help_text='Für Sondertarife einzelner Kunden. Preise, die in einem Vertrag vereinbart sind, erscheinen ohnehin nie.', related_name='+', to='tariffs.tariff', verbose_name='Nicht veröffentlichte Tarife')),
                ],
                options={
                    'verbose_name': 'Öffentliche Angaben',
                    'verbose_name_plural': 'Öffentliche Angaben',
                },
            ), migrations.CreateModel(
                name='ReadingPhoto',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('contract', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='contracts.contract', verbose_name='Vertrag')),
                    ('installation', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='meters.installation', verbose_name='Zähler')),
                    ('day', models.DateField(verbose_name='Abgelesen am')),
                    ('document', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='core.document', verbose_name='Foto')),
                ],
                options={
                    'verbose_name': 'Zählerfoto',
                    'verbose_name_plural': 'Zählerfotos',
                },
            )],
        ),
    ]
