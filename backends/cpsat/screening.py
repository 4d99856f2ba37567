"""Sorts out, in NumPy, the many sums that a small mask leaves alone."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from nrpdsl.compile.sum_arrays import SumArrays
from nrpdsl.problem import Sum

from .model import Model
from .tallies import Totals


class SumIndex:
    def __init__(self, sums: Sequence[Sum]) -> None:
        self._sums = sums
        self._arrays = SumArrays(sums)
        self._is_plain_soft = np.array([bool(s.penalty and not s.when) for s in sums], np.bool_)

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
        ranges = self._arrays.ranges
        open_parts = ranges.add_up((totals.low < totals.high)[ranges.tally].astype(np.int64))
        alone = risky & (open_parts == 1) & self._is_plain_soft
        hinted = ranges.totals(totals.hinted)
        for tally in totals.drifting:
            parts = (ranges.tally == tally) & alone[ranges.owner]
            if len(numbers := ranges.owner[parts]):
                variable, unit, values = totals.change_of(tally)
                sums = hinted[numbers] + unit * np.outer(values, ranges.factor[parts])
                costs = [self._arrays.cost(numbers, each) for each in sums]
                _charge_by_value(model, variable, values, costs)
                risky[numbers] = False
        return self._listed(risky)

    def _risky(self, totals: Totals) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """By sum, whether it may be missed, and whether its total or its condition's can change."""
        ranges, conditions = self._arrays.ranges, self._arrays.conditions
        low, high = ranges.extremes(totals.low, totals.high)
        lowest, highest = conditions.extremes(totals.low, totals.high)
        may_apply = (highest >= conditions.least) & (lowest <= conditions.most)
        may_miss = (low < ranges.least) | (high > ranges.most)
        return may_apply & may_miss, (low < high) | (lowest < highest)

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
