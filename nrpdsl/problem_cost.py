"""A plain reading of the primitives: the reference that backends are tested against."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nrpdsl.problem import Grid, Penalty, Problem, Range, Run, Tally, ValueSet, members


class Evaluation(NamedTuple):
    objective: int
    hard_breaches: int


def evaluate(problem: Problem, grid: Grid) -> Evaluation:
    """The objective, and how many barred cells, barred matches, runs and sums break a hard rule."""
    objective, hard_breaches = problem.offset, 0
    for _, cost in breaches(problem, grid):
        if cost is None:
            hard_breaches += 1
        else:
            objective += cost
    return Evaluation(objective, hard_breaches)


def breaches(problem: Problem, grid: Grid) -> Iterator[tuple[int, int | None]]:
    """The rule and the cost of each breach; the cost is None where the primitive is hard."""
    reader = _Reader(grid, problem.value_count)
    for cell in problem.cells:
        yield from [(cell.rule, cell.cost)] * reader.matches(cell.nurses, cell.days, [cell.values])
    for pattern in problem.patterns:
        count = reader.matches(pattern.nurses, pattern.starts, pattern.steps)
        yield from [(pattern.rule, pattern.cost)] * count
    for run in problem.runs:
        for nurse in run.nurses:
            row = reader.holds(run.values)[nurse].tolist()
            on = [any(row[slot.start : slot.stop]) for slot in run.slots]
            yield from (_breach(run.rule, run.penalty, miss) for miss in _misses(run, on) if miss)
    totals = [reader.total(tally) for tally in problem.tallies]

    def excess(bounds: Range) -> int:
        return bounds.excess(sum(totals[tally] * factor for tally, factor in bounds.parts))

    for total in problem.sums:
        if (total.when is None or not excess(total.when)) and (over := excess(total.range)):
            yield _breach(total.rule, total.penalty, -(-over // total.step))


def _breach(rule: int, penalty: Penalty | None, amount: int) -> tuple[int, int | None]:
    return rule, None if penalty is None else penalty.cost(amount)


def _misses(run: Run, on: list[bool]) -> Iterator[int]:
    """By how much each stretch is too short or too long."""
    if run.before and on and not on[0] and not run.open_start:
        yield max(0, run.least - run.before)
    stop = 0
    for is_on, slots in groupby(on):
        start, stop = stop, stop + len(list(slots))
        if not is_on:
            continue
        before = run.before if start == 0 else 0
        is_open = (start == 0 and run.open_start) or (stop == len(on) and run.open_end)
        short = 0 if is_open else run.least - (stop - start + before)
        long = 0 if run.most is None else stop - start + min(before, run.most) - run.most
        yield max(0, short, long)


class _Reader:
    """Counts things in one grid."""

    def __init__(self, grid: Grid, value_count: int) -> None:
        self._grid = grid
        self._value_count = value_count
        self._holds: dict[ValueSet, NDArray[np.bool_]] = {}

    def holds(self, values: ValueSet) -> NDArray[np.bool_]:
        if values not in self._holds:
            self._holds[values] = members(values, self._value_count)[self._grid]
        return self._holds[values]

    def matches(
        self, nurses: Sequence[int], starts: Sequence[int], steps: Sequence[ValueSet]
    ) -> int:
        rows, days = np.array(nurses, np.intp)[:, None], np.array(starts, np.intp)
        found = np.ones((len(nurses), len(starts)), np.bool_)
        for offset, values in enumerate(steps):
            found &= self.holds(values)[rows, days + offset]
        return int(np.count_nonzero(found))

    def total(self, tally: Tally) -> int:
        rows = np.array(tally.nurses, np.intp)[:, None]
        total = sum(self.matches(tally.nurses, term.starts, term.steps) for term in tally.matches)
        for term in tally.cells:
            values = self._grid[rows, np.array(term.days, np.intp)]
            total += int(np.array(term.weights, np.int64)[values].sum())
        return total
