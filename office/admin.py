from django.contrib import admin

from core.admin_bases import ReadOnlyAdmin, register_read_only
from core.models import MailServer
from office import user_admin as _users  # noqa: F401
from office.checklist.models import SkippedStep
from office.models import ApiToken, KeptWorkList, UnwantedFeature

register_read_only(ApiToken, "name")
register_read_only(KeptWorkList)
register_read_only(SkippedStep, "key")
register_read_only(UnwantedFeature, "key")


@admin.register(MailServer)
class _MailServerAdmin(ReadOnlyAdmin):
    exclude = ["password"]
