"""Settles the tiers of a problem's weights from the top, each in a stage with a bound of its own.

Stage k minimises G(k) = G(k - 1) + m(k) T(k), where T(k) is tier k's cost and the factor m(k) lifts
it to just under the tier above. As the factors never fall, the true cost is the sum of each G(k)
times 1 / m(k) - 1 / m(k + 1), and the stages' bounds add up in the same way.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from nrpdsl import limits
from nrpdsl.compile.pieces import pieces_of
from nrpdsl.problem import Grid, Problem
from nrpdsl.solving.search import Search

from .tiers import Tier, common_unit, hardened, least_charge, reweighed, tiers_of

# A tier is lifted until the mildest rule above it is worth some number of its sternest: this share
# of what it truly is, within the range.
_DISTANCE_SHARE, _DISTANCES = 0.1, (7, 20)
# If the search then gives the higher tier away, it begins again with them so much further apart.
_WIDENING = 10
# That is when the loss is more than this share of the stage's gap.
_LIKELY_SHARE = 0.1
# A stage that is not the last has this share of the time that is left, unless it ends in a proof.
# In a search without any limit it has this many seconds.
_STAGE_SHARE, _UNLIMITED_STAGE = 0.25, 60.0
# The search begins again, with such rules hard, once some weight is this many times the best cost.
_WORTH_HARDENING = 4

# Its last argument says whether the problem has every tier.
Solver = Callable[[Problem, Search, bool], None]


def solve_in_stages(problem: Problem, search: Search, solve: Solver) -> None:
    if problem.offset:
        search.raise_bound(problem.offset)
    while not search.stopped():
        firm = hardened(problem, search.best.objective) if search.best else problem
        if not _run_stages(firm, search, solve):
            return


def _run_stages(problem: Problem, search: Search, solve: Solver) -> bool:
    """True if it ended because more rules can now be made hard."""
    tiers = tiers_of(problem)
    factors: list[Fraction] = []
    bounds: list[Fraction] = []
    widening = 1
    while not search.stopped():
        lifted = [*factors, _factor(problem, search, tiers, factors, widening)] if tiers else []
        stage = _Stage(problem, search, tiers, lifted, bounds)
        solve(stage.problem, stage, len(lifted) == len(tiers))
        if stage.impossible and search.best is None:
            search.prove_impossible()
        if stage.can_harden or search.impossible:
            return stage.can_harden
        if stage.gave_away:
            widening *= _WIDENING
        elif len(lifted) < len(tiers):
            factors, bounds, widening = lifted, [*bounds, stage.proven], 1
        elif stage.optimal and len(set(lifted)) > 1:
            # Its best need not be the true best, so the last word goes to the true weights.
            factors, bounds = [Fraction(1)] * len(factors), [Fraction(0)] * len(bounds)
            widening = 0
        else:
            break
    return False


def _factor(
    problem: Problem,
    search: Search,
    tiers: Sequence[Tier],
    above: Sequence[Fraction],
    widening: int,
) -> Fraction:
    """For the next tier. A widening of 0 leaves it as it is."""
    if not above or not widening:
        return Fraction(1)
    tier, higher = tiers[len(above)], tiers[: len(above)]
    distance = int(np.clip(_DISTANCE_SHARE * higher[-1].small / tier.large, *_DISTANCES))
    span, cost = widening * distance * tier.large, 0
    if search.best:
        cost = tier.cost_in(search.best.grid)
        if widening == 1:
            # Nothing above is worth giving away once it outweighs all that the tier now costs.
            span = min(span, cost + tier.small)
    wanted = higher[-1].small * above[-1] / span
    # A whole multiple or fraction of this keeps the objective's grain coarse, which proofs need.
    even = common_unit(higher, above) / tier.grain
    factor = even * (wanted // even) if wanted >= even else even / math.ceil(even / wanted)
    # A tier is only lifted if costs stay far within 64 bits: even if every cell missed every rule,
    # squared, on top of what the tier costs now.
    both, factors = [*higher, tier], [*above, factor]
    cells = problem.nurse_count * problem.day_count
    worst = sum(len(t.pieces) * t.large * f for t, f in zip(both, factors, strict=True)) * cells**2
    fits = (worst + cost * factor * cells) / common_unit(both, factors) <= limits.COST
    return max(factor, above[-1]) if fits else above[-1]


class _Stage(Search):
    """A search of one stage's problem, which tells the whole search what it finds."""

    def __init__(
        self,
        whole: Problem,
        search: Search,
        tiers: Sequence[Tier],
        factors: Sequence[Fraction],
        bounds: Sequence[Fraction],
    ) -> None:
        self._tiers = tiers
        is_last, tiers = len(factors) == len(tiers), tiers[: len(factors)]
        seconds = search.remaining * (1 if is_last else _STAGE_SHARE)
        if not is_last and seconds == math.inf and search.iterations is None:
            seconds = _UNLIMITED_STAGE
        super().__init__(
            seconds,
            search.iterations,
            search.seed,
            search.workers,
            search.best.grid if search.best else search.start,
            interrupt=search.interrupt,
        )
        self.problem = reweighed(whole, tiers, factors)
        self.can_harden = self.gave_away = False
        self._is_lifted = len(factors) > 1 and factors[-1] > factors[-2]
        # How much more its best truly costs than the true best, if it is worse in a higher tier.
        self._loss = 0
        self._whole, self._search, self._factors, self._bounds = whole, search, factors, bounds
        self._unit = common_unit(tiers, factors)
        self._is_proportional = is_last and len(set(factors)) <= 1
        self._dearest = max(map(least_charge, pieces_of(whole)), default=0)
        if search.best:
            costs = (t.cost_in(search.best.grid) * f for t, f in zip(tiers, factors, strict=True))
            self.offer(search.best.grid, int(sum(costs) / self._unit))

    @property
    def proven(self) -> Fraction:
        """Its bound, in true costs times the factors. Its own tier only adds to the one before."""
        return max([(self.bound or 0) * self._unit, *self._bounds[-1:]])

    def stopped(self, iteration: int = 0) -> bool:
        outgrown = self.can_harden or self.gave_away
        return outgrown or super().stopped(iteration) or self._search.stopped()

    def count(self, name: str, amount: float) -> None:
        self._search.count(name, amount)

    def offer(self, grid: Grid, objective: int) -> bool:
        if not super().offer(grid, objective):
            return False
        if self._is_proportional:
            true = self._whole.offset + int(objective * self._unit / max(self._factors, default=1))
        else:
            true = self._whole.offset + _cost(self._tiers, grid)
        self._search.offer(grid, true)
        best = self._search.best
        assert best is not None
        self._loss = 0
        if true > best.objective and self._is_lifted:
            higher = self._tiers[: len(self._factors) - 1]
            is_worse = _cost(higher, grid) > _cost(higher, best.grid)
            self._loss = true - best.objective if is_worse else 0
        self._weigh_loss()
        self.can_harden = self._dearest > _WORTH_HARDENING * (best.objective - self._whole.offset)
        return True

    def _weigh_loss(self) -> None:
        """Gives the stage up, for good, if it has lost more than it is likely to make up."""
        if self._loss and self.best:
            gap = (self.best.objective - (self.bound or 0)) * self._unit / self._factors[-1]
            if self._loss > _LIKELY_SHARE * gap:
                self.gave_away = True

    def raise_bound(self, bound: int) -> None:
        super().raise_bound(bound)
        self._weigh_loss()
        bounds = [Fraction(0), *self._bounds, self.proven]
        rises = ((bounds[k + 1] - bounds[k]) / factor for k, factor in enumerate(self._factors))
        self._search.raise_bound(self._whole.offset + math.ceil(sum(rises)))


def _cost(tiers: Sequence[Tier], grid: Grid) -> int:
    return sum(tier.cost_in(grid) for tier in tiers)
