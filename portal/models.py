from portal.public.models import Publication

__all__ = ["Publication"]
