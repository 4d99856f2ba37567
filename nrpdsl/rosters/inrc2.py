"""INRC-II's solutions, one file a week."""

from collections.abc import Sequence

from nrpdsl.errors import InputError
from nrpdsl.files import TextFile
from nrpdsl.importers.fields import SHORT_WEEKDAYS, fault
from nrpdsl.importers.inrc2_text import Cursor, first_word
from nrpdsl.model.base import Origin
from nrpdsl.model.roster import Roster
from nrpdsl.model.ward import Ward
from nrpdsl.rosters.assignments import Assignments, listed

_FORM = "an INRC-II solution"
_WHOLE_WEEKS = f"{_FORM} needs a period of whole weeks from a Monday"


def recognises(file: TextFile) -> bool:
    return first_word(file) == "SOLUTION"


def _weeks(ward: Ward) -> int:
    """0 if the period is not made of them."""
    period = ward.period
    return 0 if period.first_weekday or period.days % 7 else period.days // 7


def read(ward: Ward, files: Sequence[TextFile]) -> Roster:
    """The files may come in any order, as each says which week it is."""
    start = Origin(files[0].name, 1)
    if not (weeks := _weeks(ward)):
        raise fault(start, _WHOLE_WEEKS)
    assignments = Assignments(ward)
    missing = set(range(weeks))
    for file in files:
        cursor = Cursor(file)
        cursor.heading("SOLUTION")
        number = cursor.line("the week and scenario").record(None, "week", "scenario")[0]
        week = number.number(most=weeks - 1)
        if week not in missing:
            raise number.fault(f"week {week} is given twice")
        missing.remove(week)
        # Solvers write notes of their own after the assignments.
        for line in cursor.section("ASSIGNMENTS"):
            name, weekday, code, role = line.record(None, "nurse", "day", "shift", "skill")
            day = 7 * week + weekday.choice(SHORT_WEEKDAYS)
            assignments.add(assignments.nurse(name), day, code, role)
    if missing:
        raise fault(
            start, f"the solution of week {min(missing)} is missing: give all {weeks} files"
        )
    return assignments.roster()


def write(ward: Ward, roster: Roster) -> list[str]:
    weeks: list[list[str]] = [[] for _ in range(_weeks(ward))]
    if not weeks:
        raise InputError(_WHOLE_WEEKS)
    weekdays = list(SHORT_WEEKDAYS)
    for nurse, day, code, role in listed(ward, roster, _FORM, with_roles=True):
        for name in (nurse, code, role):
            if name.split() != [name]:
                raise InputError(f"{_FORM} cannot hold a name with spaces, such as {name!r}")
        weeks[day // 7].append(f"{nurse} {weekdays[day % 7]} {code} {role}\n")
    scenario = "_".join((ward.name or "").split()) or "ward"
    return [
        f"SOLUTION\n{week} {scenario}\n\nASSIGNMENTS = {len(lines)}\n{''.join(lines)}"
        for week, lines in enumerate(weeks)
    ]
