"""A problem, narrowed by a mask, as a CP-SAT model."""

import weakref
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from nrpdsl.problem import Grid, Pattern, Problem, Run, Sum

from .cells import Cells
from .model import Model
from .patterns import Succession, add_pattern, add_successions, is_succession, widest_successions
from .runs import add_run
from .screening import SumIndex
from .sums import SoftSum, add_sums
from .tallies import TallyIndex, Totals
from .tiers import Held

Personal = TypeVar("Personal", Pattern, Run)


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


class Near(NamedTuple):
    """A neighbourhood of a hint, which is taken to keep the hard rules that the mask settles."""

    allowed: NDArray[np.bool_]
    # The hint's. Pieces that the mask cannot change need then not be looked at.
    objective: int
    # By how many duties each tally that many sums share may differ from the hint's.
    drift: int | None
    # Whether CP-SAT is told the hint.
    hinted: bool


def only(problem: Problem, grid: Grid) -> NDArray[np.bool_]:
    """The mask that holds nothing but the grid."""
    return np.eye(problem.value_count, dtype=np.bool_)[grid]


def freeing(problem: Problem, grid: Grid, cells: Sequence[int] | NDArray[Any]) -> NDArray[np.bool_]:
    """The mask in which some rows or cells of the grid may change."""
    allowed = only(problem, grid)
    allowed[cells] = problem.allowed[cells]
    return allowed


class Encoding:
    """The model's solutions are the grids within the mask that break no hard rule.

    `allowed` must lie within `problem.allowed` and leave each cell a value. Raises `Stopped` as
    soon as `should_stop` says so. The `held` tiers share the problem's tallies, and their costs
    are limits.
    """

    def __init__(
        self,
        problem: Problem,
        allowed: NDArray[np.bool_],
        hint: Grid | None,
        should_stop: Callable[[], bool],
        held: Sequence[Held] = (),
        near: Near | None = None,
    ) -> None:
        self.model = model = Model(should_stop)
        index = _index(problem, model.poll)
        self.cells = Cells(model, allowed, hint)
        self._totals = Totals(index.tallies, self.cells, near.drift if near else None)
        self._only_open = near is not None
        for tier in held:
            self._add(tier.problem, index.hard_runs)
            model.limit_costs(model.hinted_cost() if near else tier.cost, tier.step)
        model.offset += problem.offset + sum(tier.cost for tier in held)
        self._soft_sums = self._add(problem, index.hard_runs)
        if near:
            model.offset += near.objective - model.hinted_cost()

        # The offset stays out of the model, which would hold it as a float.
        costs = model.costs | model.slack_costs or {0: 0}
        model.proto.objective.vars.extend(list(costs))
        model.proto.objective.coeffs.extend(list(costs.values()))
        if hint is not None and (near is None or near.hinted):
            model.proto.solution_hint.vars.extend(range(len(model.hint)))
            model.proto.solution_hint.values.extend(model.hint)

    def _add(self, problem: Problem, hard_runs: Sequence[Run]) -> list[SoftSum]:
        cells, index = self.cells, _index(problem, self.model.poll)
        cells.charge(problem.cell_cost)
        add_successions(cells, self._open_successions(index.successions))
        for pattern in self._in_play(index.patterns):
            add_pattern(cells, pattern)
        for run in self._in_play(problem.runs):
            add_run(cells, run, hard_runs)
        model, totals = self.model, self._totals
        sums = index.sums.in_play(model, totals) if self._only_open else index.sums.at_risk(totals)
        return add_sums(model, totals, sums)

    def _open_successions(self, successions: Iterable[Succession]) -> Iterator[Succession]:
        is_open = self.cells.open.any(axis=1) | (not self._only_open)
        return (each._replace(nurses=each.nurses[is_open[each.nurses]]) for each in successions)

    def _in_play(self, pieces: Iterable[Personal]) -> Iterator[Personal]:
        if not self._only_open:
            yield from pieces
            return
        rows = set(np.flatnonzero(self.cells.open.any(axis=1)).tolist())
        for piece in pieces:
            if nurses := rows.intersection(piece.nurses):
                yield piece._replace(nurses=tuple(sorted(nurses)))

    def require_below(self, cutoff: int) -> None:
        limit = 2**63 - 2
        highest = max(-limit, min(limit, cutoff - 1 - self.model.offset))
        self.model.proto.objective.domain.extend((-limit, highest))

    def read(self, solution: list[int]) -> tuple[Grid, int]:
        """A solution's grid and true objective, whatever its slack variables hold."""
        objective = self.model.offset + sum(each.cost(solution) for each in self._soft_sums)
        objective += sum(cost * solution[variable] for variable, cost in self.model.costs.items())
        return self.cells.grid(np.array(solution, np.int64)), objective


def objective_of(problem: Problem, grid: Grid) -> int:
    """Of a grid that breaks no hard rule. With every cell fixed, the model is one constant."""
    encoding = Encoding(problem, only(problem, grid), grid, lambda: False)
    return encoding.read(encoding.model.hint)[1]


def missed_sums(problem: Problem, grid: Grid) -> list[tuple[Sum, int]]:
    """The soft sums that cost something in the grid, each with its cost."""
    model = Model(lambda: False)
    index = _index(problem, model.poll)
    totals = Totals(index.tallies, Cells(model, only(problem, grid), grid))
    costs = []
    for each in index.sums.at_risk(totals):
        if each.penalty:
            condition = totals.linear(each.when.parts) if each.when else None
            soft = SoftSum(each, each.penalty, totals.linear(each.range.parts), condition)
            costs.append((each, soft.cost(model.hint)))
    return [(each, cost) for each, cost in costs if cost]
