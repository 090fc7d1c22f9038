from dataclasses import fields
from datetime import date

import pytest

from contracts.terms import Terms
from contracts.wording import checks
from contracts.wording.clauses import (
    FACTS,
    Change,
    Clause,
    Paragraph,
    broken_references,
    compose,
    unknown_placeholders,
    with_changes,
)
from contracts.wording.parameters import BY_PLACEHOLDER, PARAMETERS, BadParameter, check_values


def printed(text, terms=None, **facts):
    return compose([Clause("a", "A", text)], terms or Terms(), facts)[0].paragraphs


def test_every_term_has_one_placeholder_of_its_own():
    assert set(PARAMETERS) == {field.name for field in fields(Terms)}
    assert len(BY_PLACEHOLDER) == len(PARAMETERS)
    assert not set(BY_PLACEHOLDER) & set(FACTS)


def test_a_parameter_prints_the_value_that_the_program_uses():
    terms = Terms(notice_months=1, renewal_months=24)
    assert printed("{kuendigungsfrist}, {verlaengerung}", terms) == (Paragraph("1 Monat, 2 Jahre"),)


@pytest.mark.parametrize(
    "text", ["{{kunde}}", "{{ kunde }}", "{% debug %}", "{kunde.__class__}", "{0}", "%(kunde)s"]
)
def test_template_syntax_stays_text(text):
    assert printed(text, kunde="Weiß") == (Paragraph(text),)


def test_a_name_that_looks_like_a_placeholder_is_not_filled_in():
    assert printed("{kunde}", kunde="{tarif}", tarif="X") == (Paragraph("{tarif}"),)


def test_lists_belong_to_their_paragraph_and_empty_paragraphs_vanish():
    assert printed("Es gilt:\n- eins\n- zwei\n\n{regel_rechnung_per_email}\nEnde") == (
        Paragraph("Es gilt:", ("eins", "zwei")),
        Paragraph("Ende"),
    )


def test_references_follow_added_and_dropped_clauses():
    clauses = [Clause("a", "A", "siehe {§c}"), Clause("b", "B", "x"), Clause("c", "C", "x")]
    added = [Change(key, Clause(key, key, "x"), after="b") for key in "de"]
    changed = with_changes(clauses, [Change("b", None), *added])
    assert [clause.key for clause in changed] == ["a", "e", "d", "c"]
    assert compose(changed, Terms(), {})[0].paragraphs[0].text == "siehe §\xa04"
    assert broken_references(changed) == []
    assert "{§c}" in broken_references(with_changes(clauses, [Change("c", None)]))[0]


def test_a_mistyped_placeholder_is_pointed_out():
    (message,) = unknown_placeholders([Clause("a", "A", "{kunde} {kuendigungsfrsit}")])
    assert "{kuendigungsfrsit}" in message


@pytest.mark.parametrize(
    "values",
    [{"notice_months": 0}, {"notice_months": "9"}, {"renewables_exit": 1}, {"colour": 1}],
)
def test_a_value_of_the_wrong_kind_is_refused(values):
    with pytest.raises(BadParameter):
        check_values(values)


def test_warnings_begin_where_the_ordinance_ends():
    assert checks.deviations(Terms(), date(2026, 1, 1), date(2035, 12, 31)) == []
    beyond = Terms(notice_months=10, renewal_months=61, payment_days=13)
    found = checks.deviations(beyond, date(2026, 1, 1), date(2036, 1, 1))
    limits = ["zehn Jahre", "neun Monate", "fünf Jahre", "zwei Wochen"]
    assert all(limit in message for limit, message in zip(limits, found, strict=True))
    assert checks.deviations(beyond.changed({"ordinance": "none"})) == []
