import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('contenttypes', '0002_remove_content_type_name'),
        ('core', '0001_initial'),
        ('networks', '0001_initial'),
    ]

    operations = [
        migrations.AddField(
            model_name='message',
            name='supplier',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='networks.supplier', verbose_name='Versorger'),
        ),
        migrations.AddField(
            model_name='note',
            name='created_by',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='Angelegt von'),
        ),
        migrations.AddField(
            model_name='note',
            name='owner_type',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, to='contenttypes.contenttype'),
        ),
        migrations.AddField(
            model_name='printbatch',
            name='created_by',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='Erstellt von'),
        ),
        migrations.AddField(
            model_name='printbatch',
            name='document',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='core.document', verbose_name='Druckdatei'),
        ),
        migrations.AddField(
            model_name='printbatch',
            name='job',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='core.job', verbose_name='Auftrag'),
        ),
        migrations.AddField(
            model_name='printbatch',
            name='supplier',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='networks.supplier', verbose_name='Versorger'),
        ),
        migrations.AddField(
            model_name='message',
            name='batch',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='messages', to='core.printbatch', verbose_name='Druckstapel'),
        ),
        migrations.AddIndex(
            model_name='auditentry',
            index=models.Index(fields=['subject_type', 'subject_id'], name='core_audite_subject_c997d9_idx'),
        ),
        migrations.AddIndex(
            model_name='document',
            index=models.Index(fields=['owner_type', 'owner_id'], name='core_docume_owner_t_6471b8_idx'),
        ),
        migrations.AddIndex(
            model_name='job',
            index=models.Index(fields=['state', 'priority'], name='core_job_state_024eba_idx'),
        ),
        migrations.AddIndex(
            model_name='note',
            index=models.Index(fields=['owner_type', 'owner_id'], name='core_note_owner_t_272b2a_idx'),
        ),
        migrations.AddIndex(
            model_name='message',
            index=models.Index(fields=['state', 'channel', 'next_attempt_at'], name='core_messag_state_920723_idx'),
        ),
        migrations.AddConstraint(
            model_name='message',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('channel', 'email'), models.Q(('email', ''), _negated=True)), models.Q(('channel', 'print'), ('document__isnull', False), ('supplier__isnull', False)), _connector='OR'), name='message_can_be_delivered'),
        ),
    ]
