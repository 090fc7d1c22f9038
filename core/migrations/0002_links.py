import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('core', '0001_initial'),
        ('networks', '0001_initial'),
    ]

    operations = [
        migrations.AddField(
            model_name='printbatch',
            name='supplier',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='networks.supplier', verbose_name='Versorger'),
        ),
        migrations.AddField(
            model_name='message',
            name='supplier',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='networks.supplier', verbose_name='Versorger'),
        ),
        migrations.AddConstraint(
            model_name='message',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('channel', 'email'), models.Q(('email', ''), _negated=True)), models.Q(('channel', 'print'), ('document__isnull', False), ('supplier__isnull', False)), _connector='OR'), name='message_can_be_delivered'),
        ),
    ]
