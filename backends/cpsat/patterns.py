"""Patterns: cliques for barred successions, and a clause or a match literal for the rest."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nrpdsl.problem import Pattern, Problem, ValueSet, members

from .cells import Cells
from .model import FALSE, Literals


class Succession(NamedTuple):
    """No value of `first` at a start is followed by one of `second`."""

    nurses: NDArray[np.intp]
    starts: NDArray[np.intp]
    first: ValueSet
    second: ValueSet


def is_succession(pattern: Pattern) -> bool:
    return pattern.cost is None and len(pattern.steps) == 2


def widest_successions(problem: Problem) -> list[Succession]:
    """The barred pairs, with each side as wide as it can be, which tightens the relaxation."""
    barred: dict[tuple[tuple[int, ...], tuple[int, ...]], list[ValueSet]]
    barred = defaultdict(lambda: [0] * problem.value_count)
    for pattern in filter(is_succession, problem.patterns):
        after = barred[pattern.nurses, pattern.starts]
        for value in np.flatnonzero(members(pattern.steps[0], problem.value_count)):
            after[value] |= pattern.steps[1]
    return [
        Succession(
            np.array(nurses, np.intp),
            np.array(starts, np.intp),
            sum(1 << value for value, others in enumerate(after) if others & second == second),
            second,
        )
        for (nurses, starts), after in barred.items()
        for second in sorted(set(after) - {0})
    ]


def add_successions(cells: Cells, successions: Iterable[Succession]) -> None:
    for nurses, starts, first, second in successions:
        cells.model.poll()
        possible = cells.may_hold(first, nurses, starts) & cells.may_hold(
            second, nurses, starts + 1
        )
        if not possible.any():
            continue
        row, column = np.nonzero(possible)
        today = cells.literals[nurses[row], starts[column]][:, members(first, cells.value_count)]
        tomorrow = cells.literals[nurses[row], starts[column] + 1]
        table = np.hstack((today, tomorrow[:, members(second, cells.value_count)]))
        for clique in cells.model.rows(table):
            cells.model.at_most_one([literal for literal in clique if literal != FALSE])


def step_literals(
    cells: Cells, steps: Sequence[ValueSet], nurses: ArrayLike, starts: ArrayLike
) -> list[Literals]:
    """For each step, by nurse and start, whether it matches."""
    cells.model.poll()
    first = np.asarray(starts, np.intp)
    return [cells.holds(values, nurses, first + step) for step, values in enumerate(steps)]


def add_pattern(cells: Cells, pattern: Pattern) -> None:
    steps = step_literals(cells, pattern.steps, pattern.nurses, pattern.starts)
    cells.model.penalise(steps, pattern.cost)
