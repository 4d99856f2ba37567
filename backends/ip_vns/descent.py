"""Variable neighbourhood descent, by best improvement."""

from collections.abc import Callable

import numpy as np

from ..kernel.model import Model
from ..kernel.state import State
from .exchanges import Neighbourhood, make_best_move, move_count
from .parameters import IpVnsParameters


def neighbourhoods(parameters: IpVnsParameters) -> dict[str, Neighbourhood]:
    """In the paper's order."""
    return {
        "2-exchange": Neighbourhood(2, 1, 1),
        "double": Neighbourhood(2, 1, 2),
        "multi": Neighbourhood(2, parameters.multi_days, 1),
        "block": Neighbourhood(2, 1, parameters.block_days),
        "3-exchange": Neighbourhood(parameters.cycle_nurses, 1, 1),
    }


def explore(model: Model, state: State, shape: Neighbourhood, sample: int) -> bool:
    size = move_count(model, shape)
    picks = np.zeros(shape.nurses + shape.blocks, np.int64)
    return make_best_move(model, state, shape, min(size, sample), size <= sample, picks)


def descend(
    model: Model, state: State, parameters: IpVnsParameters, stopped: Callable[[], bool]
) -> None:
    """Goes back to the first neighbourhood after any gain."""
    shapes = list(neighbourhoods(parameters).values())
    failures = 0
    for _ in range(parameters.descent_iterations):
        if failures == parameters.descent_patience or stopped():
            return
        gained = explore(model, state, shapes[failures % len(shapes)], parameters.sample)
        failures = 0 if gained else failures + 1
