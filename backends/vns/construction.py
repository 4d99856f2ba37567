"""The greedy start: random feasible shifts day by day, then a top-up of the rows left short."""

import numpy as np

from nrpdsl.solving.search import Search

from ..kernel import moves
from ..kernel.drafting import EITHER, draw_row, new_draft
from ..kernel.local_search import Acceptance, put_block, try_moves
from ..kernel.model import Model
from ..kernel.rows import fit_row, viability_table
from ..kernel.state import State, breaches

_TOP_UP_MOVES = {
    **{(moves.HORIZONTAL, length): 1.0 for length in range(1, 6)},
    **{(moves.FILL, length): 3 / length for length in range(1, 4)},
}


def construct(model: Model, state: State, search: Search, top_up_rounds: int) -> None:
    draft, viable = new_draft(model), viability_table(model)
    marks = np.full(model.day_count, EITHER)
    table = moves.mix(_TOP_UP_MOVES, model.day_count)
    for nurse in range(model.nurse_count):
        if search.stopped():
            return
        row = state.grid[nurse].copy()
        fit_row(model, nurse, row, viable)
        draw_row(model, draft, nurse, marks, viable, row, state.rng)
        put_block(model, state, nurse, 0, row)

        own = slice(model.first_own[nurse], model.first_own[nurse + 1])
        state.pressure[:] = 0
        state.pressure[own] = 1
        for _ in range(top_up_rounds):
            if search.stopped() or not breaches(model, state)[own].any():
                break
            rule = Acceptance(cost_share=0.0)
            try_moves(model, state, table, np.array([nurse]), 50 * model.day_count, rule)
