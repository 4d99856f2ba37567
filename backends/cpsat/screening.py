"""Sorts out, in NumPy, the many sums that a small mask leaves alone."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from nrpdsl.problem import Range, Sum

from .model import Model
from .sums import limits_of
from .tallies import Integers, Totals

_ALWAYS = Range((), None, None)


class _Ranges:
    """One range for each sum, as arrays."""

    def __init__(self, ranges: Sequence[Range]) -> None:
        parts = [(number, *part) for number, each in enumerate(ranges) for part in each.parts]
        self.owner, self.tally, self.factor = np.array(parts, np.int64).reshape(-1, 3).T
        self.least, self.most = np.array(list(map(limits_of, ranges)), np.int64).reshape(-1, 2).T

    def by_sum(self, by_part: Integers) -> Integers:
        total = np.zeros(len(self.least), np.int64)
        np.add.at(total, self.owner, by_part)
        return total

    def extremes(self, totals: Totals) -> tuple[Integers, Integers]:
        ends = self.factor * totals.low[self.tally], self.factor * totals.high[self.tally]
        return self.by_sum(np.minimum(*ends)), self.by_sum(np.maximum(*ends))


class SumIndex:
    def __init__(self, sums: Sequence[Sum]) -> None:
        self._sums = sums
        self._ranges = _Ranges([each.range for each in sums])
        self._conditions = _Ranges([each.when or _ALWAYS for each in sums])
        self._steps = np.array([each.step for each in sums], np.int64)
        # The soft sums without a condition, by their penalty's place in the list. Others have -1.
        plain = [None if each.when else each.penalty for each in sums]
        self._penalties = list(dict.fromkeys(filter(None, plain)))
        places = {penalty: place for place, penalty in enumerate(self._penalties)}
        self._penalty = np.array([places[each] if each else -1 for each in plain], np.int64)

    def at_risk(self, totals: Totals) -> list[Sum]:
        """Those that some grid within the mask may miss."""
        return self._listed(self._risky(totals)[0])

    def in_play(self, model: Model, totals: Totals) -> list[Sum]:
        """Those whose outcome the mask can change, and that are still to be added to the model.

        The sums in which only one drifting tally can change are charged here, as a table over its
        values. They are the shares of all the nurses who stay as they are.
        """
        risky, changing = self._risky(totals)
        risky &= changing
        ranges = self._ranges
        open_parts = ranges.by_sum((totals.low < totals.high)[ranges.tally].astype(np.int64))
        alone = risky & (open_parts == 1) & (self._penalty >= 0)
        hinted = ranges.by_sum(ranges.factor * totals.hinted[ranges.tally])
        for tally in totals.drifting:
            parts = (ranges.tally == tally) & alone[ranges.owner]
            if len(numbers := ranges.owner[parts]):
                variable, unit, values = totals.change_of(tally)
                sums = hinted[numbers] + unit * np.outer(values, ranges.factor[parts])
                _charge_by_value(model, variable, values, self._costs(numbers, sums))
                risky[numbers] = False
        return self._listed(risky)

    def _risky(self, totals: Totals) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """By sum, whether it may be missed, and whether its total or its condition's can change."""
        ranges, conditions = self._ranges, self._conditions
        (low, high), (lowest, highest) = ranges.extremes(totals), conditions.extremes(totals)
        may_apply = (highest >= conditions.least) & (lowest <= conditions.most)
        may_miss = (low < ranges.least) | (high > ranges.most)
        return may_apply & may_miss, (low < high) | (lowest < highest)

    def _costs(self, numbers: Integers, sums: Integers) -> list[int]:
        """What these sums cost together, for each row of their totals."""
        least, most = self._ranges.least[numbers], self._ranges.most[numbers]
        misses = -(-np.maximum(0, np.maximum(least - sums, sums - most)) // self._steps[numbers])
        costs = [0] * len(sums)
        for place in np.unique(self._penalty[numbers]).tolist():
            own = misses[:, self._penalty[numbers] == place]
            for miss in np.unique(own[own > 0]).tolist():
                cost, counts = self._penalties[place].cost(miss), (own == miss).sum(axis=1).tolist()
                costs = [old + cost * count for old, count in zip(costs, counts, strict=True)]
        return costs

    def _listed(self, chosen: NDArray[np.bool_]) -> list[Sum]:
        return [self._sums[number] for number in np.flatnonzero(chosen).tolist()]


def _charge_by_value(model: Model, variable: int, values: range, costs: Sequence[int]) -> None:
    chosen = [model.variable(value == model.hint[variable]) for value in values]
    model.exactly_one(chosen)
    model.linear([*chosen, variable], [*values, -1], 0, 0)
    least = min(costs)
    model.offset += least
    for literal, cost in zip(chosen, costs, strict=True):
        model.charge(literal, cost - least)
