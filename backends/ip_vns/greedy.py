"""The greedy start: working days, then their shifts, drawn again until the row is feasible."""

import numpy as np

from nrpdsl.solving.search import Search

from ..kernel.drafting import OFF, WORK, draw_row, new_draft
from ..kernel.local_search import put_block
from ..kernel.model import Model
from ..kernel.rows import fit_row, viability_table
from ..kernel.state import State


def construct(model: Model, state: State, search: Search, cycles: int) -> None:
    """A nurse for whom no cycle succeeds keeps the row with the least breach."""
    draft, viable = new_draft(model), viability_table(model)
    rng = np.random.default_rng(state.rng)
    for nurse in rng.permutation(model.nurse_count).tolist():
        row = state.grid[nurse].copy()
        fit_row(model, nurse, row, viable)
        least = np.inf
        for _ in range(cycles):
            if least == 0 or search.stopped():
                break
            marks = np.where(rng.random(model.day_count) < rng.uniform(0.3, 1), WORK, OFF)
            breach = draw_row(model, draft, nurse, marks, viable, row, state.rng)
            if breach < least:
                least = breach
                put_block(model, state, nurse, 0, row)
        if search.stopped():
            return
