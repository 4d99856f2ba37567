"""Checks that each rule has a meaning."""

from decimal import Decimal

from nrpdsl import limits
from nrpdsl.language.faults import shorten
from nrpdsl.language.literals import MINUTES_A_DAY
from nrpdsl.language.phrases import number_text
from nrpdsl.language.scope import LARGEST_NUMBER, Scope
from nrpdsl.model import rules

_LARGEST_WEIGHT = 10**15
_MOST_VARIABLES = 2
_Counted = rules.Measure | rules.NumberName | rules.OnDuty


def check_rule(scope: Scope, rule: rules.Rule) -> None:
    scope.origin = rule.origin
    _check_sentence(scope, rule)
    match rule:
        case rules.Count():
            _check_count(scope, rule)
        case rules.Cover():
            _check_cover(scope, rule)
        case rules.InARow():
            _check_in_a_row(scope, rule)
        case rules.Always():
            if scope.pattern(rule.pattern) == len(rule.pattern.steps) == 1:
                advice = "for the same shift on every day, write `fix`"
                scope.fault(f"`always` needs a `then`, as in `always N then off`; {advice}")
        case rules.Rest():
            _check_rest(scope, rule)
        case rules.Assign():
            scope.people(rule.who)
            scope.day(rule.repeating_from)
            if scope.pattern(rule.pattern) > 1 and rule.repeating_from is None:
                scope.fault("a pattern of several days needs `repeating from` and a day", "then")
        case rules.Pairing():
            scope.people(rule.who)
        case rules.Balance():
            _check_measure(scope, rule.measure)
            _check_window(scope, rule.window)
            _check_plus(scope, rule, rule.measure)
            if rule.cost is None:
                scope.fault("`balance` is always soft, so it needs a cost")
    scope.variables = set()


def _check_sentence(scope: Scope, rule: rules.Rule) -> None:
    scope.text(rule.label, "a label")
    scope.days(rule.on, in_rule=True)
    scope.people(rule.people)
    if rule.cost:
        scope.number(rule.cost.weight, "a weight", 0, _LARGEST_WEIGHT)
    if len(rule.each) > _MOST_VARIABLES:
        scope.fault("`for each shift` can be given at most twice", "for each shift")
    for each in rule.each:
        scope.shifts(each.among)
    for each in rule.each:
        scope.name(each.name)
        scope.check_unused("shift", each.name)
        if each.name in scope.variables:
            scope.fault("each `for each shift` needs a name of its own", "for each shift")
        scope.variables.add(each.name)


def _check_count(scope: Scope, rule: rules.Count) -> None:
    _check_window(scope, rule.window)
    for test in filter(None, (rule.when, rule.test)):
        _check_test(scope, test)
        other = test.versus and test.versus.other
        if isinstance(other, rules.NumberName):
            scope.fault("only cover can be compared with a `number`", other.name)
        elif test.versus and test.versus.every is None:
            hours = [isinstance(side, rules.Hours) for side in (test.measure, other)]
            if any(hours) and not all(hours):
                scope.fault("hours can be compared only with hours", "more than")
    if rule.when or rule.test.versus:
        form = "`when`" if rule.when else "a comparison"
        for given, words in ((rule.pro_rata, "pro rata"), (rule.plus is not None, "plus")):
            if given:
                scope.fault(f"`{words}` does not go with {form}", words)
    else:
        _check_plus(scope, rule, rule.test.measure)
    if rule.allowing_for_leave and not rule.pro_rata:
        scope.fault("`allowing for leave` needs `pro rata` too", "allowing for leave")


def _check_cover(scope: Scope, rule: rules.Cover) -> None:
    _check_window(scope, rule.window)
    for test in filter(None, (rule.when, rule.test)):
        _check_test(scope, test)
        scope.people(test.by)
        if rule.window and isinstance(test.measure, rules.OnDuty):
            scope.fault("cover by time of day holds at every moment, so it takes no window")
        match test.versus:
            case rules.Comparison(other=rules.NumberName(), by=by) if by:
                advice = "put it before the comparison to say who is counted"
                scope.fault(f"`by` does not go with a number; {advice}", "by")
            case rules.Comparison(other=other) if not isinstance(
                other, rules.ShiftCount | rules.NumberName
            ):
                scope.fault("cover can be compared only with shifts or with a `number`")


def _check_test(scope: Scope, test: rules.CountTest | rules.CoverTest) -> None:
    _check_measure(scope, test.measure)
    versus = test.versus
    is_ratio = versus is not None and versus.every is not None
    least = -LARGEST_NUMBER if versus and not is_ratio else 0
    _check_bound(scope, test.bound, None if is_ratio else test.measure, least)
    if versus:
        _check_measure(scope, versus.other)
        scope.people(versus.by)
        if versus.every is not None:
            scope.number(versus.every, "the number after `for every`", 1)


