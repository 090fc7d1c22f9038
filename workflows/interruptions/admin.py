from core.admin_bases import register_read_only
from workflows.interruptions.models import Interruption

register_read_only(Interruption, "reason")
