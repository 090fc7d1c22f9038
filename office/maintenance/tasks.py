from core.errors import Refused
from core.jobs import Progress, Result, enqueue, task
from core.models import Actor, Job
from office.maintenance.verification import verify

_LISTED_PER_CHECK = 10


@task("office.verify", "Datenbestand prüfen")
def verify_data(progress: Progress) -> Result:
    """With faults the job fails, which puts it on the work list."""
    findings = verify(progress.update)
    text = "\n".join(line for finding in findings for line in finding.lines(_LISTED_PER_CHECK))
    if any(finding.fault_count for finding in findings):
        raise Refused(text)
    return Result(text)


def last_verification() -> Job | None:
    return Job.objects.filter(task=verify_data.name).first()


def start_verification(actor: Actor) -> Job:
    last = last_verification()
    return last if last and last.is_open else enqueue(verify_data, actor=actor)
