import django.db.models.deletion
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
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name='conditions',
            name='tariff',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='tariffs.tariff', verbose_name='Tarif'),
        ),
        migrations.AddField(
            model_name='conditions',
            name='tariff_version',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='tariffs.tariffversion', verbose_name='Vereinbarte Version des Tarifs'),
        ),
        migrations.AddField(
            model_name='contract',
            name='customer',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='contracts', to='customers.customer', verbose_name='Kunde'),
        ),
        migrations.AddField(
            model_name='contract',
            name='predecessor',
            field=models.OneToOneField(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='successor', to='contracts.contract', verbose_name='Voriger Vertrag'),
        ),
        migrations.AddField(
            model_name='contract',
            name='seasonal_profile',
            field=models.ForeignKey(blank=True, help_text='Verteilt den Verbrauch auf die Monate. Leer: das Standardprofil.', null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='meters.seasonalprofile', verbose_name='Jahresprofil'),
        ),
        migrations.AddField(
            model_name='contract',
            name='supply_point',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='contracts', to='networks.supplypoint', verbose_name='Abnahmestelle'),
        ),
        migrations.AddField(
            model_name='conditions',
            name='contract',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='conditions', to='contracts.contract', verbose_name='Vertrag'),
        ),
        migrations.AddField(
            model_name='amendment',
            name='contract',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='amendments', to='contracts.contract', verbose_name='Vertrag'),
        ),
        migrations.AddField(
            model_name='agreedprice',
            name='contract',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='agreed_prices', to='contracts.contract', verbose_name='Vertrag'),
        ),
        migrations.AddField(
            model_name='contractannex',
            name='contract',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='annexes', to='contracts.contract', verbose_name='Vertrag'),
        ),
        migrations.AddField(
            model_name='contractannex',
            name='document',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='core.document', verbose_name='Datei'),
        ),
        migrations.AddField(
            model_name='contractclause',
            name='contract',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='own_clauses', to='contracts.contract', verbose_name='Vertrag'),
        ),
        migrations.AddField(
            model_name='deadline',
            name='contract',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='deadlines', to='contracts.contract', verbose_name='Vertrag'),
        ),
        migrations.AddField(
            model_name='defaulttemplate',
            name='tariff',
            field=models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tariffs.tariff', verbose_name='Tarif'),
        ),
        migrations.AddField(
            model_name='easement',
            name='supply_point',
            field=models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='easement', to='networks.supplypoint', verbose_name='Abnahmestelle'),
        ),
        migrations.AddField(
            model_name='event',
            name='contract',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='events', to='contracts.contract', verbose_name='Vertrag'),
        ),
        migrations.AddField(
            model_name='event',
            name='document',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='core.document', verbose_name='Dokument'),
        ),
        migrations.AddField(
            model_name='deadline',
            name='event',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.CASCADE, related_name='deadlines', to='contracts.event', verbose_name='Ereignis'),
        ),
        migrations.AddField(
            model_name='historicalagreedprice',
            name='contract',
            field=models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='contracts.contract', verbose_name='Vertrag'),
        ),
        migrations.AddField(
            model_name='historicalagreedprice',
            name='history_user',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name='historicalconditions',
            name='contract',
            field=models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='contracts.contract', verbose_name='Vertrag'),
        ),
        migrations.AddField(
            model_name='historicalconditions',
            name='history_user',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name='historicalconditions',
            name='tariff',
            field=models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='tariffs.tariff', verbose_name='Tarif'),
        ),
        migrations.AddField(
            model_name='historicalconditions',
            name='tariff_version',
            field=models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='tariffs.tariffversion', verbose_name='Vereinbarte Version des Tarifs'),
        ),
        migrations.AddField(
            model_name='historicalcontract',
            name='customer',
            field=models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='customers.customer', verbose_name='Kunde'),
        ),
        migrations.AddField(
            model_name='historicalcontract',
            name='history_user',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name='historicalcontract',
            name='predecessor',
            field=models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='contracts.contract', verbose_name='Voriger Vertrag'),
        ),
        migrations.AddField(
            model_name='historicalcontract',
            name='seasonal_profile',
            field=models.ForeignKey(blank=True, db_constraint=False, help_text='Verteilt den Verbrauch auf die Monate. Leer: das Standardprofil.', null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='meters.seasonalprofile', verbose_name='Jahresprofil'),
        ),
        migrations.AddField(
            model_name='historicalcontract',
            name='supply_point',
            field=models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='networks.supplypoint', verbose_name='Abnahmestelle'),
        ),
        migrations.AddField(
            model_name='historicaleasement',
            name='history_user',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name='historicaleasement',
            name='supply_point',
            field=models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='networks.supplypoint', verbose_name='Abnahmestelle'),
        ),
        migrations.AddField(
            model_name='historicalkey',
            name='history_user',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name='historicalkey',
            name='supply_point',
            field=models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='networks.supplypoint', verbose_name='Abnahmestelle'),
        ),
        migrations.AddField(
            model_name='historicallibraryclause',
            name='history_user',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name='historicaltakeover',
            name='contract',
            field=models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='contracts.contract', verbose_name='Vertrag'),
        ),
        migrations.AddField(
            model_name='historicaltakeover',
            name='history_user',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name='historicaltemplate',
            name='history_user',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name='historicaltemplate',
            name='supplier',
            field=models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='networks.supplier', verbose_name='Versorger'),
        ),
        migrations.AddField(
            model_name='key',
            name='supply_point',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='keys', to='networks.supplypoint', verbose_name='Abnahmestelle'),
        ),
        migrations.AddConstraint(
            model_name='libraryclause',
            constraint=models.UniqueConstraint(fields=('key',), name='one_library_clause_a_key'),
        ),
        migrations.AddField(
            model_name='signedtext',
            name='contract',
            field=models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='signed_text', to='contracts.contract', verbose_name='Vertrag'),
        ),
        migrations.AddField(
            model_name='signedtext',
            name='document',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='core.document', verbose_name='PDF'),
        ),
        migrations.AddField(
            model_name='subscription',
            name='user',
            field=models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='deadline_subscription', to=settings.AUTH_USER_MODEL, verbose_name='Benutzer'),
        ),
        migrations.AddField(
            model_name='takeover',
            name='contract',
            field=models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='takeover', to='contracts.contract', verbose_name='Vertrag'),
        ),
        migrations.AddField(
            model_name='template',
            name='supplier',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='contract_templates', to='networks.supplier', verbose_name='Versorger'),
        ),
        migrations.AddField(
            model_name='defaulttemplate',
            name='template',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='defaults', to='contracts.template', verbose_name='Vertragsvorlage'),
        ),
        migrations.AddField(
            model_name='templateannex',
            name='document',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='core.document', verbose_name='Datei'),
        ),
        migrations.AddField(
            model_name='templateversion',
            name='template',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='versions', to='contracts.template', verbose_name='Vertragsvorlage'),
        ),
        migrations.AddField(
            model_name='templateclause',
            name='version',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='clauses', to='contracts.templateversion', verbose_name='Fassung'),
        ),
        migrations.AddField(
            model_name='templateannex',
            name='version',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='annexes', to='contracts.templateversion', verbose_name='Fassung'),
        ),
        migrations.AddField(
            model_name='historicalcontract',
            name='template_version',
            field=models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='contracts.templateversion', verbose_name='Vertragsvorlage'),
        ),
        migrations.AddField(
            model_name='contract',
            name='template_version',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='contracts', to='contracts.templateversion', verbose_name='Vertragsvorlage'),
        ),
        migrations.AddConstraint(
            model_name='conditions',
            constraint=models.UniqueConstraint(fields=('contract', 'valid_from'), name='one_conditions_a_day'),
        ),
        migrations.AddConstraint(
            model_name='conditions',
            constraint=models.CheckConstraint(condition=models.Q(('billing_months__in', [1, 3, 6, 12]), ('billing_start_month__range', (1, 12))), name='billing_rhythm_fits_a_year'),
        ),
        migrations.AddConstraint(
            model_name='conditions',
            constraint=models.CheckConstraint(condition=models.Q(('capacity_kw__gte', 0), ('hot_water_kw__gte', 0)), name='capacity_not_negative'),
        ),
        migrations.AddConstraint(
            model_name='amendment',
            constraint=models.UniqueConstraint(fields=('contract', 'number'), name='one_amendment'),
        ),
        migrations.AddConstraint(
            model_name='agreedprice',
            constraint=models.CheckConstraint(condition=models.Q(('valid_until__gte', models.F('valid_from'))), name='agreed_price_ends_after_start'),
        ),
        migrations.AddConstraint(
            model_name='contractannex',
            constraint=models.UniqueConstraint(fields=('contract', 'title'), name='one_annex_a_title'),
        ),
        migrations.AddConstraint(
            model_name='contractclause',
            constraint=models.UniqueConstraint(fields=('contract', 'key'), name='one_own_clause_a_key'),
        ),
        migrations.AddIndex(
            model_name='deadline',
            index=models.Index(fields=['kind', 'due_on'], name='contracts_d_kind_b53490_idx'),
        ),
        migrations.AddConstraint(
            model_name='deadline',
            constraint=models.UniqueConstraint(condition=models.Q(('event', None)), fields=('contract', 'kind', 'due_on'), name='one_standing_deadline'),
        ),
        migrations.AddConstraint(
            model_name='key',
            constraint=models.CheckConstraint(condition=models.Q(('returned_on__gte', models.F('received_on'))), name='key_returned_after_receipt', violation_error_message='Die Rückgabe liegt vor dem Erhalt.'),
        ),
        migrations.AddConstraint(
            model_name='key',
            constraint=models.CheckConstraint(condition=models.Q(('count__gte', 1)), name='at_least_one_key', violation_error_message='Die Anzahl muss mindestens 1 sein.'),
        ),
        migrations.AddConstraint(
            model_name='takeover',
            constraint=models.CheckConstraint(condition=models.Q(('instalments_paid', 0), models.Q(('instalments_paid__gt', 0), ('instalments_vat_rate__isnull', False)), ('instalments_paid', None), _connector='OR'), name='paid_instalments_have_a_vat_rate'),
        ),
        migrations.AddConstraint(
            model_name='template',
            constraint=models.UniqueConstraint(fields=('supplier', 'name'), name='one_template_a_name'),
        ),
        migrations.AddConstraint(
            model_name='templateversion',
            constraint=models.UniqueConstraint(fields=('template', 'number'), name='one_template_version'),
        ),
        migrations.AddConstraint(
            model_name='templateversion',
            constraint=models.UniqueConstraint(condition=models.Q(('published_on', None)), fields=('template',), name='one_template_draft'),
        ),
        migrations.AddConstraint(
            model_name='templateclause',
            constraint=models.UniqueConstraint(fields=('version', 'key'), name='one_clause_a_key'),
        ),
        migrations.AddIndex(
            model_name='contract',
            index=models.Index(fields=['state', 'number'], name='contracts_c_state_45af71_idx'),
        ),
        migrations.AddConstraint(
            model_name='contract',
            constraint=models.CheckConstraint(condition=models.Q(('supply_start', None), models.Q(('fixed_prices_from', None), ('state', 'withdrawn')), models.Q(('fixed_prices_from__isnull', False), ('fixed_prices_from__lte', models.F('supply_start'))), _connector='OR'), name='fixed_prices_run_during_supply'),
        ),
        migrations.AddConstraint(
            model_name='contract',
            constraint=models.CheckConstraint(condition=models.Q(('supply_end__gte', models.F('supply_start')), ('supply_end__gte', models.F('fixed_prices_from'))), name='supply_ends_after_its_start'),
        ),
        migrations.AddConstraint(
            model_name='contract',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('state__in', ['draft', 'sent']), _negated=True), ('fixed_prices_from', None), _connector='OR'), name='nothing_is_owed_before_signing'),
        ),
    ]
