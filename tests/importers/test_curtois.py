import pytest

from nrpdsl import limits
from nrpdsl.files import TextFile
from nrpdsl.importers import import_ward
from nrpdsl.score.scorer import score
from support.benchmarks import CURTOIS, converted, fixture, printed, refusal, roster_of


def test_costs_are_cover_and_requests():
    ward = converted(fixture(CURTOIS))
    result = score(ward, roster_of(ward, "L L", "- - E E L L", "- - - E"))
    assert result.feasible
    # Short: E on days 1, 2, 5, 6, 7 and L on 3, 4. Over: E on day 4, L on 6. Ben's and Cy's wishes.
    assert result.cost == 7 * 100 + 2 + 2 * 2 + 3


@pytest.mark.parametrize(
    ("rows", "line"),
    [
        (("L E", "E E"), 7),
        (("L L L", "E E"), 10),
        (("E", "E E"), 10),
        (("E E - E", "E E"), 10),
        (("E E", "E E", "- L"), 12),
        (("E E", "E E", "- - - - - - E"), 12),
        (("E E", "E E", "E"), 16),
    ],
)
def test_a_breach_points_to_the_benchmarks_line(rows, line):
    ward = import_ward(fixture(CURTOIS))
    breaches = score(ward, roster_of(ward, *rows)).violations
    assert {(b.file, b.line) for b in breaches if b.hard} == {("curtois.txt", line)}


def test_the_ward_reads_as_if_a_person_wrote_it():
    lines = printed(fixture(CURTOIS))
    assert "nurse Ana, Ben: up_to_40_hours" in lines
    assert "between 16 and 40 hours" in lines
    assert "at most 1450 minutes" in lines
    assert "never L then E" in lines
    assert "request Ana, Ben L on day 1..day 2 weight 2" in lines
    assert "cover L at least 1 on day 1..day 5 weight 100" in lines
    assert not any("at most 7" in line or "at least 0" in line for line in lines)


def test_a_ward_file_is_not_a_benchmark():
    assert (
        import_ward([TextFile("w.nrp", "# SECTION_HORIZON\nperiod 7 days from Monday\n")]) is None
    )
    assert import_ward([TextFile("empty", "")]) is None


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("\n7\n", "\n733\n", ":3: expected a whole number from 1 to 732, found '733'"),
        ("L,600,E", "L,600,X", ":7: unknown shift 'X'"),
        ("L,600,E", "E,600,", ":7: shift 'E' is given twice"),
        ("Ben,E=7", "Ana,E=7", ":11: nurse 'Ana' is given twice"),
        ("4,1,1,0", "4,1,1", ":12: expected 8 values"),
        ("Cy,0", "Cy,7", ":16: expected a whole number from 0 to 6"),
        ("Cy,3,E,3", "Di,3,E,3", ":25: unknown nurse 'Di'"),
        ("Cy,3,E,3", "Cy,3,E," + "9" * 5000, ":25: expected a whole number"),
        ("SECTION_COVER", "SECTION_SKILLS", ":27: unknown section 'SECTION_SKILLS'"),
        ("6,L,-0,100,1\n", "", ":40: SECTION_COVER has no line for shift L on day 6"),
    ],
)
def test_faults_are_located(old, new, expected):
    assert refusal(import_ward, fixture(CURTOIS, (old, new))).startswith("curtois.txt" + expected)


def test_too_many_nurses_and_shifts_are_refused():
    staff = "".join(f"\nn{n},,0,0,1,1,1,1" for n in range(limits.NURSES))
    files = fixture(CURTOIS, ("SECTION_STAFF", "SECTION_STAFF" + staff))
    assert ":2010: too many nurses" in refusal(import_ward, files)
    shifts = "".join(f"\ns{n},60," for n in range(limits.VALUES))
    files = fixture(CURTOIS, ("SECTION_SHIFTS", "SECTION_SHIFTS" + shifts))
    assert "too many shifts" in refusal(import_ward, files)


def test_an_instance_is_one_file():
    assert "one too many" in refusal(import_ward, fixture(CURTOIS * 2))
