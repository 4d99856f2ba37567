"""Large neighbourhood search: CP-SAT solves a few cells again while the others stay."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray
from ortools.sat.python.cp_model_helper import SatParameters

from nrpdsl.problem import Grid

from .blame import blame
from .budget import Budget
from .encoding import Near, freeing, only
from .part import Outcome
from .settings import core_guided, lazy_relaxation
from .stage import Stage

# A few nurses on all days, all nurses on a few days, or some nurses on some days.
Shape = Literal["rows", "days", "block"]
_BLOCK_DAYS = (5, 15)
Settings = Callable[[], SatParameters]
# The relaxation suits costs that are mostly cover, and cores suit rules that can nearly all be met.
# Each has this many times the effort of a part.
_SEARCHES: dict[Settings, float] = {lazy_relaxation: 2.5, core_guided: 1.0}
# Without the hint, CP-SAT may give another roster of the same cost, which crosses plateaus.
_HINTED_SHARE = 0.5

# A part's size is the number of values that its cells may take. It follows what CP-SAT can finish.
_FIRST_SIZE, _LEAST_SIZE = 150, 20
_GROWTH, _SHRINKAGE = 1.1, 0.8
# The effort on one part rises while the parts give nothing, so that they grow, and falls again.
_LEAST_EFFORT, _MOST_EFFORT = 0.02, 2.0
_EFFORT_RISE, _EFFORT_FALL = 1.03, 0.85
# What is left of a kind's gain and time after each further use.
_MEMORY = 0.9
# The share of the best kind's time that even a fruitless kind gets.
_LEAST_SHARE = 0.12
# The share of parts that are drawn around a cost, and for how many parts the costs are kept.
_AIMED_SHARE, _PARTS_A_BLAME = 0.7, 10
# By how many duties a part may move a total that the whole ward is compared with.
_DRIFT = 2


@dataclass
class _Kind:
    shape: Shape
    settings: Settings
    size: float = _FIRST_SIZE
    # Recently: the sum of the logarithms by which the cost fell, and the time for that.
    gain: float = 0.0
    time: float = 0.0
    # The kind with the lowest goes next.
    turn: float = 0.0

    @property
    def rate(self) -> float:
        return self.gain / self.time if self.time else 0.0


class Neighbourhoods:
    def __init__(self, stage: Stage, budget: Budget) -> None:
        self._stage, self._budget, self._random = stage, budget, budget.random
        self._kinds = [_Kind(*kind) for kind in product(get_args(Shape), _SEARCHES)]
        self._effort = _LEAST_EFFORT
        self._parts = 0
        self._blame = np.zeros(0)

    def step(self) -> None:
        """Solves one part of the best roster again."""
        stage, budget = self._stage, self._budget
        kind = min(self._kinds, key=lambda each: each.turn)
        grid, objective = stage.best
        began = budget.clock
        allowed = freeing(stage.problem, grid, self._part(kind, grid))
        near = Near(allowed, objective, _DRIFT, self._random.random() < _HINTED_SHARE)
        outcome = self._solve(near, grid, kind.settings)
        gain = 0.0
        if outcome.grid is not None and outcome.objective is not None:
            gain = math.log1p((objective - outcome.objective) / (1 + outcome.objective))
            other = stage.best
            stage.offer(outcome.grid, outcome.objective)
            if gain and other[1] < objective:
                self._merge(outcome.grid, other[0])
        self._learn(kind, outcome.proven, gain, budget.clock - began)

    def _merge(self, own: Grid, other: Grid) -> None:
        """Another worker gained meanwhile, so the best of both rosters is sought."""
        grid, objective = self._stage.best
        allowed = np.any([only(self._stage.problem, each) for each in (own, other, grid)], axis=0)
        merged = self._solve(Near(allowed, objective, _DRIFT, True), grid, core_guided)
        if merged.grid is not None and merged.objective is not None:
            self._stage.offer(merged.grid, merged.objective)

    def _solve(self, near: Near, grid: Grid, settings: Settings) -> Outcome:
        stage = self._stage
        return self._budget.solve(
            stage.problem,
            settings(),
            self._effort * _SEARCHES[settings],
            hint=grid,
            near=near,
            held=stage.held,
            cutoff=near.objective + 1,
            should_stop=stage.over,
        )

    def _learn(self, kind: _Kind, finished: bool, gain: float, time: float) -> None:
        size = kind.size * (_GROWTH if finished else _SHRINKAGE)
        kind.size = min(self._stage.problem.allowed.size, max(_LEAST_SIZE, size))
        effort = self._effort * (_EFFORT_FALL if gain else _EFFORT_RISE)
        self._effort = min(_MOST_EFFORT, max(_LEAST_EFFORT, effort))
        kind.gain, kind.time = _MEMORY * kind.gain + gain, _MEMORY * kind.time + time
        best = max(each.rate for each in self._kinds)
        kind.turn += time / (max(_LEAST_SHARE, kind.rate / best) if best else 1)

    def _part(self, kind: _Kind, grid: Grid) -> NDArray[np.bool_]:
        """By nurse and day, whether the cell is freed."""
        random, allowed = self._random, self._stage.problem.allowed
        nurses, days = grid.shape
        cells = kind.size * grid.size / int(np.count_nonzero(allowed))
        lengths = {"rows": cells, "days": 2, "block": int(random.integers(*_BLOCK_DAYS))}
        length = min(days, max(1, round(max(lengths[kind.shape], cells / nurses))))
        nurse, day = self._centre(grid)
        first = min(max(0, day - int(random.integers(length))), days - length)
        order = random.random(int(nurses))
        order[nurse] = -1
        free = np.zeros(grid.shape, np.bool_)
        free[order.argsort()[: max(1, round(cells / length))], first : first + length] = True
        return free

    def _centre(self, grid: Grid) -> tuple[int, int]:
        """A nurse and a day that the part must hold."""
        if self._parts % _PARTS_A_BLAME == 0:
            self._blame = blame(self._stage.problem, grid).ravel()
        self._parts += 1
        total = self._blame.sum()
        aimed = total and self._random.random() < _AIMED_SHARE
        cell = self._random.choice(grid.size, p=self._blame / total if aimed else None)
        return divmod(int(cell), self._stage.problem.day_count)
