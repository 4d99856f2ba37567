"""Rosters as the benchmarks hold them: a list of who works which shift on which day."""

from collections.abc import Iterator
from itertools import permutations
from xml.etree import ElementTree

from nrpdsl.errors import InputError
from nrpdsl.importers.fields import Field
from nrpdsl.model.names import Names
from nrpdsl.model.roster import DAY_OFF, Duty, Roster
from nrpdsl.model.ward import Period, Ward


class Assignments:
    """Gathers a roster. A day without an assignment is off."""

    def __init__(self, ward: Ward) -> None:
        names = Names(ward)
        self._period = ward.period
        self._codes = {*names.shift, *names.leave}
        self._roles = {role.name for role in ward.roles}
        self._duties = set(names.duties)
        self._rows = {nurse.name: [DAY_OFF] * ward.period.days for nurse in ward.nurses}
        self._joined: dict[tuple[tuple[str, ...], str | None], Duty] = {
            (codes, duty.role): duty for duty in names.duties for codes in permutations(duty.codes)
        }
        # Judged at the end, as half of a double may have a role that it cannot have alone.
        self._wrong_role: dict[tuple[str, int], InputError] = {}

    def nurse(self, name: Field) -> str:
        return name.known(self._rows, "nurse")

    def add(self, nurse: str, day: int, code: Field, role: Field | None = None) -> None:
        duty = Duty(
            (code.known(self._codes, "shift"),), role.known(self._roles, "role") if role else None
        )
        before = self._rows[nurse][day]
        if before != DAY_OFF:
            double = self._joined.get((before.codes + duty.codes, duty.role))
            if not double or before.role != duty.role:
                raise code.fault(
                    f"{nurse} has both {before} and {duty} on {_day_name(self._period, day)}, "
                    "which the ward does not permit"
                )
            duty = double
        self._rows[nurse][day] = duty
        if duty in self._duties:
            self._wrong_role.pop((nurse, day), None)
        else:
            message = f"shift {code.shown} cannot be worked in the role {duty.role!r}"
            self._wrong_role[nurse, day] = code.fault(message)

    def roster(self) -> Roster:
        if self._wrong_role:
            raise next(iter(self._wrong_role.values()))
        return Roster(tuple(self._rows), tuple(map(tuple, self._rows.values())))


def _day_name(period: Period, index: int) -> str:
    return str(period.day(index)) if period.start else f"day {index + 1}"


def listed(
    ward: Ward, roster: Roster, form: str, with_roles: bool = False
) -> Iterator[tuple[str, int, str, str]]:
    """Nurse, day, code and role, nurse by nurse. A form has a role for every duty or for none."""
    for nurse, row in zip(roster.nurses, roster.rows, strict=True):
        for day, duty in enumerate(row):
            if duty.codes and bool(duty.role) != with_roles:
                problem = "needs a role for every duty" if with_roles else "cannot hold roles"
                raise InputError(
                    f"{form} {problem}, and {nurse} has {duty} on {_day_name(ward.period, day)}; "
                    "write a .csv instead"
                )
            for code in duty.codes:
                yield nurse, day, code, duty.role or ""


def add_fields(parent: ElementTree.Element, **fields: object) -> None:
    for tag, value in fields.items():
        ElementTree.SubElement(parent, tag).text = str(value)


def xml_text(root: ElementTree.Element) -> str:
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'
