"""Simulated annealing, with a pressure on each hard sum that rises while it is missed."""

import numpy as np

from . import moves
from .jit import Array
from .local_search import Acceptance, try_moves
from .model import BREACH_PER_CELL, Model
from .repair import GENERAL_MOVES, slowness
from .state import State, breaches
from .weights import Weights


class Annealer:
    def __init__(self, model: Model, state: State, weights: Weights) -> None:
        self.model, self.state, self.weights = model, state, weights
        self.table = moves.mix(GENERAL_MOVES, model.day_count)
        self.everyone = np.arange(model.nurse_count)
        self.proposals = int(np.clip(10 * state.grid.size, 50_000, 500_000) // slowness(model))
        self.usual_pressure = 1.5 * weights.large / BREACH_PER_CELL
        self.reset_pressure()

    def reset_pressure(self) -> None:
        self.state.pressure[:] = self.usual_pressure

    def step(self, temperature: float, rise: float = 1.05) -> Array:
        """One batch of proposals. Gives which hard sums are missed after it."""
        state = self.state
        rule = Acceptance(temperature=temperature)
        try_moves(self.model, state, self.table, self.everyone, self.proposals, rule)
        missed = breaches(self.model, state) > 0
        pressure = state.pressure * np.where(missed, rise, 0.99)
        least = max(self.weights.small, temperature) / BREACH_PER_CELL
        state.pressure[:] = pressure.clip(least, 100 * self.usual_pressure)
        return missed
