"""What a MEASURE adds up to, for one nurse in one window."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from nrpdsl.model.names import Names
from nrpdsl.model.roster import Duty
from nrpdsl.model.rules import Hours, Measure, Runs, ShiftCount, Times, Weekends, Window
from nrpdsl.score.days import EVERY_DAY, DaySet
from nrpdsl.score.scope import Scope
from nrpdsl.score.sheet import Duties
from nrpdsl.score.wording import counted


class Marks(NamedTuple):
    """Each of these days begins something that is `length` days long and adds `worth`."""

    days: DaySet
    worth: int = 1
    length: int = 1


def paid_minutes(names: Names, duty: Duty, of: Duties | None = None) -> int:
    codes = duty.codes
    if of is not None:
        parts = [code for code in codes if len(codes) > 1 and _alone(names, code, duty) in of]
        codes = tuple(parts) or (codes if duty in of else ())
    shifts = sum(names.shift[code].paid_minutes for code in codes if code in names.shift)
    return shifts + sum(names.leave[code].paid for code in codes if code in names.leave)


def _alone(names: Names, code: str, double: Duty) -> Duty:
    in_role = Duty((code,), double.role)
    return in_role if in_role in names.duties else Duty((code,))


def unit_of(measure: object) -> int:
    """Time is counted in minutes, so an hour is 60."""
    return 60 if isinstance(measure, Hours) and measure.unit == "hours" else 1


class Gauge:
    """A measure within one rule."""

    def __init__(self, scope: Scope, measure: Measure, window: Window | None) -> None:
        self.scope = scope
        self.measure = measure
        self.unit = unit_of(measure)
        self._windowed = window is not None
        self._rolling = window is not None and window.rolling
        # Each pattern's possible first days and steps. A run counts once its first days match.
        self._patterns: list[tuple[DaySet, list[Duties]]] = []
        self._duties: Duties | None = None
        match measure:
            case Times():
                self._patterns = [(scope.starts(p), scope.steps(p)) for p in measure.patterns]
            case Runs():
                self._patterns = [(EVERY_DAY, [scope.select(measure.shifts)] * measure.length)]
            case ShiftCount():
                self._duties = scope.select(measure.shifts)
            case Hours() | Weekends():
                self._duties = scope.select(measure.of) if measure.of else None

    @cached_property
    def _minutes(self) -> dict[Duty, int]:
        names = self.scope.sheet.names
        return {duty: paid_minutes(names, duty, self._duties) for duty in names.duties}

    def marks(self, nurse: int, seen: DaySet, counts: DaySet) -> list[Marks]:
        """Only the `seen` days exist, and only those of them in `counts` count."""
        sheet = self.scope.sheet
        counts &= seen
        if self._patterns:
            return list(self._matches(nurse, seen, counts))
        if not self._windowed:
            counts &= sheet.calendar.period
        if isinstance(self.measure, Hours):
            by_worth: dict[int, DaySet] = defaultdict(int)
            for duty, days in sheet.days_by_duty[nurse].items():
                by_worth[self._minutes.get(duty, 0)] |= days & counts
            return [Marks(days, worth) for worth, days in by_worth.items() if worth]
        assert self._duties is not None
        return [self._whole(sheet.days_on(nurse, self._duties) & counts)]

    def _whole(self, days: DaySet) -> Marks:
        """Days as they are or, when weekends are counted, the first day of each one's weekend."""
        if not isinstance(self.measure, Weekends):
            return Marks(days)
        firsts = 0
        for later in range(len(self.scope.weekend.weekdays)):
            firsts |= days >> later
        return Marks(firsts & self.scope.calendar.weekend_starts(self.scope.weekend))

    def _matches(self, nurse: int, seen: DaySet, counts: DaySet) -> Iterator[Marks]:
        sheet, calendar = self.scope.sheet, self.scope.calendar
        for starts, steps in self._patterns:
            firsts = starts & counts
            for later, step in enumerate(steps):
                firsts &= (sheet.days_on(nurse, step) & seen) >> later
            if isinstance(self.measure, Runs):
                firsts &= ~((sheet.days_on(nurse, steps[0]) & seen) << 1)
            if not self._windowed:
                firsts &= calendar.between(1 - len(steps), calendar.length)
            yield Marks(firsts, 1, len(steps))

    def _firsts(self, window: range, length: int) -> DaySet:
        """The days on which something that long must begin to belong to the window."""
        if not self._windowed:
            return self.scope.calendar.past | self.scope.calendar.period
        stop = window.stop - length + 1 if self._rolling else window.stop
        return self.scope.calendar.between(window.start, stop)

    def total(self, marks: list[Marks], window: range) -> int:
        return sum(
            worth * (days & self._firsts(window, length)).bit_count()
            for days, worth, length in marks
        )

    def days_behind(self, marks: list[Marks], window: range) -> DaySet:
        """The days that make up a total."""
        behind = 0
        weekend = len(self.scope.weekend.weekdays) if isinstance(self.measure, Weekends) else 0
        for days, _, length in marks:
            for later in range(weekend or length):
                behind |= (days & self._firsts(window, length)) << later
        return behind

    def most_from(self, days: DaySet) -> int:
        """The most that these days could add, each taken alone."""
        if self._patterns:
            return sum((days & starts).bit_count() for starts, _ in self._patterns)
        if isinstance(self.measure, Hours):
            return days.bit_count() * max(self._minutes.values())
        if isinstance(self.measure, Weekends):
            days &= self.scope.calendar.weekend_starts(self.scope.weekend)
        return days.bit_count()

    def reach(self, nurse: int, seen: DaySet, counts: DaySet, window: range) -> int:
        """The most that the total can be, given her history."""
        calendar = self.scope.calendar
        if self._patterns:
            return self._matches_that_fit(nurse, seen, counts, window)
        past = self.marks(nurse, seen & calendar.past, counts)
        to_come = seen & counts & calendar.period
        if isinstance(self.measure, Weekends):
            return self.total([Marks(past[0].days | self._whole(to_come).days)], window)
        return self.total(past, window) + self.most_from(to_come & self._firsts(window, 1))

    def _matches_that_fit(self, nurse: int, seen: DaySet, counts: DaySet, window: range) -> int:
        sheet, calendar = self.scope.sheet, self.scope.calendar
        anything = frozenset(sheet.names.duties)
        options = {
            day: anything if day >= 0 else frozenset([sheet.duty(nurse, day)])
            for day in calendar.listed(seen)
        }
        placed = 0
        for first in calendar.listed(seen & counts):
            for starts, steps in self._patterns:
                belongs = calendar.holds(starts & self._firsts(window, len(steps)), first)
                if not belongs or (not self._windowed and first + len(steps) <= 0):
                    continue
                left = {
                    day: options.get(day, frozenset()) & step
                    for day, step in enumerate(steps, first)
                }
                if isinstance(self.measure, Runs) and first - 1 in options:
                    left[first - 1] = options[first - 1] - steps[0]
                if all(left.values()):
                    options |= left
                    placed += 1
        return placed

    def text(self, total: int) -> str:
        """Such as `3 days of N`."""
        scope, measure = self.scope, self.measure
        match measure:
            case ShiftCount():
                return scope.amount_text(total, "day", measure.shifts)
            case Hours():
                of = f" of {scope.shifts_text(measure.of)}" if measure.of else ""
                return counted(total / self.unit, measure.unit.removesuffix("s")) + of
            case Weekends():
                return scope.amount_text(total, "weekend", measure.of)
            case Runs():
                length = f"{measure.length} " if measure.length > 1 else ""
                return f"{counted(total, 'run')} of {length}{scope.shifts_text(measure.shifts)}"
            case Times():
                patterns = ", or ".join(map(scope.pattern_text, measure.patterns))
                return f"{patterns} {'once' if total == 1 else counted(total, 'time')}"
