from django.db.models import QuerySet

from core.imports.models import ColumnMapping, Import
from core.models import User


def imports_of(user: User) -> QuerySet[Import]:
    """A file can hold any supplier's data, so a user limited to some sees only their own."""
    records = Import.objects.select_related("created_by", "job")
    return records if user.sees_all_suppliers else records.filter(created_by=user)


def remembered_columns(importer_key: str) -> dict[str, str]:
    mappings = ColumnMapping.objects.filter(importer=importer_key)
    return dict(mappings.values_list("heading", "column"))
