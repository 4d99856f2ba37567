"""Weighted sums of tallies, and limits on them, before they become primitives."""

from collections.abc import Iterator, Sequence
from itertools import product
from math import gcd, prod
from typing import NamedTuple

from nrpdsl.problem import Tally


class Part(NamedTuple):
    """A tally, the most that it can come to, and its factor."""

    tally: Tally
    reach: int
    factor: int = 1


Parts = tuple[Part, ...]


def times(parts: Parts, factor: int) -> Parts:
    return tuple(Part(p.tally, p.reach, p.factor * factor) for p in parts) if factor else ()


class Limit(NamedTuple):
    """Bounds on the sum of the parts, missed by one for each `step` begun."""

    parts: Parts
    least: int | None
    most: int | None
    step: int = 1

    @property
    def extremes(self) -> tuple[int, int]:
        """The least and the most that the parts can come to."""
        low = high = 0
        for _, reach, factor in self.parts:
            if factor < 0:
                low += factor * reach
            else:
                high += factor * reach
        return low, high

    def less(self, known: int) -> "Limit":
        """The limit on the parts, where a known amount is added to them."""
        least = None if self.least is None else self.least - known
        return Limit(self.parts, least, None if self.most is None else self.most - known, self.step)

    def missed_by(self, total: int) -> int:
        short = 0 if self.least is None else self.least - total
        return -(-max(0, short, 0 if self.most is None else total - self.most) // self.step)

    def binding(self) -> "Limit | None":
        """Without the bounds that cannot be passed; None if that is both."""
        low, high = self.extremes
        least = self.least if self.least is not None and self.least > low else None
        most = self.most if self.most is not None and self.most < high else None
        if least is None and most is None:
            return None
        return Limit(self.parts, least, most, self.step)

    def totals(self) -> range:
        """Every total within the bounds that the parts might come to."""
        low, high = self.extremes
        low = low if self.least is None else max(low, self.least)
        high = high if self.most is None else min(high, self.most)
        stride = gcd(*(part.factor * _stride(part.tally) for part in self.parts)) or 1
        return range(low + -low % stride, high + 1, stride)


def _stride(tally: Tally) -> int:
    return 1 if tally.matches else gcd(*(w for term in tally.cells for w in term.weights))


def case_count(conditions: Sequence[Limit]) -> int:
    return prod(sorted(len(condition.totals()) for condition in conditions)[:-1])


def cases(conditions: Sequence[Limit]) -> Iterator[Limit]:
    """Single limits of which one holds if all the conditions do, and none otherwise.

    A Sum has one `when`. So the totals become the digits of one number, and each case fixes all
    the digits but the lowest.
    """
    *fixed, free = sorted(conditions, key=lambda condition: len(condition.totals()))
    totals = free.totals()
    if not totals:
        return
    low, high = free.extremes
    parts, place, places = free.parts, high - low + 1, []
    for condition in fixed:
        parts += times(condition.parts, place)
        places.append(place)
        low, high = condition.extremes
        place *= high - low + 1
    for digits in product(*(condition.totals() for condition in fixed)):
        base = sum(digit * place for digit, place in zip(digits, places, strict=True))
        yield Limit(parts, base + totals[0], base + totals[-1])
