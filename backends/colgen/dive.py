"""Collapses the mixtures of a relaxation into single rows, while prices still adjust."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..kernel.local_search import put_block
from ..kernel.state import BREACH, COST
from .relaxation import Relaxation

_PURE = 0.999
_SETTLED_ROUNDS = 4
# The chance that a member who is down to one row is priced all the same.
_SECOND_LOOK = 0.3


class Schedule(NamedTuple):
    """Rounds without pull, then rounds in which it rises from `first_pull` to `last_pull`."""

    warm_rounds: int
    rounds: int
    first_pull: float
    last_pull: float
    sweeps: int


def dive(relaxation: Relaxation, schedule: Schedule, hurry: Callable[[], float]) -> None:
    """Leaves the best rounding in the state, or what was there if that is better.

    `hurry` gives the share of the schedule that should be over by now. Rounds are skipped to match.
    """
    state, part = relaxation.state, relaxation.part
    cells = (part.nurses, slice(part.first, part.stop))

    def energy() -> float:
        return float(state.figures[COST] + relaxation.links.breach_cost * state.figures[BREACH])

    lowest, best = energy(), state.grid[cells]
    everyone = np.ones(len(part.nurses), np.bool_)
    pulls = [0.0] * schedule.warm_rounds
    pulls += np.geomspace(schedule.first_pull, schedule.last_pull, schedule.rounds).tolist()
    due, done, settled = everyone, 0, 0
    while done < len(pulls) and settled < _SETTLED_ROUNDS:
        relaxation.step(due, pulls[done], schedule.sweeps)
        relaxation.round_off()
        if energy() <= lowest:
            lowest, best = energy(), state.grid[cells]
        if pulls[done]:
            mixed = relaxation.purity < _PURE
            due = mixed | (relaxation.bench.random.random(len(mixed)) < _SECOND_LOOK)
            settled = 0 if mixed.any() else settled + 1
        else:
            relaxation.remember_multipliers()
        done = max(done + 1, int(hurry() * len(pulls)))
    for nurse, row in zip(part.nurses, best, strict=True):
        put_block(relaxation.model, state, nurse, part.first, row)
