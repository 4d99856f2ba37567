"""The figures that reports set beside a roster: cover against need, and each person's load."""

from collections import Counter, defaultdict
from typing import NamedTuple

from nrpdsl.model.roster import Duty, Roster
from nrpdsl.model.rules import Assign, Cover, ShiftCount
from nrpdsl.model.selectors import WORK, ShiftName
from nrpdsl.model.ward import Shift, Ward
from nrpdsl.score.cells import asked
from nrpdsl.score.measures import paid_minutes
from nrpdsl.score.scope import scopes
from nrpdsl.score.sheet import Duties, Sheet

# A shift that is under way at this time of day is a night.
_DEAD_OF_NIGHT = 3 * 60


class ShiftCover(NamedTuple):
    """One figure a day. A limit is None where no rule sets one for this shift's whole headcount."""

    shift: str
    staffed: tuple[int, ...]
    # The highest hard lower limit.
    minimum: tuple[int | None, ...]
    # The highest lower limit, hard or soft.
    wanted: tuple[int | None, ...]
    most: tuple[int | None, ...]


class NurseTotals(NamedTuple):
    name: str
    shifts: int
    # Paid hours, those of leave included.
    hours: float
    nights: int
    weekends: int
    leave_days: int
    # A request counts once for each day that it names, as a refusal does.
    requests: int


class Summary(NamedTuple):
    cover: tuple[ShiftCover, ...]
    nurses: tuple[NurseTotals, ...]


def summarise(ward: Ward, roster: Roster) -> Summary:
    sheet = Sheet(ward, roster)
    needs = _needs(sheet)
    return Summary(
        tuple(_shift_cover(sheet, shift.code, needs) for shift in ward.shifts), _nurse_totals(sheet)
    )


class _Need(NamedTuple):
    """Limits on one headcount, by day."""

    minimum: dict[int, int]
    wanted: dict[int, int]
    most: dict[int, int]


def _needs(sheet: Sheet) -> dict[Duties, _Need]:
    needs: dict[Duties, _Need] = defaultdict(lambda: _Need({}, {}, {}))
    real = frozenset(sheet.names.duties)
    for scope in scopes(sheet, Cover):
        rule = scope.rule
        assert isinstance(rule, Cover)
        test = rule.test
        # Leaving some people out, as with students, still says how many the shift needs.
        some_only = any(people.names for people in scope.narrowed(test.by))
        if some_only or rule.when or rule.window or test.versus:
            continue
        if not isinstance(test.measure, ShiftCount):
            continue
        need = needs[scope.select(test.measure.shifts) & real]
        least, most = test.bound.least, test.bound.most
        for day in sheet.calendar.listed(scope.on & sheet.calendar.period):
            if least is not None:
                for limits in (need.wanted,) if rule.cost else (need.wanted, need.minimum):
                    limits[day] = max(int(least), limits.get(day, 0))
            if most is not None and not scope.narrowed(test.by):
                need.most[day] = min(int(most), need.most.get(day, int(most)))
    return needs


def _shift_cover(sheet: Sheet, code: str, needs: dict[Duties, _Need]) -> ShiftCover:
    duties = sheet.names.select(ShiftName(name=code)) & frozenset(sheet.names.duties)
    whole = needs[duties]
    roles = [
        needs[frozenset(duty for duty in duties if duty.role == role.name)]
        for role in sheet.ward.roles
    ]
    days = range(sheet.calendar.length)

    def lower_limits(direct: dict[int, int], by_role: list[dict[int, int]]) -> list[int | None]:
        """Nobody has two roles at once, so the needs of the roles add up."""
        return [
            max(direct.get(day, 0), sum(role.get(day, 0) for role in by_role))
            if any(day in limits for limits in (direct, *by_role))
            else None
            for day in days
        ]

    return ShiftCover(
        code,
        tuple(sum(counts[duty] for duty in duties) for counts in sheet.staffing(())),
        tuple(lower_limits(whole.minimum, [role.minimum for role in roles])),
        tuple(lower_limits(whole.wanted, [role.wanted for role in roles])),
        tuple(map(whole.most.get, days)),
    )


def is_night(shift: Shift) -> bool:
    if shift.start is None:
        return (shift.title or shift.code).casefold() in ("n", "night")
    return (_DEAD_OF_NIGHT - shift.start) % (24 * 60) < shift.length


def _nurse_totals(sheet: Sheet) -> tuple[NurseTotals, ...]:
    ward, names, calendar = sheet.ward, sheet.names, sheet.calendar
    requests: Counter[int] = Counter()
    for scope in scopes(sheet, Assign):
        if isinstance(scope.rule, Assign) and scope.rule.cost:
            for index, _, days in asked(scope, scope.rule):
                requests[index] += days.bit_count()
    minutes = {duty: paid_minutes(names, duty) for duty in names.duties}
    night_codes = {shift.code for shift in ward.shifts if is_night(shift)}
    nights = frozenset(duty for duty in names.duties if night_codes.intersection(duty.codes))
    leave = frozenset(Duty((code,)) for code in names.leave)
    own_weekend = {c.name: c.weekend for c in ward.contracts if c.weekend}
    totals = []
    for index, nurse in enumerate(ward.nurses):
        worked = sheet.days_on(index, names.select(WORK)) & calendar.period
        weekend = next((own_weekend[c] for c in nurse.contracts if c in own_weekend), ward.weekend)
        weekends = (calendar.between(w.start, w.stop) for w in calendar.weekends(weekend, 0))
        totals.append(
            NurseTotals(
                name=nurse.name,
                shifts=worked.bit_count(),
                hours=sum(minutes[duty] for duty in sheet.rows[index]) / 60,
                nights=(sheet.days_on(index, nights) & calendar.period).bit_count(),
                weekends=sum(bool(days & worked) for days in weekends),
                leave_days=(sheet.days_on(index, leave) & calendar.period).bit_count(),
                requests=requests[index],
            )
        )
    return tuple(totals)
