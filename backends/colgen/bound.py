"""A first bound on every roster's cost, from the augmented Lagrangian master's duals."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from ..kernel.jit import Array
from .columns import new_pool
from .lagrangian import lagrangian_bound, master_at
from .linking import curves_in_force
from .part import Part
from .pricing import COLUMNS_A_PRICING, Pricing
from .relaxation import OWN_RHO, Relaxation
from .restrictions import Restricted
from .shared import SharedSearch
from .worker import Worker

_MOST_ROUNDS, _ROUNDS_A_BOUND = 120, 10
# The share of the objective's grain within which the bound has met the mixture's cost.
_CONVERGED = 0.15
# No attempt begins once this share of the relaxation's time has gone.
_LATEST_START = 0.5
# For the bound, a table may be this many times as large as in a dive.
_TABLE_GROWTH = 2
# With shares as links, it has this many entries a day.
_LINKED_TABLE = 3000


def bound_at(worker: Worker, restricted: Restricted, whole: Part, duals: Array) -> float:
    """`whole` must hold every nurse and day."""
    model, links = restricted
    curve = curves_in_force(model, links, None)
    linked = whole.linked(curve[:, 1] > 0)
    master, everyone = master_at(linked, curve, duals * linked), worker.everyone
    # The rows are not wanted, so they all go to one column.
    pool = new_pool(model, whole, 1, worker.shared.formulation.most_entries(model.day_count))
    task = Pricing(everyone, everyone >= 0, np.zeros(len(everyone)), COLUMNS_A_PRICING, 1.0)
    arguments = (restricted, worker.state, whole, master, pool, task)
    return lagrangian_bound(worker.workspace, *arguments)


def solve_relaxation(worker: Worker, share: float) -> None:
    """Raises the bound to the whole ward's relaxation, with its ward totals free. It is solved a
    second time if the duals bring more totals into the pricing table."""
    shared, restrictor, spent = worker.shared, worker.restrictor, worker.shared.allowance(share)
    restricted, roles = restrictor.restricted({}), np.empty(0)
    budget = worker.table_budget(*worker.state.grid.shape)
    budget *= 1 if restrictor.ward_links else _TABLE_GROWTH
    for attempt in range(1 if restrictor.ward_links else 2):
        if spent() >= _LATEST_START:
            return
        whole = worker.workspace.planner.plan(
            restricted.model, worker.state, worker.everyone, worker.period, budget, 0
        )
        if attempt and np.array_equal(roles, whole.role):
            return
        roles = whole.role
        relaxation = worker.relax_parts(restricted, [whole], worker.rho, OWN_RHO, held=False)
        _converge(worker, relaxation, spent)
        shared.duals, shared.support = worker.workspace.duals.copy(), relaxation.support()
        totals = relaxation.master.total
        shared.ward_ranges = {
            link: restrictor.around(link, round(totals[link])) for link in restrictor.ward_links
        }


def bound_with_linked_shares(worker: Worker, share: float) -> None:
    """The relaxation in which each nurse's mean total is compared with the ward's.

    It is weaker than branching on the ward totals, but needs no search where those are many.
    """
    # The nurses' own totals meet in links, so the tables need count little.
    parameters = worker.parameters.model_copy(update={"table": _LINKED_TABLE})
    shared = SharedSearch(worker.shared.problem, worker.search, parameters, with_shares=False)
    solve_relaxation(Worker(shared, worker.state.grid, 0, 1), share)


def _converge(worker: Worker, relaxation: Relaxation, spent: Callable[[], float]) -> None:
    near = _CONVERGED * worker.weights.grain
    proven = partial(bound_at, worker, relaxation.restricted, relaxation.tiles[0].part)
    bound, duals = -math.inf, relaxation.master.dual.copy()
    for done in range(1, _MOST_ROUNDS + 1):
        relaxation.step(None, 0.0, worker.parameters.sweeps)
        if done % _ROUNDS_A_BOUND and spent() < 1:
            continue
        before, stride = bound, relaxation.master.dual - duals
        duals = relaxation.master.dual.copy()
        worker.shared.report_bound(bound := proven(duals))
        met = worker.model.offset + relaxation.value() - bound < near
        if spent() >= 1 or (met and bound - before < near and done > 2 * _ROUNDS_A_BOUND):
            break
        # With ward totals free the bound is weak, and only a rough idea of those is wanted.
        if worker.restrictor.ward_links and done >= 2 * _ROUNDS_A_BOUND:
            break
        # A mixture that is only just short meets the bound while prices creep on in one direction.
        while met and (further := proven(duals + stride)) > bound + near:
            worker.shared.report_bound(bound := further)
            duals += stride
            stride *= 2
            relaxation.set_duals(duals)
    relaxation.remember_duals()
