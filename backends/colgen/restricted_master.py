"""Column generation with the simplex method, on a ward whose cells and totals can be narrowed."""

import math
from typing import NamedTuple

import numpy as np

from ..kernel.jit import Array
from ..kernel.state import State
from .basis import PIVOTS, SIZE, new_basis, start_from
from .columns import new_pool
from .lagrangian import lagrangian_bound, master_at
from .master import Master, link_cost
from .part import LEFT_OUT, Part
from .planning import ALL_LABELLED
from .pricing import Pricing
from .relaxation import OWN_RHO, Relaxation
from .restrictions import Ranges
from .rosters import mixture_of, review, round_off
from .shortlist import CANDIDATE
from .simplex import FULL, OPTIMAL, UNFINISHED, optimise
from .workspace import Workspace

# The labels count at most this many of a nurse's totals. More would seldom let two labels merge.
_LABELLED = 3
# The columns kept for each nurse, and those of all nurses on the shortlist.
_COLUMNS, _SHORTLIST = 100, 200
# The inverse of a larger basis leaves the processor's cache, and pivots become too slow.
_MOST_TIGHT = 900
_LARGEST_SHIFT = 1e-6
_PIVOTS_A_CALL = 500
_WARM_ROUNDS = 15
# Pricing is at this mixture of the best duals so far and the master's own (Wentges smoothing).
_SMOOTHING = 0.7
# Where pricing is not exact, it is tried again with a table this many times as large, and with
# each of these numbers of labels a day.
_FINE_TABLE, _FINE_WIDTHS = 20, (64, 512, 4096)
# Of 8 bytes each.
_MOST_FINE_ENTRIES = 12_000_000
# Reduced-cost fixing follows this many labels a day.
_FIXING_WIDTH = 512
# In smallest weights: the least reduced cost that counts as negative, and the least difference
# between a nurse's cheapest column and her bound that counts as doubt.
_TOLERANCE, _DOUBT = 1e-6, 1e-4


class TooLargeError(Exception):
    """The master has more tight constraints than the simplex method is good for."""


class Solution(NamedTuple):
    # No roster of the node costs less, as `duals` prove.
    bound: float
    duals: Array
    # What the mixture costs.
    value: float


