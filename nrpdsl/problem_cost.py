"""A plain reading of the primitives: the reference that backends are tested against."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nrpdsl.problem import Grid, Penalty, Problem, Range, Run, Tally, ValueSet, members

Numbers = NDArray[np.int64]


class Evaluation(NamedTuple):
    objective: int
    hard_breaches: int


def evaluate(problem: Problem, grid: Grid) -> Evaluation:
    """The objective, and how many barred cells, barred matches, runs and sums break a hard rule."""
    objective, hard_breaches = objectives(problem, grid[None])
    return Evaluation(int(objective[0]), int(hard_breaches[0]))


def objectives(problem: Problem, grids: NDArray[np.uint8]) -> tuple[Numbers, Numbers]:
    """`evaluate` for a stack of grids at once."""
    objective = np.full(len(grids), problem.offset, np.int64)
    hard_breaches = np.zeros(len(grids), np.int64)
    for _, hard, charge in _charges(problem, grids):
        if hard:
            hard_breaches += charge
        else:
            objective += charge
    return objective, hard_breaches


def breaches(problem: Problem, grid: Grid) -> Iterator[tuple[int, int | None]]:
    """The rule and the cost of each primitive that is missed; the cost is None if it is hard."""
    for rule, hard, charge in _charges(problem, grid[None]):
        if charge[0]:
            yield rule, None if hard else int(charge[0])


def _charges(problem: Problem, grids: NDArray[np.uint8]) -> Iterator[tuple[int, bool, Numbers]]:
    """Each primitive's rule, whether it is hard, and by grid its cost, or if hard its breaches."""
    reader = _Reader(grids, problem.value_count)
    for cell in problem.cells:
        count = reader.matches(cell.nurses, cell.days, [cell.values])
        yield cell.rule, cell.cost is None, count if cell.cost is None else count * cell.cost
    for match in problem.patterns:
        count = reader.matches(match.nurses, match.starts, match.steps)
        yield match.rule, match.cost is None, count if match.cost is None else count * match.cost
    for run in problem.runs:
        misses = _misses(run, reader.holds(run.values)[:, list(run.nurses)])
        yield run.rule, run.penalty is None, _charge(run.penalty, misses).sum(axis=(1, 2))
    totals = [reader.total(tally) for tally in problem.tallies]
    nothing = np.zeros(len(grids), np.int64)

    def excess(bounds: Range) -> Numbers:
        total = sum((totals[tally] * factor for tally, factor in bounds.parts), nothing)
        short = nothing if bounds.least is None else bounds.least - total
        over = nothing if bounds.most is None else total - bounds.most
        return np.maximum(0, np.maximum(short, over))

    for limit in problem.sums:
        amounts = -(-excess(limit.range) // limit.step)
        if limit.when is not None:
            amounts *= excess(limit.when) == 0
        yield limit.rule, limit.penalty is None, _charge(limit.penalty, amounts)


def _charge(penalty: Penalty | None, amounts: Numbers) -> Numbers:
    if penalty is None or not amounts.any():
        return (amounts > 0).astype(np.int64)
    distinct = np.unique(amounts)
    costs = np.array([penalty.cost(amount) for amount in distinct.tolist()], np.int64)
    return costs[np.searchsorted(distinct, amounts)]


def _misses(run: Run, holds: NDArray[np.bool_]) -> Numbers:
    """By grid, nurse and slot: by how much the stretch that ends just before the slot misses."""
    count = len(run.slots)
    misses = np.zeros((*holds.shape[:2], count + 1), np.int64)
    # The slots of the current stretch so far, not counting those before the first.
    length = np.zeros(holds.shape[:2], np.int64)
    for index, slot in enumerate((*run.slots, range(0)) if count else ()):
        on = holds[:, :, slot.start : slot.stop].any(axis=2)
        from_first = length == index
        before = run.before * from_first
        is_open = (from_first & run.open_start) | (index == count and run.open_end)
        miss = np.maximum(0, run.least - length - before) * ~is_open
        if run.most is not None:
            miss = np.maximum(miss, length + np.minimum(before, run.most) - run.most)
        misses[:, :, index] = miss * (~on & (length + before > 0))
        length = (length + 1) * on
    return misses


class _Reader:
    """Counts things in each of a stack of grids."""

    def __init__(self, grids: NDArray[np.uint8], value_count: int) -> None:
        self._grids = grids
        self._value_count = value_count
        self._holds: dict[ValueSet, NDArray[np.bool_]] = {}

    def holds(self, values: ValueSet) -> NDArray[np.bool_]:
        if values not in self._holds:
            self._holds[values] = members(values, self._value_count)[self._grids]
        return self._holds[values]

    def matches(
        self, nurses: Sequence[int], starts: Sequence[int], steps: Sequence[ValueSet]
    ) -> Numbers:
        rows, days = np.array(nurses, np.intp)[:, None], np.array(starts, np.intp)
        found = np.ones((len(self._grids), len(nurses), len(starts)), np.bool_)
        for offset, values in enumerate(steps):
            found &= self.holds(values)[:, rows, days + offset]
        counts: Numbers = found.sum(axis=(1, 2), dtype=np.int64)
        return counts

    def total(self, tally: Tally) -> Numbers:
        rows = np.array(tally.nurses, np.intp)[:, None]
        total = np.zeros(len(self._grids), np.int64)
        for match in tally.matches:
            total += self.matches(tally.nurses, match.starts, match.steps)
        for term in tally.cells:
            values = self._grids[:, rows, np.array(term.days, np.intp)]
            total += np.array(term.weights, np.int64)[values].sum(axis=(1, 2))
        return total
