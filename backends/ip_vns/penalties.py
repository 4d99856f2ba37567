"""Cell penalties: the roster's cost, shared out among the cells that could change it."""

import numpy as np

from ..kernel.blame import day_cost, tally_cost
from ..kernel.jit import Array, inline, kernel
from ..kernel.model import OWN, SHARED, Model, feed_rows, matches_over
from ..kernel.state import State


def cell_penalties(model: Model, state: State) -> Array:
    """A request falls on its cell, cover on its day's cells, and a total on its nurse's days."""
    penalties = np.zeros(state.grid.shape)
    reach, last_cell = np.zeros((2, len(state.totals)), np.int64)
    _share_out(model, state, penalties, reach, last_cell)
    return penalties


@inline
def _share(
    model: Model, state: State, tally: int, cell: int, reach: Array, last_cell: Array
) -> float:
    """Counts a cell once however many of its values feed the tally.

    Cells of the first pass are positive and add to the tally's reach; those of the second negative.
    """
    if last_cell[tally] == cell:
        return 0.0
    last_cell[tally] = cell
    if cell > 0:
        reach[tally] += 1
        return 0.0
    return float(tally_cost(model, state, tally) / reach[tally])


@kernel
def _share_out(
    model: Model, state: State, penalties: Array, reach: Array, last_cell: Array
) -> None:
    for sign in (1, -1):
        for nurse in range(model.nurse_count):
            for day in range(model.day_count):
                cell = sign * (1 + nurse * model.day_count + day)
                penalty = float(day_cost(model, state, nurse, day))
                for kind in range(OWN, SHARED + 1):
                    base = model.first_own[nurse] if kind == OWN else 0
                    for value in range(model.value_count):
                        for feed in feed_rows(model, kind, nurse, day, value):
                            tally = base + model.feeds[feed, 0]
                            penalty += _share(model, state, tally, cell, reach, last_cell)
                for position in matches_over(model, nurse, day):
                    tally = model.matches[model.cell_matches[position]]["tally"]
                    penalty += _share(model, state, tally, cell, reach, last_cell)
                penalties[nurse, day] = penalty
