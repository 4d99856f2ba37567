import pytest

from nrpdsl.importers import import_ward
from nrpdsl.score.scorer import score
from support.benchmarks import AUTOROSTER, converted, fixture, printed, refusal, roster_of

LAST_EARLY = "- " * 13 + "E"


@pytest.mark.parametrize(
    ("ana", "cost"),
    [
        ("", 0),
        ("- - - - - E - - - - - - - L", 1000),
        ("E E L L L L", 10 * 3**2),
        ("N - - N - N N - - - - - - -", 2 * 7 + 50),
        ("- - - - - - L L L L L", 2 * 3),
    ],
)
def test_matches_cost_as_autoroster_counts_them(ana, cost):
    ward = converted(fixture(AUTOROSTER))
    result = score(ward, roster_of(ward, ana, LAST_EARLY))
    assert (result.feasible, result.cost) == (True, cost)


def test_cover_and_requests_are_weighted():
    ward = converted(fixture(AUTOROSTER))
    assert score(ward, roster_of(ward, "", "- E")).cost == 100 + 5


@pytest.mark.parametrize(
    ("ben", "line"),
    [
        ("L E", 16),
        ("E E E E", 43),
        ("E - E", 44),
        ("L L", 45),
        ("E E E - - - - - E E E", 46),
        ("N", 47),
        ("- - - - - - - E", 60),
    ],
)
def test_a_limit_without_a_weight_is_hard(ben, line):
    ward = import_ward(fixture(AUTOROSTER))
    assert [b.line for b in score(ward, roster_of(ward, "", ben)).violations if b.hard] == [line]


def test_plain_forms_and_labels_are_used():
    lines = printed(fixture(AUTOROSTER))
    assert '"Daily rest": at least 11 hours rest' in lines
    assert '"One weekend": at most 1 weekend weight 1000' in lines
    assert "at most 2 daytime on 2027-02-01..2027-02-05 weight 10 squared" in lines
    assert "never 2 L on 2027-02-08..2027-02-09 weight 3" in lines
    assert "cover N at most 0 on Sun weight 50" in lines
    assert "days outside_period_1 = 2030-10-16" in lines
    assert "nurse Ben: up_to_40_hours" in lines


def test_a_weekend_cut_by_the_periods_start_is_not_matched():
    ward = converted(fixture(AUTOROSTER, ("2027-02-01", "2027-01-31")))
    result = score(ward, roster_of(ward, "E - - - - - E", LAST_EARLY))
    assert result.cost == 0


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("<Color>Red</Color>", "<AutoAllocate/>", ":7: <AutoAllocate> is not supported inside"),
        ('value="3"', 'value="3" start="2"', ":43: <MaxSeq> has the attribute start, which is not"),
        ("Quadratic", "Cubic", ":26: expected Linear or Quadratic, found 'Cubic'"),
        ("<Shift>E</Shift><Min", "<Skill>x</Skill><Min", ":56: <Cover> needs <Shift> or <ShiftG"),
        ("<Contracts>", "<Contracts>oops", ":15: <Contracts> holds the stray text 'oops'"),
        (">660<", "><Minutes>660</Minutes><", ":16: <Minutes> is not supported"),
        ("<ContractID>full", "<ContractID>none", ":51: unknown contract 'none'"),
        ("<RegionEnd>9", "<RegionEnd>14", ":37: expected a whole number from 7 to 13"),
        ("2027-02-14", "2031-02-14", ":5: the period must have from 1 to 732 days"),
        ("6:0", "25:0", ":7: expected a time of day"),
        ("</Employees>", "</Employee>", ":53: not well-formed XML: mismatched tag"),
        ("<!-- A", '<!DOCTYPE x [<!ENTITY a "b">]><!--', ":2: <!DOCTYPE> and entities are not"),
        ("<Contracts>", "<a>" * 100, ":15: <a> is nested more than 32 deep"),
    ],
)
def test_what_is_not_understood_is_refused_by_name_and_line(old, new, expected):
    files = fixture(AUTOROSTER, (old, new))
    assert refusal(import_ward, files).startswith("autoroster.xml" + expected)
