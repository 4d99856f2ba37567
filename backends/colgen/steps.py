"""Takes steps in turn, and gives more time to the kinds that have lately paid."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from nrpdsl.solving.search import Search

from ..kernel.jit import Array
from ..kernel.rows import fit_row, viability_table
from .worker import Worker

# Every step starts as if it had had this many seconds, so that small shares wait their turn.
_HEAD_START, _SHORTEST_STEP = 0.2, 1e-3
# A step's record fades by this factor each turn. The one that has lately gained fastest has its
# share raised by so many times itself, and the others in proportion.
_FADING, _REWARD = 0.7, 6
# A worker starts afresh after this many steps without a gain.
_PATIENCE = 40


@dataclass
class Step:
    """A kind of step. It gets time in proportion to `share`, and more while it gains."""

    name: str
    take: Callable[[], None]
    share: float = 1.0
    # While this is true, the step is not taken.
    is_idle: Callable[[], bool] = lambda: False
    turns: float = math.inf
    spent: float = 0.0
    recent_gain: float = 0.0
    recent_effort: float = 0.0

    @property
    def rate(self) -> float:
        return self.recent_gain and self.recent_gain / self.recent_effort


def take_steps(worker: Worker, steps: list[Step], start_afresh: Callable[[], None] | None) -> None:
    search = worker.search
    for step in steps:
        step.spent = _HEAD_START / step.share
    iteration = fruitless = 0
    # Every other worker is twice as patient with the best roster, and goes back to it after each
    # fresh start.
    is_keeper, exploring = worker.number % 2 == 0, False
    while not search.stopped(iteration):
        patience = 2 * _PATIENCE if is_keeper and not exploring else _PATIENCE
        if fruitless >= patience and start_afresh:
            exploring, fruitless = not (is_keeper and exploring), 0
            if exploring:
                start_afresh()
        if not (exploring and worker.feasible):
            worker.catch_up()
        began = search.elapsed
        if search.best is None:
            worker.find_feasible()
        step = _next_step(steps)
        energy, grid = worker.energy, worker.state.grid.copy()
        step.take()
        step.turns -= 1
        gained = worker.energy < energy
        if worker.energy > energy:
            worker.take(grid)
        elif gained and not exploring:
            _combine(worker, grid)
        _account(steps, step, max(0.0, energy - worker.energy), _effort(search, began))
        search.count(f"gains by {step.name}", int(gained))
        iteration += 1
        fruitless = 0 if gained else fruitless + 1


def _next_step(steps: list[Step]) -> Step:
    due = [each for each in steps if each.turns and not each.is_idle()]
    step = min(due, key=lambda each: each.spent)
    # A step saves up no time while it is idle.
    for each in steps:
        each.spent = max(each.spent, step.spent)
    return step


def _effort(search: Search, began: float) -> float:
    # A clock may be too coarse to see a quick step.
    return 1.0 if search.iterations is not None else max(search.elapsed - began, _SHORTEST_STEP)


def _account(steps: list[Step], step: Step, gain: float, effort: float) -> None:
    step.recent_gain = _FADING * step.recent_gain + gain
    step.recent_effort = _FADING * step.recent_effort + effort
    merit = step.rate and step.rate / max(each.rate for each in steps)
    step.spent += effort / (step.share * (1 + _REWARD * merit))


def _combine(worker: Worker, before: Array) -> None:
    """Adds what other workers have changed meanwhile in the cells that this step has left alone."""
    mine = worker.state.grid.copy()
    untouched = mine == before
    for number, theirs in list(worker.shared.latest.items()):
        both = np.where(untouched, theirs, mine)
        if number != worker.number and (both != mine).any():
            energy = worker.energy
            # A row that both have changed may now break its runs.
            viable = viability_table(worker.model)
            for nurse in np.flatnonzero((both != mine).any(axis=1) & (both != theirs).any(axis=1)):
                fit_row(worker.model, int(nurse), both[nurse], viable)
            worker.take(both)
            if worker.energy < energy:
                mine = both
            else:
                worker.take(mine)
    worker.shared.latest[worker.number] = mine
    worker.shared.offer(worker.state)
