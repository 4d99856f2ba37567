"""Collapses the mixtures of a relaxation into single rows, while prices still adjust."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..kernel.jit import Array
from ..kernel.local_search import put_block
from ..kernel.state import BREACH, COST
from .relaxation import Relaxation

# A member whose heaviest column weighs this much is down to one row. When all have been so for so
# many rounds, the dive has ended.
_PURE, _SETTLED_ROUNDS = 0.999, 3
# The chance that a member who is down to one row is priced all the same.
_SECOND_LOOK = 0.3
# After so many rounds, a try ends if its mixture costs this many grains more than the best roster.
_SHORTEST_TRY, _SLACK = 15, 0.5
# The next try begins with the pull divided by this.
_EASING = 4
# The price step rises by this many times the pull.
_RHO_A_PULL = 4
# One round in so many, and at least so many, come before the pull begins.
_ROUNDS_A_WARM_ROUND, _FEWEST_WARM_ROUNDS = 6, 3
# The price step has fallen all the way after this share of the warm rounds.
_SOFTENING = 2 / 3
# It falls to so many rounds over the dive's own, but no lower than this share.
_SOFT_ROUNDS, _SOFTEST = 12, 0.1
# In smallest weights, the first pull is scale / rounds ** power, within the range: a longer dive
# can afford to begin more gently.
_PULL_SCALE, _PULL_POWER, _PULL_RANGE = 30, 1.35, (0.03, 1.0)
# A fixing dive's pull rises between these numbers of smallest weights. It begins to fix members
# after this share of its rounds, and spreads the last of them over at least so many rounds.
_FIXING_PULLS, _FIXING_FROM, _LAST_FIXINGS = (0.03, 0.6), 0.2, 3
# The last pull is so many price steps plus so many smallest weights.
_LAST_PULL_RHOS, _LAST_PULL_WEIGHTS = 2, 8


class DiveKind(NamedTuple):
    """A dive's rounds, and those for further tries. A fixing dive has only one try."""

    rounds: int
    spare_rounds: int = 0
    fixing: bool = False


class DivePlan(NamedTuple):
    """Rounds without pull, then `rounds` in which it would rise from `first_pull` to `last_pull`.

    For `spare_rounds` more, a dive that has ended or can no longer gain eases off and tries again.
    """

    warm_rounds: int
    rounds: int
    spare_rounds: int
    first_pull: float
    last_pull: float
    # The spread of the random costs that make each try differ.
    noise: float
    # The price step falls to this share while warming, and then rises with the pull: a small one
    # lets weight move fast, and a large one lets prices settle the last conflicts.
    softest: float
    sweeps: int
    fixing: bool


