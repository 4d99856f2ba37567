"""What is judged a day at a time: fixes, requests, pairs, roles and employment."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from math import comb

from nrpdsl.model.roster import Duty
from nrpdsl.model.rules import Assign, Pairing
from nrpdsl.model.selectors import WORK, Shifts
from nrpdsl.model.ward import Nurse, Role
from nrpdsl.score.days import EVERY_DAY, DaySet
from nrpdsl.score.scope import Breach, Scope, scopes
from nrpdsl.score.sheet import Duties, Sheet
from nrpdsl.score.wording import day_text, listing


def asked(scope: Scope, rule: Assign) -> Iterator[tuple[int, Shifts, DaySet]]:
    """Each nurse of a fix or request, with what it asks for on which days."""
    calendar = scope.calendar
    steps = scope.sheet.names.steps(rule.pattern)
    turns = [EVERY_DAY]
    if rule.repeating_from is not None:
        first = scope.sheet.ward.period.index(rule.repeating_from)
        turns = [0] * len(steps)
        for day in range(calendar.length):
            turns[(day - first) % len(steps)] |= calendar.between(day, day + 1)
    for nurse, days in scope.members(rule.who).items():
        for shifts, turn in zip(steps, turns, strict=True):
            yield nurse, shifts, days & scope.on & turn


class Wishes:
    """The ward's fixes and requests, for the rules that refer to them."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet

    @cached_property
    def _by_nurse(self) -> dict[int, dict[tuple[Duties, bool], DaySet]]:
        wishes: dict[int, dict[tuple[Duties, bool], DaySet]] = defaultdict(lambda: defaultdict(int))
        for scope in scopes(self._sheet, Assign):
            assert isinstance(scope.rule, Assign)
            for nurse, shifts, days in asked(scope, scope.rule):
                wishes[nurse][scope.select(shifts), scope.rule.cost is None] |= days
        return wishes

    def for_nothing_but(self, nurse: int, duties: Duties, *, fixed: bool = False) -> DaySet:
        found = 0
        for (wanted, hard), days in self._by_nurse[nurse].items():
            if wanted and wanted <= duties and (hard or not fixed):
                found |= days
        return found

    def fixed_leave(self, nurse: int) -> DaySet:
        leave = frozenset(Duty((code,)) for code in self._sheet.names.leave)
        return self.for_nothing_but(nurse, leave, fixed=True)


def assign_breaches(scope: Scope, rule: Assign) -> Iterator[Breach]:
    sheet = scope.sheet
    verb = "asked for" if rule.cost else "is fixed to"
    for nurse, shifts, days in asked(scope, rule):
        for day in scope.calendar.listed(days & ~sheet.days_on(nurse, scope.select(shifts))):
            duty = sheet.duty(nurse, day)
            message = (
                f"{sheet.nurses[nurse]} {verb} {scope.shifts_text(shifts)} {scope.when([day])} "
                f"but {f'has {duty}' if duty.codes else 'is off'}."
            )
            yield Breach("request" if rule.cost else "fix", [nurse], [day], 1, message)


def pairing_breaches(scope: Scope, rule: Pairing) -> Iterator[Breach]:
    sheet, calendar = scope.sheet, scope.calendar
    worked: dict[int, dict[int, tuple[str, ...]]] = defaultdict(dict)
    for nurse, days in scope.members(rule.who).items():
        for day in calendar.listed(days & scope.on):
            duty = sheet.duty(nurse, day)
            worked[day][nurse] = duty.codes if sheet.names.is_work(duty) else ()
    judge = _not_together if rule.kind == "together" else _not_apart
    for day in sorted(worked):
        yield from judge(scope, day, worked[day])


def _not_together(scope: Scope, day: int, worked: dict[int, tuple[str, ...]]) -> Iterator[Breach]:
    alike: dict[tuple[str, ...], int] = defaultdict(int)
    for codes in worked.values():
        alike[codes] += 1
    if pairs := comb(len(worked), 2) - sum(comb(count, 2) for count in alike.values()):
        who = listing(
            f"{scope.sheet.nurses[nurse]} ({'+'.join(codes) or 'off'})"
            for nurse, codes in worked.items()
        )
        message = f"{who} are not together {scope.when([day])}."
        yield Breach("pairing", list(worked), [day], 1, message, times=pairs)


def _not_apart(scope: Scope, day: int, worked: dict[int, tuple[str, ...]]) -> Iterator[Breach]:
    by_shift: dict[str, list[int]] = defaultdict(list)
    for nurse, codes in worked.items():
        for code in codes:
            by_shift[code].append(nurse)
    for code, nurses in by_shift.items():
        if len(nurses) > 1:
            who = listing(scope.sheet.nurses[nurse] for nurse in nurses)
            message = f"{who} share {code} {scope.when([day])}."
            yield Breach("pairing", nurses, [day], len(nurses) - 1, message)


def declaration_breaches(sheet: Sheet) -> Iterator[tuple[str, Nurse | Role, Breach]]:
    """Work outside employment and roles without the right to them, with the declaration's name."""
    calendar, period = sheet.calendar, sheet.ward.period
    employed = sheet.members(())
    work = sheet.names.select(WORK)
    for index, nurse in enumerate(sheet.ward.nurses):
        outside = calendar.period & ~employed.get(index, 0)
        for day in calendar.listed(sheet.days_on(index, work) & outside):
            early = nurse.joins is not None and day < period.index(nurse.joins)
            message = (
                f"{nurse.name} has {sheet.duty(index, day)} on {day_text(period, day)}, "
                f"{'before joining' if early else 'after leaving'}."
            )
            yield f"nurse {nurse.name}", nurse, Breach("employment", [index], [day], 1, message)
    for role in sheet.ward.roles:
        eligible = sheet.members((role.people,))
        in_role = frozenset(duty for duty in sheet.names.duties if duty.role == role.name)
        for index, days in employed.items():
            barred = days & ~eligible.get(index, 0)
            for day in calendar.listed(sheet.days_on(index, in_role) & barred):
                message = (
                    f"{sheet.nurses[index]} has {sheet.duty(index, day)} on "
                    f"{day_text(period, day)} but may not take the role {role.name}."
                )
                yield f"role {role.name}", role, Breach("role", [index], [day], 1, message)
