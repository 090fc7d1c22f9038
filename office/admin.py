from core.admin_bases import register_read_only
from office.checklist.models import SkippedStep
from office.models import ApiToken

register_read_only(ApiToken, "name")
register_read_only(SkippedStep, "key")
