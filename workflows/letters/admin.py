from core.admin_bases import register_read_only
from workflows.letters.models import Addressee, Letter, LetterTemplate

register_read_only(Letter, "subject")
register_read_only(Addressee)
register_read_only(LetterTemplate, "name")