def plan_dive(small: float, rho: float, kind: DiveKind, noise: float, sweeps: int) -> DivePlan:
    """`noise` is in smallest weights."""
    rounds, spare_rounds, fixing = kind
    return DivePlan(
        warm_rounds=max(_FEWEST_WARM_ROUNDS, rounds // _ROUNDS_A_WARM_ROUND),
        rounds=rounds,
        spare_rounds=spare_rounds,
        first_pull=small * float(np.clip(_PULL_SCALE / rounds**_PULL_POWER, *_PULL_RANGE)),
        last_pull=_LAST_PULL_RHOS * rho + _LAST_PULL_WEIGHTS * small,
        noise=noise * small,
        softest=min(1.0, max(_SOFTEST, _SOFT_ROUNDS / rounds)),
        sweeps=sweeps,
        fixing=fixing,
    )


class Dive:
    """`hurry` gives the share of its time that is gone. The first try skips rounds to keep up."""

    def __init__(self, relaxation: Relaxation, plan: DivePlan, hurry: Callable[[], float]) -> None:
        self.relaxation, self.plan, self.hurry = relaxation, plan, hurry
        self.state = relaxation.state
        self.rng = relaxation.workspace.rng
        self.cells = (relaxation.nurses, relaxation.days)
        self.breach_cost = relaxation.links.breach_cost
        self.lowest, self.best = self._energy(), self.state.grid[self.cells]
        self.to_beat = self.lowest
        is_whole = self.best.shape == self.state.grid.shape
        inside = relaxation.value(smoothed=False)
        self.outside_cost = relaxation.model.offset if is_whole else self.lowest - inside
        self.due = np.ones(relaxation.purity.shape, np.bool_)
        self.done, self.keeps_best = 0, True
        self.most = plan.warm_rounds + plan.rounds + plan.spare_rounds

    def keep_to(self, values: Array) -> None:
        """Prices only those values, by member and day, and the ones that the roster has."""
        allowed = self.relaxation.tiles[0].part.allowed
        allowed[:] = values | np.eye(allowed.shape[2], dtype=np.bool_)[self.best]

    def explore(self, breach_cost: float) -> float:
        """Leaves the dive's own best rounding in the state, even if what was there is better.

        Gives its energy. At a low `breach_cost` it may miss some hard sums, for annealing to mend.
        """
        self.breach_cost, self.lowest = breach_cost, math.inf
        self.improve()
        return self.lowest

    def improve(self) -> None:
        """Leaves the best rounding in the state, or what was there if that is better."""
        relaxation, plan = self.relaxation, self.plan
        while self.done < plan.warm_rounds:
            self._round(0.0)
        relaxation.remember_duals()
        if plan.fixing:
            self._descend_fixing()
        else:
            pull = self._descend(plan.first_pull)
            while self.done < plan.warm_rounds + plan.spare_rounds:
                pull = self._descend(max(plan.first_pull, pull / _EASING))
        model = relaxation.workspace.formulation.model
        for nurse, row in zip(relaxation.nurses, self.best, strict=True):
            put_block(model, self.state, nurse, relaxation.days.start, row)

    def run_through(self) -> None:
        """One descent that ends on its last rounding, even if that misses hard sums."""
        self.keeps_best = False
        while self.done < self.plan.warm_rounds:
            self._round(0.0)
        self._descend(self.plan.first_pull)
        self.relaxation.remember_duals()
        self.relaxation.round_off()

    def _descend(self, pull: float) -> float:
        relaxation, plan = self.relaxation, self.plan
        biases = [tile.pool.bias for tile in relaxation.tiles if plan.noise]
        noises = [plan.noise * self.rng.standard_normal(b.shape, np.float32) for b in biases]
        rise = (plan.last_pull / plan.first_pull) ** (1 / plan.rounds)
        began, settled = self.done, 0
        self.due[:] = True
        while pull < plan.last_pull and settled < _SETTLED_ROUNDS and self.done < self.most:
            # The bias halves every round.
            for bias, noise in zip(biases, noises, strict=True):
                bias += noise
            pull *= rise ** self._round(pull)
            settled = 0 if self._choose_due().any() else settled + 1
            if self.keeps_best and self.done - began > _SHORTEST_TRY and self._hopeless():
                break
        return pull

    def _descend_fixing(self) -> None:
        """Keeps the pull gentle, and instead fixes the mixed members one after another.

        Hard cover can hold a few members in a mixture against any pull. One who is fixed while the
        others can still move makes the prices change, and the others make up for her.
        """
        relaxation, plan, workspace = self.relaxation, self.plan, self.relaxation.workspace
        first, last = (workspace.formulation.weights.small * pull for pull in _FIXING_PULLS)
        owed = 0.0
        # The last fixings may need a few rounds beyond the plan's.
        while self.done < self.most + plan.warm_rounds and not workspace.stopped():
            left = self.most - self.done
            progress = min(1.0, 1 - left / plan.rounds)
            self._round(first * (last / first) ** progress)
            purity = relaxation.purity[0]
            mixed = np.flatnonzero(self._choose_due()[0])
            if not len(mixed):
                break
            if progress > _FIXING_FROM:
                owed += len(mixed) / max(_LAST_FIXINGS, left)
                relaxation.fix(mixed[np.argsort(-purity[mixed])][: int(owed)])
                owed %= 1

    def _choose_due(self) -> Array:
        """Gives which members are mixed, by tile."""
        mixed: Array = self.relaxation.purity < _PURE
        self.due = mixed | (self.rng.random(mixed.shape) < _SECOND_LOOK)
        return mixed

    def _round(self, pull: float) -> int:
        """Gives the number of rounds that it stands for."""
        rho = self.relaxation.rho
        warmth = min(1.0, self.done / (_SOFTENING * self.plan.warm_rounds))
        self.relaxation.soften(min(rho, rho * self.plan.softest**warmth + _RHO_A_PULL * pull))
        self.relaxation.step(self.due, pull, self.plan.sweeps)
        if self.keeps_best:
            self.relaxation.round_off()
            if self._energy() <= self.lowest:
                self.lowest, self.best = self._energy(), self.state.grid[self.cells]
        spent, first_try = self.hurry(), self.plan.warm_rounds + self.plan.rounds
        rounds = max(1, (self.most if spent >= 1 else int(spent * first_try)) - self.done)
        self.done += rounds
        return rounds

    def _hopeless(self) -> bool:
        grain = self.relaxation.workspace.formulation.weights.grain
        target = min(self.lowest, self.to_beat) + _SLACK * grain
        return self.outside_cost + self.relaxation.value() > target

    def _energy(self) -> float:
        figures = self.state.figures
        return float(figures[COST] + self.breach_cost * figures[BREACH])