def _check_bound(scope: Scope, bound: rules.Bound, unit: _Counted | None, least: int = 0) -> None:
    """Without a unit the bound is a ratio, which may have decimals."""
    ends = [end for end in (bound.least, bound.most) if end is not None]
    if not ends:
        scope.fault("a bound needs a lower or an upper limit")
    for end in ends:
        if scope.number(end, "a limit", least) and unit and (fault := _fraction(end, unit)):
            scope.fault(f"{number_text(end)} is {fault}", number_text(abs(end)))
    if ends and ends[0] > ends[-1]:
        high, low = map(number_text, ends)
        scope.fault(f"the smaller limit comes first; did you mean between {low} and {high}?", high)


def _fraction(amount: Decimal, unit: _Counted) -> str:
    """What is wrong with the amount's decimals, if anything."""
    if not isinstance(unit, rules.Hours):
        return "not a whole number; only hours can have decimals" if amount % 1 else ""
    minutes = amount * 60 if unit.unit == "hours" else amount
    return "not a whole number of minutes" if minutes % 1 else ""


def _check_measure(scope: Scope, measure: _Counted) -> None:
    match measure:
        case rules.ShiftCount():
            scope.shifts(measure.shifts)
        case rules.Hours() | rules.Weekends():
            scope.shifts(measure.of)
        case rules.Times():
            if not measure.patterns:
                scope.fault("`times` needs a pattern")
            for pattern in measure.patterns:
                scope.pattern(pattern, may_be_placed=True)
        case rules.Runs():
            scope.number(measure.length, "the length of a run", 1, limits.DAYS)
            scope.shifts(measure.shifts)
        case rules.NumberName():
            scope.lookup(measure.name, "number")
        case rules.OnDuty():
            scope.clock_times(measure.start, measure.end - measure.start)
            _needs_clock_times(scope, "cover by time of day", "cover")


def _check_window(scope: Scope, window: rules.Window | None) -> None:
    if window is None:
        return
    if window.unit == "month":
        scope.needs_dates("`per month`", "per")
    if window.unit in ("day", "week"):
        longest = limits.DAYS // (7 if window.unit == "week" else 1)
        scope.number(window.length, f"the number of {window.unit}s in a window", 1, longest)
    elif window.rolling or window.length != 1:
        scope.fault("only days and weeks make rolling windows, or windows of several")


def _check_plus(scope: Scope, rule: rules.Count | rules.Balance, unit: rules.Measure) -> None:
    if rule.plus is None or not scope.lookup(rule.plus, "opening"):
        return
    if rule.window:
        scope.fault("`plus` adds to the whole period's total, so it takes no window", "plus")
    for nurse, amount in scope.openings[rule.plus].amounts:
        if abs(amount) <= LARGEST_NUMBER and (fault := _fraction(amount, unit)):
            what = f"the opening amount of {shorten(nurse)}, {number_text(amount)},"
            scope.fault(f"{what} is {fault}", rule.plus)


def _check_in_a_row(scope: Scope, rule: rules.InARow) -> None:
    measure = rule.measure
    _check_measure(scope, measure)
    _check_bound(scope, rule.bound, measure)
    if isinstance(measure, rules.Hours):
        _needs_clock_times(scope, "`hours in a row`", "in a row")
        if rule.bound.least is not None or measure.of or rule.even_at_ends:
            scope.fault("the only form for time on duty is `at most n hours in a row`", "in a row")
    elif rule.even_at_ends and rule.bound.least is None:
        scope.fault("`even at the ends` needs a lower limit, such as `at least 2`", "even")
    excusable = isinstance(measure, rules.ShiftCount) and rule.bound.least is not None
    if rule.unless_requested and not excusable:
        scope.fault("`unless requested` goes only with `at least n SHIFTS in a row`", "unless")


def _check_rest(scope: Scope, rule: rules.Rest) -> None:
    _needs_clock_times(scope, "a rule on rest", "rest")
    scope.number(rule.minutes, "a rest, in minutes,", 0, limits.DAYS * MINUTES_A_DAY)
    scope.shifts(rule.after)
    scope.shifts(rule.before)
    _check_window(scope, rule.window)
    if rule.after_run is not None:
        scope.number(rule.after_run, "the length of a run", 1, limits.DAYS)
        if rule.after is None:
            scope.fault("`after a run of` needs its shifts")
    if rule.window and (rule.after or rule.before):
        word = "after" if rule.after else "before"
        scope.fault(f"`{word}` does not go with an unbroken rest in a window", word)


def _needs_clock_times(scope: Scope, what: str, near: str) -> None:
    if scope.untimed_shifts:
        advice = f"give {shorten(', '.join(scope.untimed_shifts))} times such as 07:00-15:00"
        scope.fault(f"{what} needs the clock times of every shift; {advice}", near)
