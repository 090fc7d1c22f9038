from portal.accounts.models import Access, Invitation
from portal.public.models import Publication
from portal.service.models import ReadingPhoto

__all__ = ["Access", "Invitation", "Publication", "ReadingPhoto"]
