import pytest

from nrpdsl.importers import import_ward
from nrpdsl.score.scorer import score
from support.benchmarks import INRC2, converted, fixture, printed, refusal, roster_of

DUTIES = {"-": "-", "E": "Early/Nurse", "N": "Night/Nurse", "H": "Night/Head", "X": "Early"}
# Meets all cover, and costs nothing.
BEN = "--EE-----EE"


def scored(ana, ben=BEN):
    ward = converted(fixture(INRC2))
    return score(ward, roster_of(ward, *(" ".join(map(DUTIES.get, row)) for row in (ana, ben))))


@pytest.mark.parametrize(
    ("ana", "cost"),
    [
        # Her history ends with four days of work, the last two of them nights.
        ("N", 0),
        ("", 15),
        ("NHN", 15 + 2 * 30),
        ("N--EEE", 10 + 30 + 30),
        ("N------EEE---E", 30 + 30),
        ("N------EEEEE", 10 + 20),
    ],
)
def test_history_and_opening_counts_carry_into_the_period(ana, cost):
    result = scored(ana)
    assert (result.feasible, result.cost) == (True, cost)


def test_optimal_cover_and_a_break_cut_short():
    assert scored("N", "-EE------EE").cost == 30 + 30


@pytest.mark.parametrize(("ana", "ben"), [("E", BEN), ("N", ""), ("N--X", BEN), ("N", BEN + "H")])
def test_hard_rules(ana, ben):
    assert not scored(ana, ben).feasible


def test_skills_are_groups_and_roles():
    lines = printed(fixture(INRC2))
    assert "role Head for Head" in lines
    assert "history Ana: off, work, work, Night, Night" in lines
    assert "cover Early/Nurse at least 1 on Wed" in lines


def test_a_skill_that_nobody_has_cannot_be_used():
    ward = converted(fixture(INRC2, ("2 Head Nurse", "1 Nurse")))
    ben = " ".join(map(DUTIES.get, BEN))
    assert score(ward, roster_of(ward, "Night/Nurse", ben)).feasible
    assert not score(ward, roster_of(ward, "Night/Head", ben)).feasible


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        (fixture(INRC2[:3]), "inrc2_scenario.txt:3: 2 week files are needed, not 1"),
        (fixture(INRC2[1:]), "inrc2_history.txt:1: the scenario is missing"),
        (fixture(INRC2 + INRC2[1:2]), "inrc2_history.txt:1: this file is one too many"),
        (
            fixture(INRC2, ("0 oak", "0 ash")),
            "inrc2_history.txt:2: this file is for scenario 'ash'",
        ),
        (fixture(INRC2, ("2 4 0", "5 4 0")), "inrc2_history.txt:5: the last shift and the numbers"),
        (fixture(INRC2, ("Ana Early Thu", "")), "inrc2_week.txt:9: the file ends where another"),
        (fixture(INRC2, ("Any Fri", "Any Fry")), "inrc2_week.txt:9: expected Mon or Tue"),
        (fixture(INRC2, ("NURSES = 2", "NURSES = 1")), "inrc2_scenario.txt:23: expected the end"),
    ],
)
def test_faults_are_located(files, expected):
    assert refusal(import_ward, files).startswith(expected)
