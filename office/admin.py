from core.admin_bases import register_read_only
from office.models import ApiToken

register_read_only(ApiToken, "name")
