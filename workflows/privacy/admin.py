from core.admin_bases import register_read_only
from workflows.privacy.models import Erasure

register_read_only(Erasure, "number")
