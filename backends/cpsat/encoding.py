"""A problem, narrowed by a mask, as a CP-SAT model."""

import weakref
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from nrpdsl.problem import Grid, Problem

from .cells import Cells
from .model import Model
from .patterns import add_pattern, add_successions, is_succession, widest_successions
from .runs import add_run
from .sums import SumIndex, add_sums
from .tallies import TallyIndex, Totals


class _Index:
    """What every mask of one problem shares. It is only read, so threads may share it."""

    def __init__(self, problem: Problem, poll: Callable[[], None]) -> None:
        self.tallies = TallyIndex(problem, poll)
        self.sums = SumIndex(problem.sums)
        self.successions = widest_successions(problem)
        self.patterns = [pattern for pattern in problem.patterns if not is_succession(pattern)]
        self.hard_runs = [run for run in problem.runs if run.penalty is None]


# By identity, since hashing a problem would read all of it.
_indexes: dict[int, _Index] = {}


def _index(problem: Problem, poll: Callable[[], None]) -> _Index:
    if id(problem) not in _indexes:
        _indexes[id(problem)] = _Index(problem, poll)
        weakref.finalize(problem, _indexes.pop, id(problem), None)
    return _indexes[id(problem)]


class Encoding:
    """The model's solutions are the grids within the mask that break no hard rule.

    `allowed` must lie within `problem.allowed` and leave each cell a value. Raises `Stopped` as
    soon as `should_stop` says so.
    """

    def __init__(
        self,
        problem: Problem,
        allowed: NDArray[np.bool_],
        hint: Grid | None,
        should_stop: Callable[[], bool],
    ) -> None:
        self.model = model = Model(should_stop)
        index = _index(problem, model.poll)
        self.cells = cells = Cells(model, allowed, hint)
        model.offset += problem.offset
        cells.charge(problem.cell_cost)
        add_successions(cells, index.successions)
        for pattern in index.patterns:
            add_pattern(cells, pattern)
        for run in problem.runs:
            add_run(cells, run, index.hard_runs)
        totals = Totals(index.tallies, cells)
        self._soft_sums = add_sums(model, totals, index.sums.at_risk(totals))

        # The offset stays out of the model, which would hold it as a float.
        costs = model.costs | model.slack_costs or {0: 0}
        model.proto.objective.vars.extend(list(costs))
        model.proto.objective.coeffs.extend(list(costs.values()))
        if hint is not None:
            model.proto.solution_hint.vars.extend(range(len(model.hint)))
            model.proto.solution_hint.values.extend(model.hint)

    def require_below(self, cutoff: int) -> None:
        limit = 2**63 - 2
        highest = max(-limit, min(limit, cutoff - 1 - self.model.offset))
        self.model.proto.objective.domain.extend((-limit, highest))

    def read(self, solution: list[int]) -> tuple[Grid, int]:
        """A solution's grid and true objective, whatever its slack variables hold."""
        objective = self.model.offset + sum(each.cost(solution) for each in self._soft_sums)
        objective += sum(cost * solution[variable] for variable, cost in self.model.costs.items())
        return self.cells.grid(np.array(solution, np.int64)), objective
