"""What the workers of one search share."""

import math
from collections.abc import Callable

from nrpdsl.problem import Problem
from nrpdsl.solving.search import Search

from ..kernel.jit import Array
from ..kernel.lowering import lower
from ..kernel.running import offer_best
from ..kernel.state import State
from ..kernel.weights import weights_of
from .branching import PseudoCosts
from .open_nodes import OpenNodes
from .parameters import ColgenParameters
from .restrictions import Ranges
from .workspace import Formulation


class SharedSearch:
    def __init__(
        self,
        problem: Problem,
        search: Search,
        parameters: ColgenParameters,
        with_shares: bool = True,
        is_last_stage: bool = True,
    ) -> None:
        self.problem, self.search, self.parameters = problem, search, parameters
        self.is_last_stage = is_last_stage
        self.model = lower(problem, with_shares=with_shares)
        self.formulation = Formulation.of(self.model, weights_of(problem))
        # From the relaxation of the whole ward, once it has been solved: its duals, the values
        # that its mixtures use, and the ranges of the ward totals that look best, with its cost.
        self.duals: Array | None = None
        self.support: Array | None = None
        self.ward_ranges: Ranges | None = None
        self.ward_ranges_cost = math.inf
        self.open_nodes = OpenNodes()
        self.pseudo_costs = PseudoCosts(self.formulation.weights.small)
        # By nurse, day and value. Reduced costs rule the others out of every better roster.
        self.promising = problem.allowed
        # By worker: the roster of its last gain.
        self.latest: dict[int, Array] = {}

    def offer(self, state: State) -> None:
        offer_best(self.search, state)

    @property
    def cutoff(self) -> float:
        """A bound above this shows that there is no better roster."""
        best = self.search.best
        if best is None:
            return math.inf
        # A large objective may be rounded down as a float.
        return (best.objective - self.formulation.weights.grain) * (1 + 2.0**-50)

    def rounded_up(self, bound: float) -> int:
        """The least objective that a roster can have, if none is below the bound."""
        offset, grain = self.model.offset, self.formulation.weights.grain
        return offset + grain * -(-max(0, math.ceil(max(0, bound)) - offset) // grain)

    def report_bound(self, bound: float) -> None:
        """The bound need only hold for the rosters that are better than the best."""
        best = self.search.best
        if bound < math.inf:
            least = self.rounded_up(bound)
            self.search.raise_bound(min(least, best.objective) if best else least)
        elif best:
            self.search.raise_bound(best.objective)
        else:
            self.search.prove_impossible()

    def allowance(self, share: float) -> Callable[[], float]:
        """Tells how much of a share of the time now left has gone; 1 once the run must end."""
        search = self.search
        began, seconds = search.elapsed, share * search.remaining

        def spent() -> float:
            if search.stopped() or seconds == 0:
                return 1.0
            return 0.0 if search.iterations is not None else (search.elapsed - began) / seconds

        return spent
