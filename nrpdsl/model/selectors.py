"""SHIFTS, DAYS, PEOPLE and PATTERN, as the user wrote them."""

from datetime import date
from typing import Literal

from nrpdsl.model.base import Frozen


class ShiftName(Frozen):
    """A shift, a leave code, a named set, or the variable of `for each shift`."""

    name: str


class ShiftWord(Frozen):
    word: Literal["work", "off", "free", "any"]


class DoubleName(Frozen):
    """`D+C`: both shifts on one day."""

    codes: tuple[str, ...]


class InRole(Frozen):
    shifts: "Shifts"
    role: str


class NotShifts(Frozen):
    shifts: "Shifts"


class EitherShifts(Frozen):
    options: tuple["Shifts", ...]


class ShiftsExcept(Frozen):
    shifts: "Shifts"
    without: "Shifts"


Shifts = ShiftName | ShiftWord | DoubleName | InRole | NotShifts | EitherShifts | ShiftsExcept
WORK = ShiftWord(word="work")
OFF = ShiftWord(word="off")

# A date, or the n of `day n`, where the period's first day is 1.
Day = date | int


class DayRange(Frozen):
    """Both ends included; a single day has equal ends."""

    first: Day
    last: Day


class WeekdayRange(Frozen):
    """Monday is 0. `Fri..Mon` wraps round."""

    first: int
    last: int

    @property
    def weekdays(self) -> tuple[int, ...]:
        return tuple((self.first + step) % 7 for step in range((self.last - self.first) % 7 + 1))


class DayWord(Frozen):
    word: Literal["weekdays", "weekends"]


class DayName(Frozen):
    name: str


DayItem = DayRange | WeekdayRange | DayWord | DayName


class Days(Frozen):
    """No items means every day. `within` narrows them: `Mon in day 1..day 14`."""

    items: tuple[DayItem, ...] = ()
    within: tuple[DayItem, ...] = ()
    without: tuple[DayItem, ...] = ()


class People(Frozen):
    """Nurses, groups and contracts by name. No names means `everyone`."""

    names: tuple[str, ...] = ()
    without: tuple[str, ...] = ()


class Step(Frozen):
    """`3 N`. A bare name of a declared pattern stands for that pattern's steps."""

    shifts: Shifts
    repeat: int = 1


class Pattern(Frozen):
    steps: tuple[Step, ...]
    starting: Days | None = None


for _recursive in (InRole, NotShifts, EitherShifts, ShiftsExcept):
    _recursive.model_rebuild()
