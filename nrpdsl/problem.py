"""A ward as backends see it: a grid of small integers and four primitives.

`grid[nurse, day]` holds one value, and 0 is a day off. No names, dates, clock times or history are
left. A set of values is an int with bit v set for value v.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Grid = NDArray[np.uint8]
ValueSet = int


def members(values: ValueSet, value_count: int) -> NDArray[np.bool_]:
    """A value set as one flag a value."""
    packed = np.frombuffer(values.to_bytes(value_count // 8 + 1, "little"), np.uint8)
    return np.unpackbits(packed, count=value_count, bitorder="little").astype(np.bool_)


class Penalty(NamedTuple):
    """What a soft primitive costs when missed. A hard primitive has None in its place."""

    weight: int
    shape: Literal["linear", "squared", "once"] = "linear"
    # The amount that costs one weight: 60 where amounts are minutes and the weight is an hour's.
    unit: int = 1
    # Lifts a priority above everything that the lower ones could cost.
    scale: int = 1

    def cost(self, amount: int) -> int:
        if amount <= 0:
            return 0
        power = {"once": 0, "linear": 1, "squared": 2}[self.shape]
        return self.scale * -(-self.weight * int(amount**power) // int(self.unit**power))


class Cell(NamedTuple):
    """Each of these cells that holds one of `values` costs `cost`, or is barred if that is None."""

    rule: int
    nurses: tuple[int, ...]
    days: tuple[int, ...]
    values: ValueSet
    cost: int | None


class Pattern(NamedTuple):
    """Each match costs `cost`, or is barred if that is None. Every start leaves room for it."""

    rule: int
    nurses: tuple[int, ...]
    starts: tuple[int, ...]
    steps: tuple[ValueSet, ...]
    cost: int | None


class Run(NamedTuple):
    """Bounds each longest stretch of slots that are on, for each nurse.

    A slot is a range of days, mostly one day or one weekend, and is on when any of its days holds
    one of `values`. Slots are in order and do not overlap. Each stretch is charged once, and
    `least` is never above `most`.

    `before` slots were on just before the first. They lengthen a stretch that begins at the first
    slot, though never by more than `most` when it is judged too long. If the first slot is off they
    are a stretch of their own, which can be too short but not too long.

    A stretch that has an open end is never too short: with `open_start`, the one that holds the
    `before` slots or else the first slot; with `open_end`, the one that holds the last slot.
    """

    rule: int
    nurses: tuple[int, ...]
    slots: tuple[range, ...]
    values: ValueSet
    least: int
    most: int | None
    penalty: Penalty | None
    before: int = 0
    open_start: bool = True
    open_end: bool = True


class CellTerm(NamedTuple):
    """Adds `weights[value]`, never negative, for each of the days."""

    days: tuple[int, ...]
    weights: tuple[int, ...]


class MatchTerm(NamedTuple):
    """Adds 1 for each start at which the steps match. Every start leaves room for them."""

    starts: tuple[int, ...]
    steps: tuple[ValueSet, ...]


class Tally(NamedTuple):
    """The terms added up over the nurses. Sums share tallies, so a ward's total is kept once."""

    nurses: tuple[int, ...]
    cells: tuple[CellTerm, ...] = ()
    matches: tuple[MatchTerm, ...] = ()


class Range(NamedTuple):
    """Bounds on a weighted sum of tallies. Each part is (index in `Problem.tallies`, factor)."""

    parts: tuple[tuple[int, int], ...]
    least: int | None
    most: int | None

    def excess(self, total: int) -> int:
        short = 0 if self.least is None else self.least - total
        return max(0, short, 0 if self.most is None else total - self.most)


class Sum(NamedTuple):
    """Missed by `ceil(excess / step)`, unless there is a `when` and its total is out of range."""

    rule: int
    range: Range
    penalty: Penalty | None
    step: int = 1
    when: Range | None = None

    @property
    def ranges(self) -> tuple[Range, ...]:
        return (self.range, self.when) if self.when else (self.range,)


@dataclass(frozen=True)
class Problem:
    """The objective is `offset` plus every soft cost. No cost is negative.

    A primitive's `rule` is an index into the compiler's list of sources.
    """

    nurse_count: int
    day_count: int
    value_count: int
    cells: tuple[Cell, ...] = ()
    patterns: tuple[Pattern, ...] = ()
    runs: tuple[Run, ...] = ()
    tallies: tuple[Tally, ...] = ()
    sums: tuple[Sum, ...] = ()
    offset: int = 0
    # The scale of each priority in use, highest first.
    scales: tuple[int, ...] = (1,)
    # Of day 0, with Monday as 0. No rule depends on it; it tells moves where weekends are.
    first_weekday: int = 0

    @property
    def shape(self) -> tuple[int, int, int]:
        return self.nurse_count, self.day_count, self.value_count

    @cached_property
    def allowed(self) -> NDArray[np.bool_]:
        """By nurse, day and value: whether no hard cell bars it."""
        allowed = np.ones(self.shape, np.bool_)
        for cell in self.cells:
            if cell.cost is None:
                allowed[self._index(cell)] &= ~members(cell.values, self.value_count)
        return allowed

    @cached_property
    def cell_cost(self) -> NDArray[np.int64]:
        """By nurse, day and value: what the soft cells charge."""
        cost = np.zeros(self.shape, np.int64)
        for cell in self.cells:
            if cell.cost:
                cost[self._index(cell)] += cell.cost * members(cell.values, self.value_count)
        return cost

    @staticmethod
    def _index(cell: Cell) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        return np.array(cell.nurses, np.intp)[:, None], np.array(cell.days, np.intp)
