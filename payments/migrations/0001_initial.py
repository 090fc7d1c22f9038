import core.fields
import django.core.validators
import django.db.models.deletion
import simple_history.models
from decimal import Decimal
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('billing', '0001_initial'),
        ('contracts', '0001_initial'),
        ('core', '0001_initial'),
        ('networks', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='DatevExport',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('first_day', models.DateField(verbose_name='Vom')),
                ('last_day', models.DateField(verbose_name='Bis')),
                ('last_entry', models.BigIntegerField(verbose_name='Bis Buchung')),
                ('last_receipt', models.BigIntegerField(verbose_name='Bis Abschlagseingang')),
                ('created_at', models.DateTimeField(auto_now_add=True, verbose_name='Erstellt am')),
                ('count', models.PositiveIntegerField(default=0, verbose_name='Buchungssätze')),
                ('turnover', core.fields.MoneyField(default=0, verbose_name='Umsatz')),
                ('created_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='Erstellt von')),
                ('document', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='core.document', verbose_name='Datei')),
                ('supplier', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='networks.supplier', verbose_name='Versorger')),
            ],
            options={
                'verbose_name': 'DATEV-Export',
                'verbose_name_plural': 'DATEV-Exporte',
            },
        ),
        migrations.CreateModel(
            name='DatevSettings',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('consultant', models.PositiveIntegerField(validators=[django.core.validators.MinValueValidator(1001), django.core.validators.MaxValueValidator(9999999)], verbose_name='Beraternummer')),
                ('client', models.PositiveIntegerField(validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(99999)], verbose_name='Mandantennummer')),
                ('chart_name', models.CharField(choices=[('03', 'SKR 03'), ('04', 'SKR 04')], default='03', max_length=2, verbose_name='Kontenrahmen')),
                ('account_length', models.PositiveSmallIntegerField(default=4, validators=[django.core.validators.MinValueValidator(4), django.core.validators.MaxValueValidator(8)], verbose_name='Sachkontenlänge')),
                ('first_month', models.PositiveSmallIntegerField(choices=[(1, 'Januar'), (2, 'Februar'), (3, 'März'), (4, 'April'), (5, 'Mai'), (6, 'Juni'), (7, 'Juli'), (8, 'August'), (9, 'September'), (10, 'Oktober'), (11, 'November'), (12, 'Dezember')], default=1, verbose_name='Wirtschaftsjahr beginnt im')),
                ('accounts', models.JSONField(blank=True, default=dict, verbose_name='Abweichende Konten')),
                ('supplier', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='networks.supplier', verbose_name='Versorger')),
            ],
            options={
                'verbose_name': 'DATEV-Einstellungen',
                'verbose_name_plural': 'DATEV-Einstellungen',
            },
        ),
        migrations.CreateModel(
            name='DunningRules',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('grace_days', models.PositiveSmallIntegerField(default=7, validators=[django.core.validators.MaxValueValidator(365)], verbose_name='Erinnern, Tage nach Fälligkeit')),
                ('payment_days', models.PositiveSmallIntegerField(default=14, validators=[django.core.validators.MinValueValidator(5), django.core.validators.MaxValueValidator(90)], verbose_name='Zahlungsfrist je Schreiben in Tagen')),
                ('minimum', core.fields.MoneyField(default=Decimal('5.00'), validators=[django.core.validators.MinValueValidator(Decimal('0.00'))], verbose_name='Mahnen ab (€)')),
                ('charges_from', models.PositiveSmallIntegerField(choices=[(1, 'Zahlungserinnerung'), (2, 'Mahnung'), (3, 'Sperrandrohung')], default=2, verbose_name='Kosten und Zinsen ab')),
                ('consumer_fee', core.fields.MoneyField(default=Decimal('1.50'), help_text='Entfällt, wenn das Schreiben per E-Mail geht.', validators=[django.core.validators.MinValueValidator(Decimal('0.00')), django.core.validators.MaxValueValidator(Decimal('5'), 'Verbrauchern dürfen nur Druck und Porto berechnet werden, bis 5 €.')], verbose_name='Druck und Porto für Privatkunden (€)')),
                ('business_fee', core.fields.MoneyField(default=Decimal('5.00'), help_text='Entfallen neben der Verzugspauschale, die auf sie anzurechnen ist.', validators=[django.core.validators.MinValueValidator(Decimal('0.00'))], verbose_name='Mahnkosten für andere Kunden (€)')),
                ('flat_fee', models.BooleanField(default=True, verbose_name='Verzugspauschale von 40 € je Forderung, außer bei Privatkunden')),
                ('interest', models.BooleanField(default=True, verbose_name='Verzugszinsen berechnen')),
                ('suspension_minimum', core.fields.MoneyField(default=Decimal('100.00'), help_text='Rückstand ohne Kosten und Zinsen.', validators=[django.core.validators.MinValueValidator(Decimal('0.00'))], verbose_name='Sperre androhen ab (€)')),
                ('suspension_cost', core.fields.MoneyField(default=Decimal('0.00'), validators=[django.core.validators.MinValueValidator(Decimal('0.00'))], verbose_name='Kosten der Sperre (€)')),
                ('reconnection_cost', core.fields.MoneyField(default=Decimal('0.00'), validators=[django.core.validators.MinValueValidator(Decimal('0.00'))], verbose_name='Kosten der Wiederaufnahme (€)')),
                ('supplier', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='networks.supplier', verbose_name='Versorger')),
            ],
            options={
                'verbose_name': 'Mahnregeln',
                'verbose_name_plural': 'Mahnregeln',
            },
        ),
        migrations.CreateModel(
            name='DunningRun',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('day', models.DateField(verbose_name='Vorgeschlagen am')),
                ('approved_on', models.DateField(blank=True, null=True, verbose_name='Freigegeben am')),
                ('approved_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='Freigegeben von')),
                ('supplier', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='networks.supplier', verbose_name='Versorger')),
            ],
            options={
                'verbose_name': 'Mahnlauf',
                'verbose_name_plural': 'Mahnläufe',
            },
        ),
        migrations.CreateModel(
            name='DunningNotice',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('level', models.PositiveSmallIntegerField(choices=[(1, 'Zahlungserinnerung'), (2, 'Mahnung'), (3, 'Sperrandrohung')], verbose_name='Schreiben')),
                ('state', models.CharField(choices=[('proposed', 'Vorgeschlagen'), ('left_out', 'Ausgenommen'), ('sent', 'Versandt'), ('obsolete', 'Erledigt')], default='proposed', max_length=8, verbose_name='Stand')),
                ('arrears', core.fields.MoneyField(verbose_name='Rückstand')),
                ('fees', core.fields.MoneyField(verbose_name='Neue Kosten')),
                ('interest', core.fields.MoneyField(verbose_name='Neue Zinsen')),
                ('remark', models.CharField(blank=True, max_length=200, verbose_name='Hinweis')),
                ('sent_on', models.DateField(blank=True, null=True, verbose_name='Versandt am')),
                ('deadline', models.DateField(blank=True, null=True, verbose_name='Frist')),
                ('suspension_from', models.DateField(blank=True, db_index=True, null=True, verbose_name='Sperre frühestens am')),
                ('claims', models.ManyToManyField(related_name='dunning_notices', to='billing.entry', verbose_name='Forderungen')),
                ('contract', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='dunning_notices', to='contracts.contract', verbose_name='Vertrag')),
                ('letter', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='core.document', verbose_name='Schreiben (PDF)')),
                ('run', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='notices', to='payments.dunningrun', verbose_name='Mahnlauf')),
            ],
            options={
                'verbose_name': 'Mahnschreiben',
                'verbose_name_plural': 'Mahnschreiben',
            },
        ),
        migrations.CreateModel(
            name='HistoricalDatevSettings',
            fields=[
                ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                ('consultant', models.PositiveIntegerField(validators=[django.core.validators.MinValueValidator(1001), django.core.validators.MaxValueValidator(9999999)], verbose_name='Beraternummer')),
                ('client', models.PositiveIntegerField(validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(99999)], verbose_name='Mandantennummer')),
                ('chart_name', models.CharField(choices=[('03', 'SKR 03'), ('04', 'SKR 04')], default='03', max_length=2, verbose_name='Kontenrahmen')),
                ('account_length', models.PositiveSmallIntegerField(default=4, validators=[django.core.validators.MinValueValidator(4), django.core.validators.MaxValueValidator(8)], verbose_name='Sachkontenlänge')),
                ('first_month', models.PositiveSmallIntegerField(choices=[(1, 'Januar'), (2, 'Februar'), (3, 'März'), (4, 'April'), (5, 'Mai'), (6, 'Juni'), (7, 'Juli'), (8, 'August'), (9, 'September'), (10, 'Oktober'), (11, 'November'), (12, 'Dezember')], default=1, verbose_name='Wirtschaftsjahr beginnt im')),
                ('accounts', models.JSONField(blank=True, default=dict, verbose_name='Abweichende Konten')),
                ('history_id', models.AutoField(primary_key=True, serialize=False)),
                ('history_date', models.DateTimeField(db_index=True)),
                ('history_change_reason', models.CharField(max_length=100, null=True)),
                ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
                ('history_user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('supplier', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='networks.supplier', verbose_name='Versorger')),
            ],
            options={
                'verbose_name': 'historical DATEV-Einstellungen',
                'verbose_name_plural': 'historical DATEV-Einstellungen',
                'ordering': ('-history_date', '-history_id'),
                'get_latest_by': ('history_date', 'history_id'),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name='HistoricalDunningRules',
            fields=[
                ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                ('grace_days', models.PositiveSmallIntegerField(default=7, validators=[django.core.validators.MaxValueValidator(365)], verbose_name='Erinnern, Tage nach Fälligkeit')),
                ('payment_days', models.PositiveSmallIntegerField(default=14, validators=[django.core.validators.MinValueValidator(5), django.core.validators.MaxValueValidator(90)], verbose_name='Zahlungsfrist je Schreiben in Tagen')),
                ('minimum', core.fields.MoneyField(default=Decimal('5.00'), validators=[django.core.validators.MinValueValidator(Decimal('0.00'))], verbose_name='Mahnen ab (€)')),
                ('charges_from', models.PositiveSmallIntegerField(choices=[(1, 'Zahlungserinnerung'), (2, 'Mahnung'), (3, 'Sperrandrohung')], default=2, verbose_name='Kosten und Zinsen ab')),
                ('consumer_fee', core.fields.MoneyField(default=Decimal('1.50'), help_text='Entfällt, wenn das Schreiben per E-Mail geht.', validators=[django.core.validators.MinValueValidator(Decimal('0.00')), django.core.validators.MaxValueValidator(Decimal('5'), 'Verbrauchern dürfen nur Druck und Porto berechnet werden, bis 5 €.')], verbose_name='Druck und Porto für Privatkunden (€)')),
                ('business_fee', core.fields.MoneyField(default=Decimal('5.00'), help_text='Entfallen neben der Verzugspauschale, die auf sie anzurechnen ist.', validators=[django.core.validators.MinValueValidator(Decimal('0.00'))], verbose_name='Mahnkosten für andere Kunden (€)')),
                ('flat_fee', models.BooleanField(default=True, verbose_name='Verzugspauschale von 40 € je Forderung, außer bei Privatkunden')),
                ('interest', models.BooleanField(default=True, verbose_name='Verzugszinsen berechnen')),
                ('suspension_minimum', core.fields.MoneyField(default=Decimal('100.00'), help_text='Rückstand ohne Kosten und Zinsen.', validators=[django.core.validators.MinValueValidator(Decimal('0.00'))], verbose_name='Sperre androhen ab (€)')),
                ('suspension_cost', core.fields.MoneyField(default=Decimal('0.00'), validators=[django.core.validators.MinValueValidator(Decimal('0.00'))], verbose_name='Kosten der Sperre (€)')),
                ('reconnection_cost', core.fields.MoneyField(default=Decimal('0.00'), validators=[django.core.validators.MinValueValidator(Decimal('0.00'))], verbose_name='Kosten der Wiederaufnahme (€)')),
                ('history_id', models.AutoField(primary_key=True, serialize=False)),
                ('history_date', models.DateTimeField(db_index=True)),
                ('history_change_reason', models.CharField(max_length=100, null=True)),
                ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
                ('history_user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('supplier', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='networks.supplier', verbose_name='Versorger')),
            ],
            options={
                'verbose_name': 'historical Mahnregeln',
                'verbose_name_plural': 'historical Mahnregeln',
                'ordering': ('-history_date', '-history_id'),
                'get_latest_by': ('history_date', 'history_id'),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name='Hold',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('dispute', 'Einwand'), ('payment_plan', 'Ratenplan')], max_length=12, verbose_name='Art')),
                ('reason', models.CharField(blank=True, max_length=500, verbose_name='Grund')),
                ('start', models.DateField(verbose_name='Seit')),
                ('until', models.DateField(blank=True, null=True, verbose_name='Bis')),
                ('lifted_on', models.DateField(blank=True, null=True, verbose_name='Aufgehoben am')),
                ('total', core.fields.MoneyField(verbose_name='Betrag')),
                ('rate', core.fields.MoneyField(blank=True, null=True, verbose_name='Monatsrate')),
                ('first_due', models.DateField(blank=True, null=True, verbose_name='Erste Rate am')),
                ('claims', models.ManyToManyField(related_name='holds', to='billing.entry', verbose_name='Forderungen')),
                ('contract', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='holds', to='contracts.contract', verbose_name='Vertrag')),
            ],
            options={
                'verbose_name': 'Mahnsperre',
                'verbose_name_plural': 'Mahnsperren',
            },
        ),
        migrations.CreateModel(
            name='Suspension',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('ground', models.CharField(choices=[('arrears', 'Zahlungsrückstand'), ('danger', 'Gefahr für Personen oder Anlagen'), ('unmetered', 'Entnahme unter Umgehung der Messung'), ('interference', 'Störung anderer Kunden oder des Netzes')], max_length=12, verbose_name='Grund')),
                ('assessment', models.TextField(verbose_name='Prüfung')),
                ('ordered_on', models.DateField(verbose_name='Angeordnet am')),
                ('suspended_on', models.DateField(blank=True, null=True, verbose_name='Gesperrt am')),
                ('ended_on', models.DateField(blank=True, null=True, verbose_name='Beendet am')),
                ('end_note', models.CharField(blank=True, max_length=500, verbose_name='Vermerk zum Ende')),
                ('contract', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='suspensions', to='contracts.contract', verbose_name='Vertrag')),
                ('costs', models.ManyToManyField(blank=True, related_name='suspensions', to='billing.entry', verbose_name='Kosten')),
                ('ordered_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='Geprüft von')),
                ('warning', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='suspensions', to='payments.dunningnotice', verbose_name='Androhung')),
            ],
            options={
                'verbose_name': 'Versorgungssperre',
                'verbose_name_plural': 'Versorgungssperren',
            },
        ),
        migrations.CreateModel(
            name='UnbilledReport',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('day', models.DateField(verbose_name='Stichtag')),
                ('created_at', models.DateTimeField(auto_now_add=True, verbose_name='Berechnet am')),
                ('supplier', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='networks.supplier', verbose_name='Versorger')),
            ],
            options={
                'verbose_name': 'Verbrauchsabgrenzung',
                'verbose_name_plural': 'Verbrauchsabgrenzungen',
            },
        ),
        migrations.CreateModel(
            name='UnbilledLine',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('contracts', models.PositiveIntegerField(default=0, verbose_name='Verträge')),
                ('incomplete', models.PositiveIntegerField(default=0, verbose_name='Davon nicht bewertbar')),
                ('kwh', models.BigIntegerField(default=0, verbose_name='kWh')),
                ('estimated_kwh', models.BigIntegerField(default=0, verbose_name='Davon hochgerechnet')),
                ('net', core.fields.MoneyField(default=0, verbose_name='Wert, netto')),
                ('advances', core.fields.MoneyField(default=0, verbose_name='Erhaltene Abschläge, brutto')),
                ('network', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='networks.network', verbose_name='Netz')),
                ('report', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='lines', to='payments.unbilledreport', verbose_name='Abgrenzung')),
            ],
            options={
                'verbose_name': 'Abgrenzung eines Netzes',
                'verbose_name_plural': 'Abgrenzungen der Netze',
            },
        ),
        migrations.AddConstraint(
            model_name='dunningrun',
            constraint=models.UniqueConstraint(condition=models.Q(('approved_on__isnull', True)), fields=('supplier',), name='one_proposal'),
        ),
        migrations.AddConstraint(
            model_name='dunningnotice',
            constraint=models.UniqueConstraint(fields=('run', 'contract'), name='one_notice_per_run'),
        ),
        migrations.AddConstraint(
            model_name='hold',
            constraint=models.CheckConstraint(condition=models.Q(('kind', 'dispute'), models.Q(('first_due__isnull', False), ('rate__gt', 0), ('rate__isnull', False)), _connector='OR'), name='payment_plan_has_rates'),
        ),
        migrations.AddConstraint(
            model_name='suspension',
            constraint=models.UniqueConstraint(condition=models.Q(('ended_on__isnull', True)), fields=('contract',), name='one_suspension'),
        ),
        migrations.AddConstraint(
            model_name='suspension',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('ground', 'arrears'), _negated=True), ('warning__isnull', False), _connector='OR'), name='arrears_need_warning'),
        ),
        migrations.AddConstraint(
            model_name='suspension',
            constraint=models.CheckConstraint(condition=models.Q(('ended_on__gte', models.F('suspended_on'))), name='suspension_ends_after_start'),
        ),
    ]
