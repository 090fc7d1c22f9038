from django.apps import apps

from contracts.models import Contract
from customers.models import Customer
from workflows.privacy.catalogue import holdings
from workflows.privacy.models import Erasure


def models_that_lead_to_a_customer():
    models = [model for model in apps.get_models() if not hasattr(model, "instance_type")]
    found = {Customer, Contract}
    while more := {
        model
        for model in models
        if model not in found
        and any(f.related_model in found for f in (*model._meta.fields, *model._meta.many_to_many))
    }:
        found |= more
    return found


def test_every_model_that_leads_to_a_customer_or_contract_is_classified():
    classified = {holding.model for holding in holdings()} | {Erasure}
    missing = sorted(model._meta.label for model in models_that_lead_to_a_customer() - classified)
    assert not missing, "say in workflows/privacy/catalogue.py what becomes of these"


def test_the_catalogue_names_only_fields_that_exist():
    for holding in holdings():
        names = {field.name for field in holding.model._meta.fields}
        assert names >= {*holding.private, *holding.blank, *(holding.leave or ())}, holding.model
