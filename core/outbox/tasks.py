from core import german
from core.jobs import Progress, Result, every, task
from core.outbox.sending import has_work, send_due


@every(minutes=10, when=has_work)
@task("core.send_mail", "E-Mails senden")
def send_mail(progress: Progress) -> Result:
    return Result(f"{german.counted(send_due(progress.update), 'E-Mail', 'E-Mails')} gesendet.")
