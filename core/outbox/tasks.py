from django.conf import settings

from core import german
from core.jobs import Progress, Result, every, task
from core.outbox.sending import send_due


@task("core.send_mail", "E-Mails senden")
def send_mail(progress: Progress) -> Result:
    return Result(f"{german.counted(send_due(progress.update), 'E-Mail', 'E-Mails')} gesendet.")


if settings.EMAIL_URL:
    every(minutes=10)(send_mail)
