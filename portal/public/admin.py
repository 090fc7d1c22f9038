from core.admin_bases import register_editable
from portal.public.models import Publication

register_editable(Publication, "supplier__name", fixed=["index_sources"], may_add=False)
