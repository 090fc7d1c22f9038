"""The tables of connection cases."""

from django.db.models import Q

from commissioning import models
from commissioning.engine.sheets import SHEETS
from commissioning.engine.steps import Step
from payments.bookkeeping.retention import Record
from workflows.privacy.holdings import Holding, Person, Where, of_customer_or_sender

UNFINISHED = Q(state__in=[models.Case.State.DRAFT, models.Case.State.OPEN])
_LETTER = Record.LETTER

_CASES = Holding(
    models.Case,
    of_customer_or_sender("email", ~UNFINISHED),
    _LETTER,
    ["created_at"],
    blank={"email": ""},
    addresses=["email"],
    private=["stage"],
)


def _of_case(path: str = "case") -> Where:
    def where(person: Person) -> Q:
        return Q((f"{path}__in", _CASES.rows(person)))

    return where


def _answers(sheet: models.Sheet) -> str:
    groups = SHEETS[Step(sheet.step)].groups
    return "\n".join(
        f"{question.label}: {question.choices.get(answer, answer)}"
        for group in groups
        for question in group.questions
        if (answer := sheet.answers.get(question.name))
    )


HOLDINGS = [
    _CASES,
    Holding(models.Milestone, _of_case(), _LETTER, ["day"], private=["key", "by"]),
    Holding(models.Sheet, _of_case(), _LETTER, worded={"answers": _answers}),
    Holding(models.Attachment, _of_case(), _LETTER),
    Holding(models.Cost, _of_case(), _LETTER),
    Holding(models.Appointment, _of_case(), _LETTER, private=["technician"]),
    Holding(models.Defect, _of_case(), _LETTER),
    Holding(
        models.Protocol,
        _of_case("appointment__case"),
        _LETTER,
        private=["results", "signers", "fingerprint"],
    ),
    Holding(models.AccessLink, _of_case(), private=["token_hash"]),
]
