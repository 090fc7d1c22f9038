import core.fields
import django.db.models.deletion
import django.db.models.expressions
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('billing', '0001_initial'),
        ('contracts', '0001_initial'),
        ('core', '0001_initial'),
        ('networks', '0001_initial'),
        ('tariffs', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name='adjustment',
            name='ordered_by',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='Beauftragt von'),
        ),
        migrations.AddField(
            model_name='adjustment',
            name='tariff',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='tariffs.tariff', verbose_name='Tarif'),
        ),
        migrations.AddField(
            model_name='averageuse',
            name='network',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='average_uses', to='networks.network', verbose_name='Netz'),
        ),
        migrations.AddField(
            model_name='billingrun',
            name='contract',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='contracts.contract', verbose_name='Vertrag'),
        ),
        migrations.AddField(
            model_name='billingrun',
            name='created_by',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='Begonnen von'),
        ),
        migrations.AddField(
            model_name='billingrun',
            name='job',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='core.job', verbose_name='Letzter Auftrag'),
        ),
        migrations.AddField(
            model_name='billingrun',
            name='network',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='networks.network', verbose_name='Netz'),
        ),
        migrations.AddField(
            model_name='billingrun',
            name='supplier',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='networks.supplier', verbose_name='Versorger'),
        ),
        migrations.CreateModel(
            name='OpenItem',
            fields=[
                ('entry', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, primary_key=True, related_name='open_item', serialize=False, to='billing.entry', verbose_name='Buchung')),
                ('kind', models.CharField(choices=[('invoice', 'Rechnung'), ('instalment', 'Abschlag'), ('prepayment', 'Vorauszahlung'), ('closing', 'Abschlag abgerechnet'), ('payment', 'Zahlung'), ('refund', 'Erstattung'), ('fee', 'Kosten'), ('bank_fee', 'Bankentgelt'), ('interest', 'Verzugszinsen'), ('penalty', 'Vertragsstrafe'), ('write_off', 'Ausbuchung'), ('opening', 'Saldovortrag'), ('deposit', 'Sicherheit'), ('deposit_release', 'Freigabe der Sicherheit'), ('deposit_interest', 'Zinsen auf die Sicherheit')], max_length=16, verbose_name='Art')),
                ('due_date', models.DateField(verbose_name='Fällig am')),
                ('amount', core.fields.MoneyField(verbose_name='Offen')),
                ('since', models.DateField(verbose_name='Zuletzt bewegt am')),
                ('to_refund', models.BooleanField(default=False, verbose_name='Zur Erstattung vorgemerkt')),
            ],
            options={
                'verbose_name': 'Offener Posten',
                'verbose_name_plural': 'Offene Posten',
            },
        ),
        migrations.AddField(
            model_name='entry',
            name='booked_by',
            field=models.ForeignKey(blank=True, db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='Gebucht von'),
        ),
        migrations.AddField(
            model_name='entry',
            name='contract',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='entries', to='contracts.contract', verbose_name='Vertrag'),
        ),
        migrations.AddField(
            model_name='entry',
            name='parent',
            field=models.ForeignKey(blank=True, db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='children', to='billing.entry', verbose_name='Gehört zu'),
        ),
        migrations.AddField(
            model_name='entry',
            name='reverses',
            field=models.OneToOneField(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='reversal', to='billing.entry', verbose_name='Storniert'),
        ),
        migrations.AddField(
            model_name='entry',
            name='supplier',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='networks.supplier', verbose_name='Versorger'),
        ),
        migrations.AddField(
            model_name='deducted',
            name='entry',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='deducted', to='billing.entry', verbose_name='Buchung'),
        ),
        migrations.AddField(
            model_name='allocation',
            name='claim',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='paid_by', to='billing.entry', verbose_name='Forderung'),
        ),
        migrations.AddField(
            model_name='allocation',
            name='credit',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='pays', to='billing.entry', verbose_name='Gutschrift'),
        ),
        migrations.CreateModel(
            name='FileFailure',
            fields=[
                ('invoice', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, primary_key=True, related_name='file_failure', serialize=False, to='billing.invoice', verbose_name='Rechnung')),
                ('message', models.TextField(verbose_name='Ursache')),
                ('at', models.DateTimeField(auto_now=True, verbose_name='Letzter Versuch')),
            ],
            options={
                'verbose_name': 'Fehlende Rechnungsdatei',
                'verbose_name_plural': 'Fehlende Rechnungsdateien',
                'ordering': ['invoice_id'],
            },
        ),
        migrations.CreateModel(
            name='InvoiceFile',
            fields=[
                ('invoice', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, primary_key=True, related_name='file', serialize=False, to='billing.invoice', verbose_name='Rechnung')),
                ('format', models.CharField(choices=[('pdf', 'PDF'), ('zugferd', 'ZUGFeRD'), ('xrechnung', 'XRechnung')], max_length=10, verbose_name='Format')),
            ],
            options={
                'verbose_name': 'Rechnungsdatei',
                'verbose_name_plural': 'Rechnungsdateien',
            },
        ),
        migrations.AddField(
            model_name='invoice',
            name='cancels',
            field=models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='cancellation', to='billing.invoice', verbose_name='Storniert'),
        ),
        migrations.AddField(
            model_name='invoice',
            name='contract',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='invoices', to='contracts.contract', verbose_name='Vertrag'),
        ),
        migrations.AddField(
            model_name='invoice',
            name='issued_by',
            field=models.ForeignKey(db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='Ausgestellt von'),
        ),
        migrations.AddField(
            model_name='invoice',
            name='replaces',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='replacements', to='billing.invoice', verbose_name='Ersetzt'),
        ),
        migrations.AddField(
            model_name='invoice',
            name='run',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='invoices', to='billing.billingrun', verbose_name='Abrechnungslauf'),
        ),
        migrations.AddField(
            model_name='invoice',
            name='supplier',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='invoices', to='networks.supplier', verbose_name='Versorger'),
        ),
        migrations.AddField(
            model_name='entry',
            name='invoice',
            field=models.ForeignKey(blank=True, db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='entries', to='billing.invoice', verbose_name='Rechnung'),
        ),
        migrations.AddField(
            model_name='historicalaverageuse',
            name='history_user',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name='historicalaverageuse',
            name='network',
            field=models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='networks.network', verbose_name='Netz'),
        ),
        migrations.AddField(
            model_name='historicalinstalmentrules',
            name='history_user',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name='historicalinstalmentrules',
            name='supplier',
            field=models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='networks.supplier', verbose_name='Versorger'),
        ),
        migrations.AddField(
            model_name='historicaloneoffline',
            name='contract',
            field=models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='contracts.contract', verbose_name='Vertrag'),
        ),
        migrations.AddField(
            model_name='historicaloneoffline',
            name='history_user',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name='historicaloneoffline',
            name='invoice',
            field=models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='billing.invoice', verbose_name='Berechnet mit'),
        ),
        migrations.AddField(
            model_name='instalmentrules',
            name='supplier',
            field=models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='networks.supplier', verbose_name='Versorger'),
        ),
        migrations.AddField(
            model_name='invoicevat',
            name='invoice',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='vat_sums', to='billing.invoice', verbose_name='Rechnung'),
        ),
        migrations.AddField(
            model_name='oneoffline',
            name='contract',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='one_off_lines', to='contracts.contract', verbose_name='Vertrag'),
        ),
        migrations.AddField(
            model_name='oneoffline',
            name='invoice',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='one_off_lines', to='billing.invoice', verbose_name='Berechnet mit'),
        ),
        migrations.AddField(
            model_name='outcome',
            name='contract',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='contracts.contract', verbose_name='Vertrag'),
        ),
        migrations.AddField(
            model_name='outcome',
            name='run',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='outcomes', to='billing.billingrun', verbose_name='Lauf'),
        ),
        migrations.CreateModel(
            name='PlanFailure',
            fields=[
                ('plan', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='billing.plan', verbose_name='Abschlagsplan')),
                ('message', models.TextField(verbose_name='Ursache')),
            ],
            options={
                'verbose_name': 'Nicht zugestellter Abschlagsplan',
                'verbose_name_plural': 'Nicht zugestellte Abschlagspläne',
                'ordering': ['plan_id'],
            },
        ),
        migrations.AddField(
            model_name='plan',
            name='adjustment',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='plans', to='billing.adjustment', verbose_name='Anpassung'),
        ),
        migrations.AddField(
            model_name='plan',
            name='contract',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='plans', to='contracts.contract', verbose_name='Vertrag'),
        ),
        migrations.AddField(
            model_name='plan',
            name='invoice',
            field=models.OneToOneField(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='billing.invoice', verbose_name='Rechnung'),
        ),
        migrations.AddField(
            model_name='plan',
            name='letter',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='core.document', verbose_name='Schreiben'),
        ),
        migrations.AddField(
            model_name='receipt',
            name='contract',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='contracts.contract', verbose_name='Vertrag'),
        ),
        migrations.AddField(
            model_name='receipt',
            name='instalment',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='receipts', to='billing.entry', verbose_name='Abschlag'),
        ),
        migrations.AddField(
            model_name='runwarning',
            name='network',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='networks.network', verbose_name='Netz'),
        ),
        migrations.AddField(
            model_name='runwarning',
            name='run',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='warnings', to='billing.billingrun', verbose_name='Lauf'),
        ),
        migrations.AddField(
            model_name='invoice',
            name='shared',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='billing.sharedcontent', verbose_name='Gemeinsamer Inhalt'),
        ),
        migrations.AddConstraint(
            model_name='adjustment',
            constraint=models.UniqueConstraint(fields=('tariff', 'ordered_on', 'percent'), name='adjusted_once'),
        ),
        migrations.AddConstraint(
            model_name='averageuse',
            constraint=models.UniqueConstraint(fields=('network', 'building_type'), name='one_average_use'),
        ),
        migrations.AddConstraint(
            model_name='averageuse',
            constraint=models.CheckConstraint(condition=models.Q(('kwh_per_m2', None), ('yearly_kwh', None), _negated=True), name='average_use_has_figure', violation_error_message='Bitte tragen Sie mindestens einen Verbrauch ein.'),
        ),
        migrations.AddField(
            model_name='openitem',
            name='contract',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='open_items', to='contracts.contract', verbose_name='Vertrag'),
        ),
        migrations.AddField(
            model_name='openitem',
            name='supplier',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='networks.supplier', verbose_name='Versorger'),
        ),
        migrations.AddConstraint(
            model_name='allocation',
            constraint=models.CheckConstraint(condition=models.Q(('amount', 0), _negated=True), name='allocation_has_amount'),
        ),
        migrations.AddField(
            model_name='invoicefile',
            name='pdf',
            field=models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='core.document', verbose_name='PDF'),
        ),
        migrations.AddField(
            model_name='invoicefile',
            name='xml',
            field=models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='core.document', verbose_name='XRechnung'),
        ),
        migrations.AddIndex(
            model_name='entry',
            index=models.Index(fields=['supplier', 'date'], name='entry_by_day'),
        ),
        migrations.AddIndex(
            model_name='entry',
            index=models.Index(condition=models.Q(('invoice__isnull', False)), fields=['invoice'], name='entry_by_invoice'),
        ),
        migrations.AddIndex(
            model_name='entry',
            index=models.Index(condition=models.Q(('parent__isnull', False)), fields=['parent'], name='entry_by_parent'),
        ),
        migrations.AddConstraint(
            model_name='entry',
            constraint=models.UniqueConstraint(condition=models.Q(('key__isnull', False)), fields=('key',), name='entry_booked_once'),
        ),
        migrations.AddConstraint(
            model_name='entry',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('amount', 0), _negated=True), ('kind', 'invoice'), _connector='OR'), name='entry_has_amount'),
        ),
        migrations.AddConstraint(
            model_name='entry',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('kind__in', ['instalment', 'prepayment']), _negated=True), models.Q(('service_day__isnull', False), ('vat_rate__isnull', False)), _connector='OR'), name='entry_advance_has_rate_and_day'),
        ),
        migrations.AddConstraint(
            model_name='invoicevat',
            constraint=models.UniqueConstraint(fields=('invoice', 'rate'), name='one_sum_per_rate'),
        ),
        migrations.AddConstraint(
            model_name='oneoffline',
            constraint=models.CheckConstraint(condition=models.Q(('quantity__gt', 0), ('vat_rate__gte', 0), models.Q(('price', 0), _negated=True)), name='one_off_has_an_amount', violation_error_message='Die Menge muss größer als null und der Preis darf nicht null sein. Eine Gutschrift hat einen negativen Preis.'),
        ),
        migrations.AddIndex(
            model_name='outcome',
            index=models.Index(condition=models.Q(('unresolved', True)), fields=['contract'], name='outcome_unresolved'),
        ),
        migrations.AddConstraint(
            model_name='outcome',
            constraint=models.UniqueConstraint(fields=('run', 'contract'), name='one_outcome'),
        ),
        migrations.AddConstraint(
            model_name='plan',
            constraint=models.CheckConstraint(condition=models.Q(('amount__gte', 0), ('day__range', (1, 31)), ('per_year__range', (1, 12)), ('start_month__range', (1, 12))), name='plan_is_possible'),
        ),
        migrations.AddConstraint(
            model_name='plan',
            constraint=models.UniqueConstraint(fields=('adjustment', 'contract'), name='plan_adjusted_once'),
        ),
        migrations.AddConstraint(
            model_name='runwarning',
            constraint=models.UniqueConstraint(fields=('run', 'network', 'text'), name='one_run_warning'),
        ),
        migrations.AddIndex(
            model_name='invoice',
            index=models.Index(fields=['contract', 'last_day'], name='invoice_contract_days'),
        ),
        migrations.AddIndex(
            model_name='invoice',
            index=models.Index(fields=['supplier', 'date'], name='invoice_supplier_date'),
        ),
        migrations.AddConstraint(
            model_name='invoice',
            constraint=models.UniqueConstraint(condition=models.Q(('number__isnull', True)), fields=('contract', 'first_day'), name='one_draft_per_period'),
        ),
        migrations.AddConstraint(
            model_name='invoice',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('first_day__isnull', True), ('last_day__isnull', True), models.Q(('kind__in', ('periodic', 'final')), _negated=True)), models.Q(('first_day__isnull', False), ('first_day__lte', models.F('last_day')), ('last_day__isnull', False), models.Q(('kind', 'one_off'), _negated=True)), _connector='OR'), name='invoice_days_fit_kind'),
        ),
        migrations.AddConstraint(
            model_name='invoice',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('cancels__isnull', False), ('kind', 'cancellation'), ('number__isnull', False)), models.Q(('cancels__isnull', True), models.Q(('kind', 'cancellation'), _negated=True)), _connector='OR'), name='cancellation_names_original'),
        ),
        migrations.AddConstraint(
            model_name='invoice',
            constraint=models.CheckConstraint(condition=models.Q(('balance', django.db.models.expressions.CombinedExpression(models.F('gross'), '-', models.F('paid'))), ('gross', django.db.models.expressions.CombinedExpression(models.F('net'), '+', models.F('vat')))), name='invoice_adds_up'),
        ),
        migrations.AddIndex(
            model_name='openitem',
            index=models.Index(fields=['due_date', 'entry'], name='open_item_by_due_date'),
        ),
        migrations.AddIndex(
            model_name='openitem',
            index=models.Index(condition=models.Q(('amount__lt', 0)), fields=['contract'], name='open_credit'),
        ),
        migrations.AddConstraint(
            model_name='openitem',
            constraint=models.CheckConstraint(condition=models.Q(('amount', 0), _negated=True), name='open_item_is_open'),
        ),
    ]
