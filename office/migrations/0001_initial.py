import core.migration_operations
import django.db.models.deletion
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
                name='ApiToken',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('name', models.CharField(help_text='Welches Programm ihn benutzt.', max_length=100, verbose_name='Name')),
                    ('hint', models.CharField(max_length=12, verbose_name='Beginnt mit')),
                    ('scopes', models.JSONField(default=list, verbose_name='Berechtigungen')),
                    ('expires_on', models.DateField(blank=True, null=True, verbose_name='Gültig bis')),
                    ('last_used_on', models.DateField(blank=True, null=True, verbose_name='Zuletzt benutzt am')),
                    ('revoked_at', models.DateTimeField(blank=True, null=True, verbose_name='Gesperrt am')),
                    ('created_at', models.DateTimeField(auto_now_add=True, verbose_name='Angelegt am')),
                    ('created_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='Angelegt von')),
                    ('digest', models.CharField(max_length=64, unique=True, verbose_name='Prüfsumme')),
                    ('suppliers', models.ManyToManyField(related_name='+', to='networks.supplier', verbose_name='Versorger')),
                ],
                options={
                    'verbose_name': 'API-Schlüssel',
                    'verbose_name_plural': 'API-Schlüssel',
                    'ordering': ['-pk'],
                },
            ), migrations.CreateModel(
                name='SkippedStep',
                fields=[
                    ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                    ('key', models.SlugField(unique=True, verbose_name='Schritt')),
                ],
                options={
                    'verbose_name': 'Übersprungener Einrichtungsschritt',
                    'verbose_name_plural': 'Übersprungene Einrichtungsschritte',
                },
            )],
        ),
    ]
