"""A lower bound on every roster's cost, from any prices."""

import math

import numpy as np

from ..kernel.jit import Array
from ..kernel.state import State
from .links import AT, HEIGHT, SLOPE_AFTER, SLOPE_BEFORE, curves_in_force
from .part import INFINITE, LEFT_OUT, LINKED, Part
from .pricing import table_size
from .relaxation import Workbench
from .sweep import cheapest_row


def lagrangian_bound(bench: Workbench, state: State, whole: Part, prices: Array) -> float:
    """Each nurse's cheapest row at these prices, plus each link's least cost less its price.

    It is infinite if some nurse has no row. `whole` must hold every nurse and day.
    """
    model, links = bench.setting.model, bench.setting.links
    curve = curves_in_force(model, links, None)
    priced = curve[:, 1] > 0
    priced[: len(whole.role)] &= (whole.role == LINKED) | (whole.role >= LEFT_OUT)
    first, stop = curve[priced].T
    corners = links.corners
    used = np.zeros(len(prices))
    used[priced] = prices[priced].clip(corners[first, SLOPE_BEFORE], corners[stop - 1, SLOPE_AFTER])
    least = np.full(len(first), np.inf)
    for offset in range((stop - first).max(initial=0)):
        corner = corners[np.minimum(first + offset, stop - 1)]
        least = np.minimum(least, corner[:, HEIGHT] - used[priced] * corner[:, AT])
    table = np.zeros(table_size(whole))
    no_bias = np.zeros((model.day_count, model.value_count), np.float32)
    pricer = bench.desks[0].pricer
    rows = [
        cheapest_row(model, links, state, whole, member, used, no_bias, pricer, table)
        for member in range(model.nurse_count)
    ]
    if max(rows) >= INFINITE / 2:
        return math.inf
    terms = [*rows, *least.tolist()]
    # Far more than the rounding errors of float64 can add up to.
    margin = 1e-9 * (math.fsum(map(abs, terms)) + np.abs(used) @ links.cell_weight + 1)
    return float(model.offset + math.fsum(terms) - margin)


def rounded_up(bound: float, offset: int, grain: int) -> int:
    return offset + grain * max(0, math.ceil((bound - offset) / grain))