class RestrictedMaster:
    def __init__(self, workspace: Workspace, state: State, budget: float, width: int) -> None:
        """`budget` and `width` are the table's and the labels'. Roundings go to the state."""
        formulation, restrictor = workspace.formulation, workspace.restrictor
        self.workspace, self.state, self._budget = workspace, state, budget
        everyone, period = np.arange(len(state.grid)), range(state.grid.shape[1])
        self.ranges = restrictor.held(state)
        self.restricted = model, links = restrictor.restricted(self.ranges)
        self.part = part = workspace.planner.plan(model, state, everyone, period, budget, _LABELLED)
        self._fine: Part | None = None
        curve = restrictor.tree_curves(links, self.ranges)
        linked = part.linked(curve[:, 1] > 0)
        self.master = master_at(linked, curve, np.zeros(len(curve)))
        self.pool = new_pool(model, part, _COLUMNS, formulation.most_entries(len(period)))
        self.add_rows(state.grid)
        shift = _LARGEST_SHIFT * workspace.rng.uniform(0.5, 1, len(curve))
        self._basis = new_basis(
            self.pool, shift, len(everyone) + min(_MOST_TIGHT, linked.sum()) + 1
        )
        start_from(self._basis, self.pool, np.zeros_like(everyone))
        self._shortlist = np.zeros(max(2 * len(everyone), _SHORTLIST), CANDIDATE)
        self._small = small = formulation.weights.small
        self._task = Pricing(everyone, everyone >= 0, np.zeros(len(everyone)), width, small)
        # By own tally: the dual that steers the table, where the labels count it.
        self._guides = np.zeros(len(part.role))
        # How many times every nurse has been priced.
        self.rounds = 0

    @property
    def totals(self) -> Array:
        """The mixture's, by link."""
        return self._basis.total[: len(self.master.curve)]

    @property
    def size(self) -> int:
        """The number of columns in the basis."""
        return int(self._basis.figures[SIZE])

    def add_rows(self, grid: Array) -> None:
        """Each takes a new column, or the place of the dearest one that is not in the basis."""
        pool, everyone = self.pool, self.part.nurses
        dearest = np.where(pool.position < 0, pool.reduced_cost, -np.inf).argmax(axis=1)
        columns = np.where(pool.size < _COLUMNS, pool.size, dearest)
        free = everyone[pool.position[everyone, columns] < 0]
        pool.rows[free, columns[free]], pool.reduced_cost[free, columns[free]] = grid[free], 0
        np.maximum(pool.size, columns + 1, out=pool.size)
        self._review(free)

    def warm_start(self, rho: float, sweeps: int) -> Array:
        """Fills the pool by the augmented Lagrangian method, which finds rough duals far sooner
        than the simplex method does after a large change. Gives those duals."""
        arguments = (self.workspace, self.restricted, self.state, [self.part], _COLUMNS, rho)
        relaxation = Relaxation(*arguments, OWN_RHO, self._task.width, conditions_held=False)
        relaxation.start_from(self.pool)
        self.rounds += _WARM_ROUNDS
        for _ in range(_WARM_ROUNDS):
            relaxation.step(None, 0.0, sweeps)
        found = relaxation.tiles[0].pool
        self.pool.size[:], self.pool.rows[:] = found.size, found.rows
        self.pool.reduced_cost[:] = found.reduced_cost
        self._review(self.part.nurses)
        start_from(self._basis, self.pool, found.weight.argmax(axis=1))
        self._guides[:] = relaxation.master.dual[: len(self._guides)]
        relaxation.remember_duals()
        return relaxation.master.dual

    def restrict(self, ranges: Ranges, allowed: Array) -> None:
        changed = (allowed != self.part.allowed).any(axis=(1, 2))
        self.part.allowed[:] = allowed
        if ranges != self.ranges:
            restrictor, own = self.workspace.restrictor, slice(len(self.part.role))
            before, self.ranges = self.restricted.model.table_start[own], ranges
            self.restricted = model, links = restrictor.restricted(ranges)
            tallies = np.flatnonzero(before != model.table_start[own])
            if nurses := np.unique(model.first_own.searchsorted(tallies, "right") - 1).tolist():
                changed[nurses], self._fine = True, None
                replan = self.workspace.planner.replan
                self.part = replan(model, self.part, nurses, self._budget, ALL_LABELLED)
            curve = restrictor.tree_curves(links, ranges)
            self._basis.left[(curve != self.master.curve).any(axis=1)] = -1
            self.master.curve[:] = curve
        self._review(np.flatnonzero(changed))

    def _review(self, nurses: Array) -> None:
        arguments = (self.restricted, self.state, self.part, self.master.linked, self.pool)
        review(*arguments, nurses, self.workspace.scratches[0])

    def optimise(self) -> float:
        """Solves over the columns in the pool. Gives the mixture's cost."""
        (model, links), basis, pool = self.restricted, self._basis, self.pool
        arguments = (links, self.master, basis, pool, self._shortlist, _TOLERANCE * self._small)
        # A basis that cycles is given up, like one that has lost its precision.
        for is_fresh in (False, True):
            for _ in range(len(basis.inverse)):
                status = optimise(*arguments, _PIVOTS_A_CALL)
                if status != UNFINISHED or self.workspace.stopped():
                    break
            if status == FULL:
                raise TooLargeError
            if status == OPTIMAL or is_fresh or self.workspace.stopped():
                break
            start_from(basis, pool, pool.weight.argmax(axis=1))
        mixed = self.master._replace(total=self.totals, dual=basis.dual[: len(self.totals)])
        own = float((pool.weight * pool.own_cost).sum())
        return model.offset + own + link_cost(links, mixed, True)

    def _master_at(self, duals: Array, part: Part) -> Master:
        prices = np.where(self.master.linked, duals, 0.0)
        prices[: len(part.role)] += self._guides * ((part.role >= LEFT_OUT) & ~part.unwatched)
        return master_at(self.master.linked, self.master.curve, prices)

    def _fine_part(self) -> Part:
        if self._fine is None:
            planner, model = self.workspace.planner, self.restricted.model
            budget = min(_FINE_TABLE * self._budget, _MOST_FINE_ENTRIES)
            self._fine = planner.enlarged(model, self.part, budget)
        return self._fine

    def _price(self, duals: Array, part: Part, task: Pricing) -> tuple[float, Array]:
        master = self._master_at(duals, part)
        arguments = (self.restricted, self.state, part, master, self.pool, task)
        bound = lagrangian_bound(self.workspace, *arguments)
        steered = np.flatnonzero(part.role >= LEFT_OUT)
        self._guides[steered] = master.price[steered]
        return bound, master.dual

    def bound_at(self, duals: Array, effort: int = 0) -> tuple[float, Array]:
        """Prices every nurse, and so many times more each one whose cheapest row is in doubt.

        Gives the bound, and the duals as they were used.
        """
        self.rounds += 1
        task, pool = self._task, self.pool
        bound, duals = self._price(duals, self.part, task)
        for width in _FINE_WIDTHS[:effort]:
            in_pool = np.arange(_COLUMNS) < pool.size[:, None]
            doubt = pool.reduced_cost.min(axis=1, where=in_pool, initial=math.inf) - task.bound
            doubtful = np.flatnonzero(
                (doubt > _DOUBT * self._small) & (self.part.left_out_count > 0)
            )
            if not len(doubtful) or not math.isfinite(bound):
                break
            finer = task._replace(members=doubtful, width=width)
            bound = self._price(duals, self._fine_part(), finer)[0]
        return bound, duals

    def solve(
        self, centre: Array, cutoff: float, tolerance: float, rounds: int, exactly: bool = False
    ) -> Solution:
        """Generates columns until the bound passes the cutoff or comes within the tolerance of the
        mixture's cost. `centre` holds the best duals that are known.

        Unless `exactly`, it also ends when quick pricing finds nothing more.
        """
        best, smoothing, effort = -math.inf, 1.0, 0
        value, is_quick_exact = self.optimise(), not self.part.left_out_count.any()
        for _ in range(rounds):
            own = self._basis.dual[: len(centre)]
            bound, used = self.bound_at(smoothing * centre + (1 - smoothing) * own, effort)
            if bound > best:
                best, centre = bound, used
            if best > cutoff or best == math.inf or self.workspace.stopped():
                break
            before, pivots = value, self._basis.figures[PIVOTS]
            value = self.optimise()
            if value - best < tolerance and value <= cutoff:
                break
            moved = self._basis.figures[PIVOTS] > pivots
            # Quick pricing that leaves a total to the labels can find small gains for a long time.
            gained = moved and (is_quick_exact or before - value > tolerance / rounds)
            if smoothing == 1 or (gained and not effort):
                smoothing = _SMOOTHING
            elif smoothing:
                smoothing = 0
            elif exactly and effort < len(_FINE_WIDTHS) and not (is_quick_exact or gained):
                effort += 1
            elif not (moved and exactly):
                break
        return Solution(best, centre, value)

    def rule_out(self, duals: Array, cutoff: float) -> None:
        """Reduced-cost fixing: bars each value whose rows all lift the bound over the cutoff."""
        bound, used = self.bound_at(duals)
        if -math.inf < bound <= cutoff:
            narrowed = self.part._replace(allowed=self.part.allowed.copy())
            gap = cutoff - bound + _TOLERANCE * self._small
            task = self._task._replace(width=_FIXING_WIDTH, gap=gap)
            master = self._master_at(used, narrowed)
            self.workspace.price(0, self.restricted, self.state, narrowed, master, self.pool, task)
            self.restrict(self.ranges, narrowed.allowed)

    def mixture(self) -> tuple[Array, Array]:
        """Each value's share of its cell, by nurse and day; and by own tally, its mean total."""
        return mixture_of(self.restricted.model, self.part, self.pool, self.workspace.scratches[0])

    def round_off(self) -> None:
        round_off(self.workspace.formulation.model, self.state, self.part, self.pool)
