"""A lower bound on every roster's cost, from any prices."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from ..kernel.jit import Array
from ..kernel.state import State
from .links import AT, HEIGHT, SLOPE_AFTER, SLOPE_BEFORE, curves_in_force
from .part import INFINITE, LEFT_OUT, LINKED, Part
from .pricing import table_size
from .relaxation import Relaxation
from .sweep import cheapest_row
from .workbench import Workbench
from .worker import Worker

_MOST_ROUNDS = 120
_ROUNDS_A_BOUND = 10
# The share of the objective's grain within which the bound has met the mixture's cost.
_CONVERGED = 0.15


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
    rows = []
    for member in range(model.nurse_count):
        if bench.stopped():
            return 0.0
        rows.append(cheapest_row(model, links, state, whole, member, used, no_bias, pricer, table))
    if max(rows) >= INFINITE / 2:
        return math.inf
    terms = [*rows, *least.tolist()]
    # Far more than the rounding errors of float64 can add up to.
    margin = 1e-9 * (math.fsum(map(abs, terms)) + np.abs(used) @ links.cell_weight + 1)
    margin += model.offset * 2.0**-50
    return float(model.offset + math.fsum(terms) - margin)


def bound_from_multipliers(worker: Worker, multipliers: Array) -> None:
    """Reports what they prove, at the cost of one lean pricing sweep."""
    whole = worker.lean_whole()
    worker.team.report_bound(lagrangian_bound(worker.bench, worker.state, whole, multipliers))


def solve_relaxation(worker: Worker, share: float) -> None:
    """Raises the bound to the whole ward's relaxation. It is solved a second time if the
    multipliers bring more totals into the pricing table."""
    team, spent = worker.team, worker.team.allowance(share)
    roles = np.empty(0)
    for attempt in range(2):
        if spent() >= 0.5:
            return
        relaxation = worker.relax(worker.everyone, worker.period, worker.rho, relaxed=True)
        whole = relaxation.tiles[0].part
        if attempt and np.array_equal(roles, whole.role):
            return
        roles = whole.role
        _converge(worker, relaxation, spent)
        team.multipliers, team.support = worker.bench.multipliers.copy(), relaxation.support()


def _converge(worker: Worker, relaxation: Relaxation, spent: Callable[[], float]) -> None:
    near = _CONVERGED * worker.weights.grain
    bound_at = partial(lagrangian_bound, worker.bench, worker.state, relaxation.tiles[0].part)
    bound, multipliers = -math.inf, relaxation.market.anchor.copy()
    for done in range(1, _MOST_ROUNDS + 1):
        relaxation.step(None, 0.0, worker.parameters.sweeps)
        if done % _ROUNDS_A_BOUND and spent() < 1:
            continue
        before, stride = bound, relaxation.market.anchor - multipliers
        multipliers = relaxation.market.anchor.copy()
        worker.team.report_bound(bound := bound_at(multipliers))
        met = worker.model.offset + relaxation.value() - bound < near
        if spent() >= 1 or (met and bound - before < near and done > 2 * _ROUNDS_A_BOUND):
            break
        # A mixture that is only just short meets the bound while prices creep on in one direction.
        while met and (further := bound_at(multipliers + stride)) > bound + near:
            worker.team.report_bound(bound := further)
            multipliers += stride
            stride *= 2
            relaxation.set_multipliers(multipliers)
    relaxation.remember_multipliers()
