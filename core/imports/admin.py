from core.admin_bases import register_editable, register_read_only
from core.imports.models import ColumnMapping, Import

register_read_only(Import, "filename", "title")
register_editable(ColumnMapping, "heading")
