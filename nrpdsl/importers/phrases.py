"""The shortest way to say a set of days, a set of shifts or a limit."""

from collections.abc import Collection, Container, Iterable, Iterator, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import count, groupby
from typing import NamedTuple

from nrpdsl.model import rules
from nrpdsl.model import selectors as sel
from nrpdsl.model.base import Origin
from nrpdsl.model.ward import Period


class Limit(NamedTuple):
    """One side of a bound. Without a cost it is hard."""

    value: int
    origin: Origin
    cost: rules.Cost | None = None
    label: str | None = None


def weighing(weight: int | None) -> rules.Cost | None:
    return None if weight is None else rules.Cost(weight=weight)


def unused_name(wanted: str, taken: Container[str]) -> str:
    if wanted not in taken:
        return wanted
    return next(name for number in count(2) if (name := f"{wanted}_{number}") not in taken)


def _stretches(numbers: Iterable[int]) -> list[tuple[int, int]]:
    stretches: list[tuple[int, int]] = []
    for number in sorted(numbers):
        if stretches and stretches[-1][1] == number - 1:
            stretches[-1] = (stretches[-1][0], number)
        else:
            stretches.append((number, number))
    return stretches


@lru_cache(maxsize=4096)
def _day_range(first: sel.Day, last: sel.Day) -> sel.DayRange:
    return sel.DayRange(first=first, last=last)


def weekday(number: int) -> sel.Days:
    return sel.Days(items=(sel.WeekdayRange(first=number, last=number),))


def days(period: Period, indexes: Collection[int]) -> sel.Days | None:
    """Ranges, with weekdays for what repeats weekly. None is the whole period."""
    chosen = set(indexes)
    whole_weeks = [
        offset
        for offset in range(min(7, period.days - 7))
        if chosen.issuperset(range(offset, period.days, 7))
    ]
    stretches = _stretches(chosen)
    if stretches == [(0, period.days - 1)]:
        return None
    weekly = _stretches(map(period.weekday, whole_weeks))
    items: list[sel.DayItem] = []
    if weekly:
        rest = _stretches(d for d in chosen if d % 7 not in whole_weeks or not 0 <= d < period.days)
        if len(weekly) + len(rest) < len(stretches):
            items = [sel.WeekdayRange(first=first, last=last) for first, last in weekly]
            stretches = rest
    items += [_day_range(period.day(first), period.day(last)) for first, last in stretches]
    return sel.Days(items=tuple(items))


def either(options: Sequence[sel.Shifts]) -> sel.Shifts:
    return options[0] if len(options) == 1 else sel.EitherShifts(options=tuple(options))


def shifts(chosen: Container[str], declared: Collection[str]) -> sel.Shifts:
    """At least one of the declared shifts, in their order."""
    inside = [sel.ShiftName(name=code) for code in declared if code in chosen]
    outside = [sel.ShiftName(name=code) for code in declared if code not in chosen]
    if not outside and len(inside) > 1:
        return sel.WORK
    if len(outside) + 2 < len(inside):
        return sel.ShiftsExcept(shifts=sel.WORK, without=either(outside))
    return either(inside)


def pattern(steps: Iterable[sel.Shifts], starting: sel.Days | None = None) -> sel.Pattern:
    repeats = (sel.Step(shifts=step, repeat=len(list(run))) for step, run in groupby(steps))
    return sel.Pattern(steps=tuple(repeats), starting=starting)


def never(
    ways: Iterable[Iterable[sel.Shifts]],
    origin: Origin,
    cost: rules.Cost | None = None,
    label: str | None = None,
    on: sel.Days | None = None,
) -> rules.Count:
    measure = rules.Times(patterns=tuple(map(pattern, ways)))
    test = rules.CountTest(bound=bound(None, 0), measure=measure)
    return rules.Count(test=test, cost=cost, label=label, on=on, origin=origin)


def bound(least: int | None, most: int | None, unit: int = 1) -> rules.Bound:
    return rules.Bound(
        least=None if least is None else Decimal(least) / unit,
        most=None if most is None else Decimal(most) / unit,
    )


def sides(
    least: Limit | None, most: Limit | None, floor: int, ceiling: int
) -> Iterator[tuple[int | None, int | None, Limit]]:
    """The limits that can cost anything between floor and ceiling, as one bound if they agree."""
    if least and (least.value <= floor or (least.cost and not least.cost.weight)):
        least = None
    if most and (most.value >= ceiling or (most.cost and not most.cost.weight)):
        most = None
    agree = least and most and (least.cost, least.label) == (most.cost, most.label)
    if least and most and agree and least.value <= most.value:
        yield least.value, most.value, least
        return
    if least:
        yield least.value, None, least
    if most:
        yield None, most.value, most


def total(
    measure: rules.Measure,
    least: Limit | None,
    most: Limit | None,
    ceiling: int,
    on: sel.Days | None = None,
    plus: str | None = None,
) -> Iterator[rules.Count]:
    """Limits on `Hours` are minutes. They are written as hours unless a minute has a price."""
    for low, high, limit in sides(least, most, 0, ceiling):
        unit = 1
        if isinstance(measure, rules.Hours):
            unit = 1 if limit.cost or (low or 0) % 15 or (high or 0) % 15 else 60
            measure = rules.Hours(unit="minutes" if unit == 1 else "hours", of=measure.of)
        test = rules.CountTest(bound=bound(low, high, unit), measure=measure)
        yield rules.Count(
            test=test, on=on, plus=plus, cost=limit.cost, label=limit.label, origin=limit.origin
        )


def in_a_row(
    measure: rules.ShiftCount | rules.Weekends,
    least: Limit | None,
    most: Limit | None,
    ceiling: int,
    even_at_ends: bool = False,
) -> Iterator[rules.InARow]:
    for low, high, limit in sides(least, most, 1, ceiling):
        yield rules.InARow(
            bound=bound(low, high),
            measure=measure,
            even_at_ends=even_at_ends and low is not None,
            cost=limit.cost,
            label=limit.label,
            origin=limit.origin,
        )


def weekends_in(period: Period, weekend: Container[int] = (5, 6)) -> int:
    """How many weekends have a day in the period."""
    return len(_stretches(day for day in range(period.days) if period.weekday(day) in weekend))
