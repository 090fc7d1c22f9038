from core.admin_bases import register_read_only
from portal.models import Access, Invitation, ReadingPhoto
from portal.public import admin as _public  # noqa: F401

register_read_only(Access, "user__username", "customer__number")
register_read_only(Invitation, "email", "customer__number")
register_read_only(ReadingPhoto, "contract__number")
