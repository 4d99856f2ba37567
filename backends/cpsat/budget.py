"""One worker's calls of CP-SAT, and what they have taken."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np
from ortools.sat.python.cp_model_helper import SatParameters

from nrpdsl.problem import Grid, Problem
from nrpdsl.solving.search import Search

from .encoding import Encoding, Near
from .model import Stopped
from .part import Outcome, Solve
from .tiers import Held

Result = TypeVar("Result")
_EFFORT_AN_ITERATION = 0.01
# Building and loading a model is not in CP-SAT's count.
_EFFORT_A_CALL = 0.01


class Budget:
    """Effort is CP-SAT's deterministic time."""

    def __init__(self, search: Search, number: int) -> None:
        self._search, self.number = search, number
        self.random = np.random.default_rng((search.seed, number))
        steps = math.inf if search.iterations is None else search.iterations
        self._total = steps * _EFFORT_AN_ITERATION
        self._effort = 0.0
        self.cancelled = False

    @property
    def clock(self) -> float:
        """Seconds; or effort in a run by iterations, which the time must not steer."""
        return self._search.elapsed if self._search.iterations is None else self._effort

    @property
    def left(self) -> float:
        """On that clock."""
        counted = self._search.iterations is not None
        return self._total - self._effort if counted else self._search.remaining

    def spent(self) -> bool:
        return self._effort >= self._total or self._stopped()

    def _stopped(self) -> bool:
        return self.cancelled or self._search.stopped()

    def solve(
        self,
        problem: Problem,
        chosen: SatParameters,
        effort: float,
        *,
        hint: Grid | None = None,
        held: Sequence[Held] = (),
        near: Near | None = None,
        cutoff: int | None = None,
        should_stop: Callable[[], bool] = lambda: False,
        on_solution: Callable[[Grid, int], object] = lambda grid, objective: None,
        on_bound: Callable[[int], object] = lambda bound: None,
    ) -> Outcome:
        """As `solve_part`, for a problem in which each cell has a value left."""

        def stopped() -> bool:
            return self._stopped() or should_stop()

        allowed = problem.allowed if near is None else near.allowed
        try:
            encoding = Encoding(problem, allowed, hint, stopped, held, near)
        except Stopped:
            return Outcome()
        chosen.max_deterministic_time = max(0, min(effort, self._total - self._effort))
        chosen.random_seed = int(self.random.integers(2**31))
        solve = Solve(encoding, cutoff, on_solution, on_bound)
        outcome = solve.run(chosen, stopped)
        self._effort += solve.effort + _EFFORT_A_CALL
        return outcome


def side_by_side(job: Callable[[Budget], Result], budgets: Sequence[Budget]) -> list[Result]:
    """Runs the job for each worker. A failure or Ctrl-C stops them all."""
    with ThreadPoolExecutor(len(budgets)) as pool:
        try:
            return list(pool.map(job, budgets))
        except BaseException:
            for budget in budgets:
                budget.cancelled = True
            raise
