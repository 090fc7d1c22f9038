from django.contrib import admin
from django_otp.plugins.otp_static import admin as static_admin
from django_otp.plugins.otp_totp import admin as totp_admin

from core.admin_bases import register_editable
from core.security.models import Attempts

# These pages would show a colleague's key, and let an admin sign in as them unnoticed.
admin.site.unregister([totp_admin.TOTPDevice, static_admin.StaticDevice])

register_editable(Attempts, "key")
