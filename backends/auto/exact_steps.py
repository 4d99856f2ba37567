"""CP-SAT on neighbourhoods of the best roster, and on the whole ward for a proof."""

import math
from collections.abc import Iterator

import numpy as np

from nrpdsl.errors import InputError

from ..colgen.strategy import Step
from ..colgen.worker import Worker
from ..cpsat.memory import bytes_needed
from ..cpsat.part import Outcome, solve_part
from ..kernel.jit import Array

_MOST_BYTES = 500_000_000
# With more free cell values than this, a proof of optimality is out of reach.
_PROVABLE_SIZE = 2000
# Where steps are counted and not timed, one must not grow without end.
_LONGEST_COUNTED_PROOF = 4


def exact_steps(worker: Worker) -> Iterator[Step]:
    exact, problem = _Exact(worker), worker.team.problem
    if bytes_needed(problem, 1) > _MOST_BYTES:
        return
    yield Step("CP-SAT on a part", exact.neighbourhood, 0.5)
    if worker.number == 0 and (worker.team.best is None or problem.allowed.sum() < _PROVABLE_SIZE):
        yield Step("CP-SAT on the whole", exact.prove, 10 if worker.team.best is None else 1)


class _Exact:
    def __init__(self, worker: Worker) -> None:
        self.worker, self.search, self.problem = worker, worker.search, worker.team.problem
        self.proof_effort = 0.5
        self.free_values = 400.0

    def _solve(self, allowed: Array | None, effort: float) -> Outcome:
        """`effort` is CP-SAT's deterministic time. Only better rosters are sought."""
        worker, search, best = self.worker, self.search, self.search.best
        try:
            outcome = solve_part(
                self.problem,
                allowed,
                best.grid if best else worker.state.grid,
                seconds=math.inf if search.iterations is not None else 3 * effort,
                deterministic_time=effort,
                seed=int(worker.random.integers(2**31)),
                cutoff=best.objective if best else None,
                should_stop=search.stopped,
                on_solution=search.offer,
            )
        except InputError:
            # The costs are too large for CP-SAT, but not for the other steps.
            return Outcome()
        if outcome.proven and allowed is None and best is None and outcome.grid is None:
            search.prove_impossible()
        if outcome.grid is not None:
            worker.take(outcome.grid)
            worker.team.offer(worker.state)
        return outcome

    def prove(self) -> None:
        """Each attempt is longer than the one before."""
        outcome = self._solve(None, self.proof_effort)
        if self.search.iterations is None or self.proof_effort < _LONGEST_COUNTED_PROOF:
            self.proof_effort *= 2
        if outcome.bound is not None:
            self.search.raise_bound(outcome.bound)

    def neighbourhood(self) -> None:
        """Frees the cells of some nurses on some days; more after a proof, fewer after none."""
        best, random = self.search.best, self.worker.random
        if best is None:
            return
        nurses, days, values = self.problem.shape
        allowed = np.eye(values, dtype=np.bool_)[best.grid]
        support = self.worker.team.support
        offered = support if support is not None and random.random() < 0.7 else self.problem.allowed
        cells = self.free_values / offered.sum(axis=2).mean()
        length = int(np.clip(math.sqrt(cells) * 2 ** random.uniform(-1, 1.5), 2, days))
        chosen = random.permutation(nurses)[: max(2, int(cells / length))]
        window = self.worker.random_days(max(length, int(cells / len(chosen))))
        cut = (chosen, slice(window.start, window.stop))
        allowed[cut] |= offered[cut]
        proven = self._solve(allowed, 0.3).proven
        self.free_values = min(
            self.problem.allowed.size, max(30, self.free_values * (1.15 if proven else 0.8))
        )
