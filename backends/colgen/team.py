"""What the workers of one run share."""

import math
import threading
from collections.abc import Callable

from nrpdsl.problem import Problem
from nrpdsl.problem_cost import evaluate
from nrpdsl.solving.search import Search

from ..kernel.jit import Array
from ..kernel.lowering import lower
from ..kernel.state import BEST_COST, NO_BEST, State
from ..kernel.weights import weights_of
from .parameters import ColgenParameters
from .workbench import Setting


class Team:
    """Its costs are those of `guide`, which may be tempered; the search is told the true ones."""

    def __init__(
        self, problem: Problem, guide: Problem, search: Search, parameters: ColgenParameters
    ) -> None:
        self.problem, self.search, self.parameters = problem, search, parameters
        self.guide = guide
        self.model = lower(self.guide)
        self.setting = Setting.of(self.model, weights_of(self.guide))
        self.best: tuple[int, Array] | None = None
        # From the relaxation of the whole ward, once it has been solved.
        self.multipliers: Array | None = None
        self.support: Array | None = None
        self._lock = threading.Lock()

    def offer(self, state: State) -> None:
        cost = int(state.figures[BEST_COST])
        with self._lock:
            if cost == NO_BEST or (self.best is not None and cost >= self.best[0]):
                return
            grid = state.best.copy()
            self.best = cost, grid
        exact = self.guide is self.problem
        self.search.offer(grid, cost if exact else evaluate(self.problem, grid).objective)

    def outgrown(self, iteration: int) -> bool:
        """Whether tempering has had half the run, and may be trading a priority away."""
        best, halfway = self.search.best, self.search.fraction_spent(iteration) >= 0.5
        if self.guide is self.problem or best is None:
            return False
        return halfway and best.objective >= self.problem.scales[-2]

    def report_bound(self, bound: float) -> None:
        if bound == math.inf:
            self.search.prove_impossible()
        elif bound > 0:
            offset, grain = self.model.offset, self.setting.weights.grain
            self.search.raise_bound(offset + grain * max(0, math.ceil((bound - offset) / grain)))

    def allowance(self, share: float) -> Callable[[], float]:
        """Tells how much of a share of the time now left has gone; 1 once the run must end."""
        search = self.search
        began, seconds = search.elapsed, share * search.remaining

        def spent() -> float:
            if search.stopped() or seconds == 0:
                return 1.0
            return 0.0 if search.iterations is not None else (search.elapsed - began) / seconds

        return spent
