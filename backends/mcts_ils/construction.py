"""Stage 1: a row for each nurse that keeps her own hard rules."""

import numpy as np

from nrpdsl.solving.search import Search

from ..kernel import moves
from ..kernel.local_search import Acceptance, put_block, try_moves
from ..kernel.model import Model
from ..kernel.rows import fit_row
from ..kernel.state import State
from . import tree as mcts
from .parameters import MctsIlsParameters

_EXPLORED_DAYS_A_CALL = 20_000


class Construction:
    def __init__(
        self, model: Model, state: State, search: Search, parameters: MctsIlsParameters
    ) -> None:
        self.model, self.state, self.search, self.parameters = model, state, search, parameters
        self.tree = mcts.new_tree(model, parameters.explorations)
        shares = {(moves.REDRAW, length): 1.0 for length in range(1, 5)}
        self.extractions = moves.mix(shares, model.day_count)

    def build(self, keep_good_rows: bool) -> None:
        for nurse in range(self.model.nurse_count):
            if self.search.stopped():
                return
            if not keep_good_rows or self._own_breach(nurse):
                self._build_row(nurse)

    def _own_breach(self, nurse: int) -> int:
        own = slice(*self.model.first_own[nurse : nurse + 2])
        starts, totals = self.model.table_start[own], self.state.totals[own]
        return int(self.model.table[(starts + totals)[starts >= 0], 1].sum())

    def _build_row(self, nurse: int) -> None:
        model, tree, p = self.model, self.tree, self.parameters
        mcts.clear(tree)
        tree.best_row[:] = self.state.grid[nurse]
        fit_row(model, nurse, tree.best_row, tree.viable)
        batch = max(1, _EXPLORED_DAYS_A_CALL // model.day_count)
        policy, patience = mcts.POLICIES[p.policy], p.patience
        while not self.search.stopped():
            count = min(batch, p.explorations - int(tree.figures[mcts.EXPLORATIONS]))
            mcts.explore(model, tree, nurse, count, policy, p.c, p.decay, self.state.rng)
            _, done, least_breach, last_gain = tree.figures
            finished = least_breach == 0 or done >= p.explorations
            if finished or done - last_gain >= patience:
                if patience == p.patience or least_breach < self._own_breach(nurse):
                    put_block(model, self.state, nurse, 0, tree.best_row)
                if self._climb(nurse) or finished:
                    break
                patience *= 2
        self.search.count("explorations", int(tree.figures[mcts.EXPLORATIONS]))
        self.search.count("failed_rows", int(self._own_breach(nurse) > 0))

    def _climb(self, nurse: int) -> bool:
        """Hill climbing on the nurse's own breach."""
        model, state = self.model, self.state
        state.pressure[:] = 0
        state.pressure[model.first_own[nurse] : model.first_own[nurse + 1]] = 1
        for _ in range(0, self.parameters.climb, 50):
            if not self._own_breach(nurse) or self.search.stopped():
                break
            rule = Acceptance(cost_share=0.0)
            try_moves(model, state, self.extractions, np.array([nurse]), 50 * model.day_count, rule)
        return not self._own_breach(nurse)
