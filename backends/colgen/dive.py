"""Collapses the mixtures of a relaxation into single rows, while prices still adjust."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..kernel.jit import Array
from ..kernel.local_search import put_block
from ..kernel.state import BREACH, COST
from .relaxation import Relaxation

_PURE = 0.999
_SETTLED_ROUNDS = 3
_SHORTEST_TRY = 15
_EASING = 4
_RHO_A_PULL = 4
_SLACK = 0.5
# The chance that a member who is down to one row is priced all the same.
_SECOND_LOOK = 0.3


class Schedule(NamedTuple):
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
    # The price step falls to this while warming, and then rises again with the pull: a small one
    # lets weight move fast, and a large one lets prices settle the last conflicts.
    least_rho: float
    sweeps: int


class Dive:
    """`hurry` gives the share of its time that is gone. The first try skips rounds to keep up."""

    def __init__(
        self, relaxation: Relaxation, schedule: Schedule, hurry: Callable[[], float]
    ) -> None:
        self.relaxation, self.schedule, self.hurry = relaxation, schedule, hurry
        self.state = relaxation.state
        self.random = relaxation.bench.random
        self.cells = (relaxation.nurses, relaxation.days)
        self.lowest, self.best = self._energy(), self.state.grid[self.cells]
        self.outside_cost = self.lowest - relaxation.value(smoothed=False)
        self.due = np.ones(relaxation.purity.shape, np.bool_)
        self.done, self.judging = 0, True
        self.most = schedule.warm_rounds + schedule.rounds + schedule.spare_rounds

    def run(self) -> None:
        """Leaves the best rounding in the state, or what was there if that is better."""
        relaxation, schedule = self.relaxation, self.schedule
        while self.done < schedule.warm_rounds:
            self._round(0.0)
        relaxation.remember_multipliers()
        pull = self._descend(schedule.first_pull)
        while self.done < schedule.warm_rounds + schedule.spare_rounds:
            pull = self._descend(max(schedule.first_pull, pull / _EASING))
        for nurse, row in zip(relaxation.nurses, self.best, strict=True):
            put_block(relaxation.model, self.state, nurse, relaxation.days.start, row)

    def run_through(self) -> Array:
        """One descent that ends on its last rounding, even if that misses hard sums.

        Gives the multipliers from before the pull began.
        """
        self.judging = False
        while self.done < self.schedule.warm_rounds:
            self._round(0.0)
        warm_multipliers = self.relaxation.market.anchor.copy()
        self._descend(self.schedule.first_pull)
        self.relaxation.remember_multipliers()
        self.relaxation.round_off()
        return warm_multipliers

    def _descend(self, pull: float) -> float:
        relaxation, schedule = self.relaxation, self.schedule
        biases = [tile.pool.bias for tile in relaxation.tiles if schedule.noise]
        noises = [schedule.noise * self.random.standard_normal(b.shape, np.float32) for b in biases]
        rise = (schedule.last_pull / schedule.first_pull) ** (1 / schedule.rounds)
        began, settled = self.done, 0
        self.due[:] = True
        while pull < schedule.last_pull and settled < _SETTLED_ROUNDS and self.done < self.most:
            # The bias halves every round.
            for bias, noise in zip(biases, noises, strict=True):
                bias += noise
            pull *= rise ** self._round(pull)
            mixed = relaxation.purity < _PURE
            self.due = mixed | (self.random.random(mixed.shape) < _SECOND_LOOK)
            settled = 0 if mixed.any() else settled + 1
            if self.judging and self.done - began > _SHORTEST_TRY and self._hopeless():
                break
        return pull

    def _round(self, pull: float) -> int:
        """Gives the number of rounds that it stands for."""
        least, most = self.schedule.least_rho, self.relaxation.rho
        cold = max(0.0, 1 - 1.5 * self.done / self.schedule.warm_rounds)
        self.relaxation.soften(min(most, least * (most / least) ** cold + _RHO_A_PULL * pull))
        self.relaxation.step(self.due, pull, self.schedule.sweeps)
        if self.judging:
            self.relaxation.round_off()
            if self._energy() <= self.lowest:
                self.lowest, self.best = self._energy(), self.state.grid[self.cells]
        spent, first_try = self.hurry(), self.schedule.warm_rounds + self.schedule.rounds
        rounds = max(1, (self.most if spent >= 1 else int(spent * first_try)) - self.done)
        self.done += rounds
        return rounds

    def _hopeless(self) -> bool:
        grain = self.relaxation.bench.setting.weights.grain
        return self.outside_cost + self.relaxation.value() > self.lowest + _SLACK * grain

    def _energy(self) -> float:
        figures = self.state.figures
        return float(figures[COST] + self.relaxation.links.breach_cost * figures[BREACH])
