import pytest

from nrpdsl.importers import import_ward
from nrpdsl.score.scorer import score
from support.benchmarks import INRC1_TEXT, INRC1_XML, converted, fixture, refusal, roster_of


@pytest.fixture(scope="module")
def ward():
    return converted(fixture(INRC1_XML))


def test_both_forms_give_the_same_ward(ward):
    assert converted(fixture(INRC1_TEXT)) == ward
    assert [contract.name for contract in ward.contracts] == ["weekends", "runs"]


@pytest.mark.parametrize(
    ("weekend", "complete", "identical"),
    [
        ("EEE", 0, 0),
        ("-E-", 2, 2),
        ("-EE", 1, 1),
        ("E-E", 4, 1),
        ("EL-", 1, 4),
        ("E-L", 4, 4),
        ("ELN", 0, 6),
    ],
)
def test_three_day_weekends(ward, weekend, complete, identical):
    roster = roster_of(ward, " ".join("----" + weekend))
    assert score(ward, roster).cost == 100 * complete + identical


@pytest.mark.parametrize(("weekend", "complete"), [("E-EE", 5), ("EE-E", 5), ("E--E", 6)])
def test_four_day_weekends(weekend, complete):
    ward = converted(fixture(INRC1_TEXT, ("FridaySaturdaySunday", "FridaySaturdaySundayMonday")))
    roster = roster_of(ward, " ".join("----" + weekend))
    assert score(ward, roster).cost == 100 * complete + weekend.count("-")


@pytest.mark.parametrize(
    ("row", "cost"),
    [
        ("E", 5),
        ("EEEEEE", 3 * 3 + 2),
        ("LE", 11),
        ("-----EE", 13),
        ("------EE", 13),
        ("----EE-----EE", 7),
        ("NN", 2 * 100),
        ("NNE", 2 * 100 + 2 * 1000),
        ("------------NL", 100 + 13),
    ],
)
def test_runs_patterns_and_skills(ward, row, cost):
    assert score(ward, roster_of(ward, "", " ".join(row))).cost == cost


def test_requests_add_up_and_cover_is_exact(ward):
    assert score(ward, roster_of(ward, "- - E")).cost == 8 + 6
    assert score(ward, roster_of(ward, "E - - - - - - E")).feasible
    assert not score(ward, roster_of(ward, "E L - - - - - E")).feasible
    assert not score(ward, roster_of(ward, "E")).feasible


def test_a_skill_named_as_a_nurse_is_renamed():
    ward = converted(fixture(INRC1_TEXT, ("\n1, 1, 1, 1,", "\nHead, x, 1, 1,")))
    assert ward.nurses[0].groups[0].group == "Head_skill"
    assert score(ward, roster_of(ward, "", "N N")).cost == 200


def test_what_the_evaluator_never_charges_is_left_out_with_a_notice(ward, caplog):
    edit = ("DAY_ON_REQUESTS = 0;", "DAY_ON_REQUESTS = 1;\n1, 2027-02-04, 3;")
    assert import_ward(fixture(INRC1_TEXT, edit)) == ward
    assert "inrc1.txt:28: a request to work is left out" in caplog.text


@pytest.mark.parametrize(
    ("names", "old", "new", "expected"),
    [
        (
            INRC1_TEXT,
            "EMPLOYEES 2",
            "EMPLOYEES 3",
            ":17: 3 lines of EMPLOYEES are announced, but 2",
        ),
        (INRC1_TEXT, "SHIFT_ON_REQUESTS = 0;", "", ":29: the file ends without SHIFT_ON_REQUESTS"),
        (INRC1_TEXT, "EMPLOYEES 2", "EMPLOYEES 1", ":19: the section has more lines than the 1"),
        (INRC1_TEXT, "(1|2|5)", "(1|2)", ":13: expected 3 values (on, weight, value)"),
        (INRC1_TEXT, "2, 0 1;", "2, 0 7;", ":13: unknown pattern '7'"),
        (INRC1_TEXT, "(E|Any)", "(Any|Any)", ":15: pattern '0' mixes None, Any and shifts"),
        (INRC1_TEXT, "2027-02-03, E", "2027-03-03, E", ":29: 2027-03-03 is outside the period"),
        (INRC1_XML, ">SaturdaySunday", ">Sunday", ":40: expected SaturdaySunday or"),
        (INRC1_XML, "<Name>1</Name>", "<Age>1</Age>", ":48: <Age> is not supported"),
        (INRC1_XML, 'index="1"', 'index="2"', ":15: expected index 1"),
    ],
)
def test_faults_are_located(names, old, new, expected):
    assert refusal(import_ward, fixture(names, (old, new))).startswith(names[0] + expected)
