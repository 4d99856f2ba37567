"""Which requests a roster grants, and which it refuses."""

from typing import NamedTuple

from nrpdsl.model.roster import Roster
from nrpdsl.model.rules import Assign
from nrpdsl.model.ward import Ward
from nrpdsl.score.cells import asked
from nrpdsl.score.scope import scopes
from nrpdsl.score.sheet import Sheet


class Answer(NamedTuple):
    """One person's request, with the days on which it is granted and refused."""

    shifts: str
    granted: list[int]
    refused: list[int]


def answers(ward: Ward, roster: Roster) -> dict[str, list[Answer]]:
    """For each nurse who has a request, in the ward's order."""
    sheet = Sheet(ward, roster)
    found: dict[str, list[Answer]] = {name: [] for name in roster.nurses}
    for scope in scopes(sheet, Assign):
        if isinstance(scope.rule, Assign) and scope.rule.cost:
            for nurse, shifts, days in asked(scope, scope.rule):
                met = sheet.days_on(nurse, scope.select(shifts))
                granted, refused = (list(sheet.calendar.listed(days & on)) for on in (met, ~met))
                if granted or refused:
                    answer = Answer(scope.shifts_text(shifts), granted, refused)
                    found[roster.nurses[nurse]].append(answer)
    return {name: each for name, each in found.items() if each}
