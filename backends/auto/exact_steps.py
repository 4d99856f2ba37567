"""CP-SAT on neighbourhoods of the best roster, and on all that is left for a proof."""

import math
from collections.abc import Iterator

import numpy as np

from nrpdsl.errors import InputError

from ..colgen.steps import Step
from ..colgen.worker import Worker
from ..cpsat.encoding import only
from ..cpsat.memory import bytes_needed
from ..cpsat.part import Outcome, solve_part
from ..kernel.jit import Array

_MOST_BYTES = 500_000_000
# The steps' shares of the time, where each size of part has 1.
_NEIGHBOURHOOD_SHARE, _PROOF_SHARE, _FIRST_ROSTER_SHARE = 0.5, 2, 10
# With more choices than this left by reduced costs, a proof of optimality is out of reach.
_PROVABLE_CHOICES = 2000
# Efforts are CP-SAT's deterministic time, of which a unit may take this many seconds. Each try at a
# proof has twice the effort of the last, but where steps are counted one must not grow without end.
_SECONDS_AN_EFFORT = 3
_NEIGHBOURHOOD_EFFORT, _FIRST_PROOF_EFFORT, _LONGEST_COUNTED_PROOF = 0.3, 0.5, 4
# A neighbourhood frees so many values at first and at least. It grows or shrinks by these factors.
_FIRST_VALUES, _FEWEST_VALUES, _GROWTH, _SHRINKING = 400.0, 30, 1.15, 0.8
# The chance that it frees only values that the relaxation uses.
_SUPPORT_CHANCE = 0.7
# Its days are a square's side times a power of two from this range.
_ASPECT = (-1, 1.5)


def exact_steps(worker: Worker) -> Iterator[Step]:
    exact, search = _Exact(worker), worker.search
    if bytes_needed(worker.shared.problem, 1) > _MOST_BYTES:
        return
    yield Step(
        "CP-SAT on a part", exact.neighbourhood, _NEIGHBOURHOOD_SHARE, lambda: not search.best
    )
    # The first worker branches, so with two the second tries CP-SAT's way.
    if worker.number == min(1, search.workers - 1) or len(worker.workspace.scratches) > 1:
        yield Step(
            "CP-SAT for a roster", exact.prove, _FIRST_ROSTER_SHARE, lambda: bool(search.best)
        )
        yield Step("CP-SAT on the whole", exact.prove, _PROOF_SHARE, exact.is_too_large)


class _Exact:
    def __init__(self, worker: Worker) -> None:
        self.worker, self.search, self.shared = worker, worker.search, worker.shared
        self.proof_effort, self.free_values = _FIRST_PROOF_EFFORT, _FIRST_VALUES

    def _solve(self, allowed: Array, effort: float) -> Outcome:
        """Only better rosters are sought."""
        worker, search, best = self.worker, self.search, self.search.best
        try:
            outcome = solve_part(
                self.shared.problem,
                allowed,
                best.grid if best else worker.state.grid,
                seconds=math.inf if search.iterations is not None else _SECONDS_AN_EFFORT * effort,
                deterministic_time=effort,
                seed=int(worker.rng.integers(2**31)),
                cutoff=best.objective if best else None,
                should_stop=search.stopped,
                on_solution=search.offer,
            )
        except InputError:
            # The costs are too large for CP-SAT, but not for the other steps.
            return Outcome()
        if outcome.grid is not None:
            worker.take(outcome.grid)
        return outcome

    def is_too_large(self) -> bool:
        promising = self.shared.promising
        return bool(promising.sum() - promising[..., 0].size > _PROVABLE_CHOICES)

    def prove(self) -> None:
        search = self.search
        outcome = self._solve(self.shared.promising, self.proof_effort)
        if search.iterations is None or self.proof_effort < _LONGEST_COUNTED_PROOF:
            self.proof_effort *= 2
        # The values that were ruled out are in no roster better than the best.
        if search.best and outcome.bound is not None:
            search.raise_bound(min(outcome.bound, search.best.objective))
        elif outcome.proven and not search.best:
            search.prove_impossible()

    def neighbourhood(self) -> None:
        """Frees the cells of some nurses on some days; more after a proof, fewer after none."""
        best, rng, shared = self.search.best, self.worker.rng, self.shared
        assert best is not None
        days, allowed = shared.problem.day_count, only(shared.problem, best.grid)
        offered = shared.promising
        if shared.support is not None and rng.random() < _SUPPORT_CHANCE:
            offered = shared.support
        cells = self.free_values / max(1, offered.sum(axis=2).mean())
        length = int(np.clip(math.sqrt(cells) * 2 ** rng.uniform(*_ASPECT), 2, days))
        chosen = self.worker.random_nurses(max(2, int(cells / length)))
        window = self.worker.random_days(max(length, int(cells / len(chosen))))
        cut = (chosen, slice(window.start, window.stop))
        allowed[cut] |= offered[cut]
        proven = self._solve(allowed, _NEIGHBOURHOOD_EFFORT).proven
        grown = self.free_values * (_GROWTH if proven else _SHRINKING)
        self.free_values = min(allowed.size, max(_FEWEST_VALUES, grown))
