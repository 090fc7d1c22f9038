from datetime import date

from billing.runs.execution import execute
from billing.runs.operations import create_run
from office.demo.stage import Demo


def bill_first_year(demo: Demo) -> None:
    run = create_run(year=demo.billed_year, actor=demo.clerk, issue=True)
    execute(run, today=date(demo.open_year, 1, 20))
