"""Totals: each nurse's or the people's together, plain, compared or under a condition."""

from collections import defaultdict
from fractions import Fraction
from functools import cache

from nrpdsl.compile.bits import between
from nrpdsl.compile.bounds import Ends, against_number, compared, whole
from nrpdsl.compile.builder import Builder
from nrpdsl.compile.linear import Limit, Parts
from nrpdsl.compile.measures import Amount, Meter
from nrpdsl.compile.scope import Groups, Scope
from nrpdsl.compile.timeline import Timeline
from nrpdsl.compile.windows import windows
from nrpdsl.compile.wishes import Wishes
from nrpdsl.model.rules import Count, CountTest, NumberName


def add_total(out: Builder, scope: Scope, rule: Count, wishes: Wishes) -> None:
    test = _Test(scope, rule, rule.test, wishes)
    when = rule.when and _Test(scope, rule, rule.when, wishes, is_condition=True)
    if not (rule.in_total or when or rule.test.versus):
        _add_plain(out, scope, rule, test)
        return
    staff = scope.staff()
    penalty = scope.penalty(test.meter.unit)
    spans = windows(scope, rule.window, scope.on)
    subjects = [staff] if rule.in_total else [{nurse: days} for nurse, days in staff.items()]
    out.expect(len(subjects) * len(spans))
    for subject in subjects:
        groups = scope.lookup.by_days(subject)
        for window in spans:
            days = between(window.start, window.stop) & scope.on
            if rule.in_total or any(present & days for present in groups):
                conditions = when.limits(groups, window) if when else ()
                for limit in test.limits(groups, window):
                    out.require(limit, penalty, conditions)


def _add_plain(out: Builder, scope: Scope, rule: Count, test: "_Test") -> None:
    penalty = scope.penalty(test.meter.unit)
    personal = rule.pro_rata or rule.plus is not None
    for timeline, nurses in scope.cohorts.items():
        history = len(timeline.history)
        for window in windows(scope, rule.window, scope.on & timeline.present, history):
            amount = test.meter.amount(timeline, window)
            alike: dict[Ends, list[int]] = defaultdict(list)
            for group in [(nurse,) for nurse in nurses] if personal else [nurses]:
                alike[test.ends(group[0], timeline, window, amount)] += group
            for (least, most), same in alike.items():
                out.require_of_each(same, Limit(amount.of((same[0],)), least, most), penalty)


class _Test:
    """One side of a rule: what it requires, or its condition."""

    def __init__(
        self, scope: Scope, rule: Count, test: CountTest, wishes: Wishes, is_condition: bool = False
    ) -> None:
        self._scope = scope
        self._rule = rule
        self._test = test
        self._wishes = wishes
        self._is_condition = is_condition
        self.meter = Meter(scope, test.measure, rule.window)
        self._ends = whole(test.bound, self.meter.unit)
        self._opening = scope.lookup.opening(None if is_condition else rule.plus, self.meter.unit)
        self._others = cache(self._others_total)
        self._other = None
        if test.versus and not isinstance(test.versus.other, NumberName):
            self._other = Meter(scope, test.versus.other, rule.window)

    def _share(self, nurse: int, present: int, window: range) -> Fraction | int:
        """What her limits are multiplied by, if `pro rata`."""
        if self._rule.allowing_for_leave:
            present &= ~self._wishes.fixed_leave(nurse)
        return Fraction(self._scope.lookup.ward.nurses[nurse].fte) * self._part(present, window)

    def _part(self, present: int, window: range) -> Fraction | int:
        days = between(window.start, window.stop) & self._scope.lookup.every_day
        return Fraction((days & present).bit_count(), days.bit_count()) if days & ~present else 1

    def ends(self, nurse: int, timeline: Timeline, window: range, amount: Amount) -> Ends:
        """The limits on what one nurse adds in the period."""
        least, most = self._ends
        if self._rule.pro_rata and not self._is_condition:
            share = self._share(nurse, timeline.present, window)
            least, most = whole(self._test.bound, self.meter.unit * share)
        elif least and not self._is_condition:
            least = int(least * self._part(timeline.present, window))
        past = amount.past + self._opening.get(nurse, 0)
        if least is not None:
            least -= past
            if not self._is_condition:
                least -= self.meter.doubt(window, len(timeline.history))
            if timeline.history and window.start < 0:
                least = min(least, amount.reach)
        return least, None if most is None else max(0, most - past)

    def limits(self, groups: Groups, window: range) -> list[Limit]:
        """On the period's total of one nurse or, if `in total`, of all."""
        own = self.meter.together(groups, window)
        versus, bound, unit = self._test.versus, self._test.bound, self.meter.unit
        if versus is None and not self._rule.in_total:
            ((present, (nurse,)),) = groups.items()
            return [Limit(own, *self.ends(nurse, Timeline(present), window, Amount()))]
        opening = sum(self._opening.get(n, 0) for nurses in groups.values() for n in nurses)
        if versus is None:
            least, most = self._ends
            if least is not None and not self._is_condition:
                least -= self.meter.doubt(window) * sum(map(len, groups.values()))
            return [Limit(own, least, most).less(opening)]
        if isinstance(versus.other, NumberName):
            number = self._scope.number(versus.other.name, window)
            return [against_number(bound, unit, versus.every, own, number).less(opening)]
        assert self._other is not None
        other = self._others(window) if versus.by else self._other.together(groups, window)
        limits = compared(bound, unit, versus.every, own, other, self._other.unit)
        return [limit.less(opening * limit.step) for limit in limits]

    def _others_total(self, window: range) -> Parts:
        lookup = self._scope.lookup
        assert self._other is not None and self._test.versus is not None
        return self._other.together(lookup.groups(self._test.versus.by), window)
