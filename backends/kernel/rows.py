"""Rows that keep their hard cells and automata, from which any search can start."""

import numpy as np

from .jit import Array, inline, kernel
from .model import BARRED, Model, arc_index, cell_cost


def viability_table(model: Model) -> Array:
    return np.zeros((model.day_count + 1, model.layer_width.max()), np.bool_)


@inline
def viable_target(model: Model, viable: Array, nurse: int, day: int, state: int, value: int) -> int:
    """The state after this value if the row can still be finished from there, else -1."""
    target = int(model.arc_target[arc_index(model, nurse, day, state, value)])
    if target < 0 or not viable[day + 1, target] or cell_cost(model, nurse, day, value) == BARRED:
        return -1
    return target


@kernel
def fit_row(model: Model, nurse: int, row: Array, viable: Array) -> bool:
    """Changes the days of a row that cannot stay, or gives False if the nurse has no row at all.

    Leaves in `viable`, by day and state, whether the row can be finished from there.
    """
    viable[model.day_count, 0] = True
    for day in range(model.day_count - 1, -1, -1):
        for state in range(model.layer_width[model.automaton[nurse], day]):
            viable[day, state] = False
            for value in range(model.value_count):
                if viable_target(model, viable, nurse, day, state, value) >= 0:
                    viable[day, state] = True
                    break
    if not viable[0, 0]:
        return False
    state = 0
    for day in range(model.day_count):
        for attempt in range(model.value_count + 1):
            value = attempt - 1 if attempt else row[day]
            target = viable_target(model, viable, nurse, day, state, value)
            if target >= 0:
                row[day], state = value, target
                break
    return True


def fitted_grid(model: Model, wish: Array | None = None) -> Array | None:
    """A grid close to the wish, or to all days off. None proves that no roster exists."""
    grid = np.zeros((model.nurse_count, model.day_count), np.uint8)
    if wish is not None:
        grid[:] = wish
    viable = viability_table(model)
    fits = all(fit_row(model, nurse, grid[nurse], viable) for nurse in range(model.nurse_count))
    return grid if fits else None
