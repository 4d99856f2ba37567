"""Stage 2: descent and perturbation in turn, among rosters that break no hard rule."""

import math

import numpy as np

from nrpdsl.solving.search import Search

from ..kernel import moves
from ..kernel.jit import Array
from ..kernel.local_search import Acceptance, try_moves
from ..kernel.model import Model
from ..kernel.repair import slowness
from ..kernel.running import offer_best
from ..kernel.state import BEST_COST, COST, State
from .parameters import MctsIlsParameters

_KINDS = {"horizontal": moves.HORIZONTAL, "vertical": moves.VERTICAL, "extraction": moves.REDRAW}
_PROPOSALS_A_CALL = 500_000
_MOST_EFFORT = 40
# Where no move can change the cost enough, a perturbation must still end.
_MOST_PERTURBATION_STEPS = 50


class IteratedLocalSearch:
    def __init__(
        self, model: Model, state: State, search: Search, parameters: MctsIlsParameters
    ) -> None:
        self.model, self.state, self.search, self.parameters = model, state, search, parameters
        self.everyone = np.arange(model.nurse_count)
        self.size = state.grid.size * max(1, model.value_count - 1)
        self.descents = self._neighbourhoods(1, parameters.descent_block)
        self.kicks = self._neighbourhoods(parameters.shortest_kick, parameters.longest_kick)
        # Proposals, and how they grow: long passes pay mostly for the exchanges' sideways moves.
        exchanges = (parameters.exchange_pass * int(state.grid.size), 1.0)
        extractions = (parameters.extraction_pass * self.size, 0.3)
        self.effort = 1.0
        self.batch = _PROPOSALS_A_CALL // slowness(model)
        names = parameters.moves.split("+")
        self.passes = [extractions if name == "extraction" else exchanges for name in names]

    @property
    def cost(self) -> int:
        return int(self.state.figures[COST])

    def run(self) -> None:
        iteration = 0
        while not self.search.stopped(iteration):
            best = self.state.figures[BEST_COST]
            self.descend()
            if self.state.figures[BEST_COST] == best:
                self.effort = min(_MOST_EFFORT, self.effort * self.parameters.pass_growth)
            self.perturb()
            iteration += 1
        self.search.count("iterations", iteration)

    def descend(self) -> None:
        """Variable neighbourhood descent: back to the first neighbourhood after any gain."""
        current = 0
        while current < len(self.descents) and not self.search.stopped():
            record = self.cost
            self._try(self.descents[current], self._pass_length(current), Acceptance(strict=True))
            current = 0 if self.cost < record else current + 1

    def perturb(self) -> None:
        """Accepts ever dearer rosters until the cost has moved by its share."""
        record = self.cost
        for step in range(1, _MOST_PERTURBATION_STEPS + 1):
            ceiling = record * (1 + step * self.parameters.step)
            for table in self.kicks:
                self._try(table, self.size, Acceptance(ceiling=ceiling, strict=True))
                moved = abs(self.cost - record) >= self.parameters.change * record
                if moved or self.search.stopped():
                    return

    def _pass_length(self, neighbourhood: int) -> int:
        proposals, power = self.passes[neighbourhood]
        return math.ceil(proposals * math.pow(self.effort, power))

    def _neighbourhoods(self, shortest: int, longest: int) -> list[Array]:
        lengths = range(shortest, longest + 1)
        return [
            moves.mix({(_KINDS[name], length): 1.0 for length in lengths}, self.model.day_count)
            for name in self.parameters.moves.split("+")
        ]

    def _try(self, table: Array, proposals: int, rule: Acceptance) -> None:
        while proposals > 0 and not self.search.stopped():
            count = min(proposals, self.batch)
            try_moves(self.model, self.state, table, self.everyone, count, rule)
            offer_best(self.search, self.state)
            proposals -= count
