import core.migration_operations
import django.contrib.auth.models
import django.contrib.auth.validators
import django.db.models.deletion
import django.utils.timezone
import uuid
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('auth', '0012_alter_user_first_name_max_length'),
        ('contenttypes', '0002_remove_content_type_name'),
    ]

    operations = [
        core.migration_operations.CreateModels(
            operations=[migrations.CreateModel(
                name='Attempts',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('key', models.CharField(max_length=64, unique=True, verbose_name='Schlüssel')),
                    ('count', models.PositiveIntegerField(default=0, verbose_name='Versuche')),
                    ('until', models.DateTimeField(verbose_name='Gezählt bis')),
                ],
                options={
                    'verbose_name': 'Gezählte Versuche',
                    'verbose_name_plural': 'Gezählte Versuche',
                },
            ), migrations.CreateModel(
                name='ColumnMapping',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('importer', models.CharField(max_length=40, verbose_name='Kennung der Art')),
                    ('heading', models.CharField(max_length=200, verbose_name='Überschrift')),
                    ('column', models.CharField(max_length=60, verbose_name='Spalte')),
                ],
                options={
                    'verbose_name': 'Spaltenzuordnung',
                    'verbose_name_plural': 'Spaltenzuordnungen',
                    'constraints': [models.UniqueConstraint(fields=('importer', 'heading'), name='one_column_per_heading')],
                },
            ), migrations.CreateModel(
                name='Counter',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('series', models.CharField(max_length=100, unique=True, verbose_name='Nummernkreis')),
                    ('last', models.PositiveBigIntegerField(default=0, verbose_name='Zuletzt vergeben')),
                ],
                options={
                    'verbose_name': 'Nummernkreis',
                    'verbose_name_plural': 'Nummernkreise',
                },
            ), migrations.CreateModel(
                name='Pulse',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('at', models.DateTimeField(verbose_name='Zeitpunkt')),
                ],
                options={
                    'verbose_name': 'Lebenszeichen der Hintergrundarbeit',
                    'verbose_name_plural': 'Lebenszeichen der Hintergrundarbeit',
                },
            ), migrations.CreateModel(
                name='User',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('password', models.CharField(max_length=128, verbose_name='password')),
                    ('last_login', models.DateTimeField(blank=True, null=True, verbose_name='last login')),
                    ('is_superuser', models.BooleanField(default=False, help_text='Designates that this user has all permissions without explicitly assigning them.', verbose_name='superuser status')),
                    ('username', models.CharField(error_messages={'unique': 'A user with that username already exists.'}, help_text='Required. 150 characters or fewer. Letters, digits and @/./+/-/_ only.', max_length=150, unique=True, validators=[django.contrib.auth.validators.UnicodeUsernameValidator()], verbose_name='username')),
                    ('first_name', models.CharField(blank=True, max_length=150, verbose_name='first name')),
                    ('last_name', models.CharField(blank=True, max_length=150, verbose_name='last name')),
                    ('email', models.EmailField(blank=True, max_length=254, verbose_name='email address')),
                    ('is_staff', models.BooleanField(default=False, help_text='Designates whether the user can log into this admin site.', verbose_name='staff status')),
                    ('is_active', models.BooleanField(default=True, help_text='Designates whether this user should be treated as active. Unselect this instead of deleting accounts.', verbose_name='active')),
                    ('date_joined', models.DateTimeField(default=django.utils.timezone.now, verbose_name='date joined')),
                    ('role', models.CharField(choices=[('read_only', 'Nur lesen'), ('clerk', 'Sachbearbeitung'), ('technician', 'Technik'), ('accounting', 'Buchhaltung'), ('admin', 'Administration'), ('customer', 'Kundenportal')], default='read_only', max_length=20, verbose_name='Rolle')),
                    ('all_suppliers', models.BooleanField(default=False, help_text='Auch auf später angelegte.', verbose_name='Zugriff auf alle Versorger')),
                    ('second_factor_required', models.BooleanField(default=False, help_text='Ohne den Code aus einer Authenticator-App öffnet sich dann keine Seite.', verbose_name='Zweiten Faktor verlangen')),
                    ('second_factor_since', models.DateTimeField(editable=False, null=True, verbose_name='Zweiter Faktor seit')),
                    ('groups', models.ManyToManyField(blank=True, help_text='The groups this user belongs to. A user will get all permissions granted to each of their groups.', related_name='user_set', related_query_name='user', to='auth.group', verbose_name='groups')),
                    ('user_permissions', models.ManyToManyField(blank=True, help_text='Specific permissions for this user.', related_name='user_set', related_query_name='user', to='auth.permission', verbose_name='user permissions')),
                ],
                options={
                    'verbose_name': 'Benutzer',
                    'verbose_name_plural': 'Benutzer',
                    'ordering': ['username'],
                },
                managers=[
                    ('objects', django.contrib.auth.models.UserManager()),
                ],
            ), migrations.CreateModel(
                name='AuditEntry',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('at', models.DateTimeField(auto_now_add=True, db_index=True, verbose_name='Zeitpunkt')),
                    ('actor', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='Benutzer')),
                    ('subject_type', models.ForeignKey(db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, to='contenttypes.contenttype')),
                    ('subject_id', models.BigIntegerField(null=True)),
                    ('text', models.TextField(verbose_name='Vorgang')),
                ],
                options={
                    'verbose_name': 'Protokolleintrag',
                    'verbose_name_plural': 'Protokoll',
                    'ordering': ['-pk'],
                    'indexes': [models.Index(fields=['subject_type', 'subject_id'], name='core_audite_subject_c997d9_idx')],
                },
            ), migrations.CreateModel(
                name='Document',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('owner_type', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, to='contenttypes.contenttype')),
                    ('owner_id', models.BigIntegerField()),
                    ('created_at', models.DateTimeField(auto_now_add=True, verbose_name='Angelegt am')),
                    ('created_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='Angelegt von')),
                    ('kind', models.CharField(max_length=40, verbose_name='Art')),
                    ('title', models.CharField(max_length=250, verbose_name='Titel')),
                    ('filename', models.CharField(max_length=250, verbose_name='Dateiname')),
                    ('content_type', models.CharField(max_length=100, verbose_name='Dateityp')),
                    ('file', models.FileField(max_length=250, upload_to='', verbose_name='Datei')),
                    ('size', models.PositiveBigIntegerField(verbose_name='Größe in Bytes')),
                    ('sha256', models.CharField(max_length=64, verbose_name='SHA-256')),
                    ('for_customer', models.BooleanField(default=False, verbose_name='Für den Kunden sichtbar')),
                ],
                options={
                    'verbose_name': 'Dokument',
                    'verbose_name_plural': 'Dokumente',
                    'ordering': ['-pk'],
                    'abstract': False,
                    'indexes': [models.Index(fields=['owner_type', 'owner_id'], name='core_docume_owner_t_6471b8_idx')],
                },
            ), migrations.CreateModel(
                name='Job',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('task', models.CharField(max_length=100, verbose_name='Aufgabe')),
                    ('title', models.CharField(max_length=250, verbose_name='Titel')),
                    ('arguments', models.JSONField(default=dict, verbose_name='Argumente')),
                    ('key', models.CharField(blank=True, max_length=200, null=True, unique=True, verbose_name='Schlüssel')),
                    ('priority', models.SmallIntegerField(default=0, verbose_name='Vorrang')),
                    ('state', models.CharField(choices=[('queued', 'wartet'), ('running', 'läuft'), ('done', 'fertig'), ('failed', 'fehlgeschlagen')], default='queued', max_length=10, verbose_name='Status')),
                    ('attempts', models.PositiveSmallIntegerField(default=0, verbose_name='Versuche')),
                    ('done', models.PositiveBigIntegerField(default=0, verbose_name='Erledigt')),
                    ('total', models.PositiveBigIntegerField(null=True, verbose_name='Von')),
                    ('message', models.TextField(blank=True, verbose_name='Meldung')),
                    ('result_url', models.CharField(blank=True, max_length=500, verbose_name='Ergebnis')),
                    ('created_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='Gestartet von')),
                    ('created_at', models.DateTimeField(auto_now_add=True, verbose_name='Gestartet')),
                    ('heartbeat_at', models.DateTimeField(null=True, verbose_name='Letztes Lebenszeichen')),
                    ('finished_at', models.DateTimeField(null=True, verbose_name='Beendet')),
                ],
                options={
                    'verbose_name': 'Auftrag',
                    'verbose_name_plural': 'Aufträge',
                    'ordering': ['-pk'],
                    'indexes': [models.Index(fields=['state', 'priority'], name='core_job_state_024eba_idx')],
                },
            ), migrations.CreateModel(
                name='Import',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('importer', models.CharField(max_length=40, verbose_name='Kennung der Art')),
                    ('title', models.CharField(max_length=100, verbose_name='Art')),
                    ('filename', models.CharField(max_length=200, verbose_name='Datei')),
                    ('sha256', models.CharField(db_index=True, max_length=64, verbose_name='Prüfsumme')),
                    ('token', models.UUIDField(default=uuid.uuid4, unique=True, verbose_name='Ablage')),
                    ('choices', models.JSONField(default=dict, verbose_name='Einstellungen')),
                    ('state', models.CharField(choices=[('uploaded', 'hochgeladen'), ('running', 'läuft'), ('checked', 'geprüft'), ('refused', 'abgelehnt'), ('partial', 'teilweise importiert'), ('done', 'importiert')], default='uploaded', max_length=10, verbose_name='Status')),
                    ('summary', models.CharField(blank=True, max_length=200, verbose_name='Ergebnis')),
                    ('outcome', models.JSONField(null=True, verbose_name='Einzelheiten')),
                    ('job', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='core.job')),
                    ('created_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='Von')),
                    ('created_at', models.DateTimeField(auto_now_add=True, verbose_name='Zeitpunkt')),
                ],
                options={
                    'verbose_name': 'Import',
                    'verbose_name_plural': 'Importe',
                    'ordering': ['-pk'],
                },
            ), migrations.CreateModel(
                name='Note',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('owner_type', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, to='contenttypes.contenttype')),
                    ('owner_id', models.BigIntegerField()),
                    ('created_at', models.DateTimeField(auto_now_add=True, verbose_name='Angelegt am')),
                    ('created_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='Angelegt von')),
                    ('text', models.TextField(verbose_name='Notiz')),
                ],
                options={
                    'verbose_name': 'Notiz',
                    'verbose_name_plural': 'Notizen',
                    'ordering': ['-pk'],
                    'abstract': False,
                    'indexes': [models.Index(fields=['owner_type', 'owner_id'], name='core_note_owner_t_272b2a_idx')],
                },
            ), migrations.CreateModel(
                name='PrintBatch',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('duplex', models.BooleanField(default=False, verbose_name='Beidseitig')),
                    ('letters', models.PositiveIntegerField(default=0, verbose_name='Briefe')),
                    ('document', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='core.document', verbose_name='Druckdatei')),
                    ('job', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='core.job', verbose_name='Auftrag')),
                    ('created_at', models.DateTimeField(auto_now_add=True, verbose_name='Erstellt am')),
                    ('created_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='Erstellt von')),
                ],
                options={
                    'verbose_name': 'Druckstapel',
                    'verbose_name_plural': 'Druckstapel',
                    'ordering': ['-pk'],
                },
            ), migrations.CreateModel(
                name='Message',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('key', models.CharField(max_length=200, unique=True, verbose_name='Schlüssel')),
                    ('channel', models.CharField(choices=[('email', 'E-Mail'), ('print', 'Post')], max_length=5, verbose_name='Weg')),
                    ('state', models.CharField(choices=[('waiting', 'wartet'), ('sent', 'gesendet'), ('printed', 'im Druckstapel'), ('failed', 'nicht zustellbar'), ('withdrawn', 'zurückgezogen')], default='waiting', max_length=10, verbose_name='Status')),
                    ('recipient', models.CharField(blank=True, max_length=200, verbose_name='Empfänger')),
                    ('email', models.CharField(blank=True, max_length=254, verbose_name='E-Mail-Adresse')),
                    ('subject', models.CharField(max_length=250, verbose_name='Betreff')),
                    ('body', models.TextField(blank=True, verbose_name='Text')),
                    ('confidential', models.BooleanField(default=False, verbose_name='Enthält einen Zugangslink')),
                    ('document', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='messages', to='core.document', verbose_name='Dokument')),
                    ('data_file', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='core.document', verbose_name='Datensatz')),
                    ('batch', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='messages', to='core.printbatch', verbose_name='Druckstapel')),
                    ('attempts', models.PositiveIntegerField(default=0, verbose_name='Versuche')),
                    ('error', models.TextField(blank=True, verbose_name='Letzter Fehler')),
                    ('created_at', models.DateTimeField(auto_now_add=True, verbose_name='Angelegt am')),
                    ('next_attempt_at', models.DateTimeField(null=True, verbose_name='Nächster Versuch')),
                    ('sent_at', models.DateTimeField(null=True, verbose_name='Ausgegangen am')),
                ],
                options={
                    'verbose_name': 'Nachricht',
                    'verbose_name_plural': 'Postausgang',
                    'ordering': ['-pk'],
                    'indexes': [models.Index(fields=['state', 'channel', 'next_attempt_at'], name='core_messag_state_920723_idx')],
                },
            )],
        ),
    ]
