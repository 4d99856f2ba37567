"""Many sums as arrays, so that NumPy can judge them all at once."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from nrpdsl.problem import Range, Sum

Integers = NDArray[np.int64]
UNBOUNDED = 2**62
_ALWAYS = Range((), None, None)


def limits_of(bounds: Range) -> tuple[int, int]:
    least = -UNBOUNDED if bounds.least is None else bounds.least
    return least, UNBOUNDED if bounds.most is None else bounds.most


class RangeArrays:
    """`least` and `most` are by range, and the others by part."""

    def __init__(self, ranges: Sequence[Range]) -> None:
        parts = [(number, *part) for number, each in enumerate(ranges) for part in each.parts]
        self.owner, self.tally, self.factor = np.array(parts, np.int64).reshape(-1, 3).T
        self.least, self.most = np.array(list(map(limits_of, ranges)), np.int64).reshape(-1, 2).T

    def add_up(self, by_part: Integers) -> Integers:
        total = np.zeros(len(self.least), np.int64)
        np.add.at(total, self.owner, by_part)
        return total

    def totals(self, by_tally: Integers) -> Integers:
        return self.add_up(self.factor * by_tally[self.tally])

    def extremes(self, low: Integers, high: Integers) -> tuple[Integers, Integers]:
        """From those of the tallies."""
        ends = self.factor * low[self.tally], self.factor * high[self.tally]
        return self.add_up(np.minimum(*ends)), self.add_up(np.maximum(*ends))


class SumArrays:
    def __init__(self, sums: Sequence[Sum]) -> None:
        self.ranges = RangeArrays([each.range for each in sums])
        self.conditions = RangeArrays([each.when or _ALWAYS for each in sums])
        self._steps = np.array([each.step for each in sums], np.int64)
        self._penalties = list(dict.fromkeys(each.penalty for each in sums))
        places = {penalty: place for place, penalty in enumerate(self._penalties)}
        self._penalty = np.array([places[each.penalty] for each in sums], np.int64)

    def cost(self, numbers: Integers, totals: Integers) -> int:
        """What these sums cost together at these totals, if their conditions hold."""
        least, most = self.ranges.least[numbers], self.ranges.most[numbers]
        misses = -(-np.maximum(least - totals, totals - most) // self._steps[numbers])
        missed = zip(
            *(x[misses > 0].tolist() for x in (self._penalty[numbers], misses)), strict=True
        )
        return sum(
            count * penalty.cost(miss)
            for (place, miss), count in Counter(missed).items()
            if (penalty := self._penalties[place])
        )
