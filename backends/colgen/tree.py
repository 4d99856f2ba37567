"""Branch and price: an exact search of the whole ward, which can be paused between nodes."""

import math

import numpy as np

from ..kernel.jit import Array
from ..kernel.rows import fitted_grid
from ..kernel.state import load, new_state
from .branching import (
    Decision,
    Split,
    any_open_cell,
    unsettled_condition,
    unsettled_ward_total,
)
from .fixing import fix_columns
from .open_nodes import Node, Parent
from .restricted_master import RestrictedMaster, Solution, TooLargeError
from .restrictions import Ranges
from .worker import Worker

# The most rounds of column generation at a node, and in trying out a child before branching.
_NODE_ROUNDS, _TRIAL_ROUNDS = 150, 2
# A node is solved to within this share of its gap, or of the objective's grain.
_GAP_TOLERANCE, _GRAIN_TOLERANCE = 0.02, 0.02
# While a ward total is unsettled, the node will be split anyway and this share is enough.
_ROUGH_TOLERANCE = 0.1
# With a larger basis, a node with other ward totals is begun by the augmented Lagrangian method,
# and dives are left to that.
_SLOW_BASIS = 200
# So many splits are ranked at a node, and so many of those that are new are tried out.
_RANKED, _TRIED = 12, 1
# Reduced costs rule out little until the gap is under this many smallest weights.
_FIXING_GAP = 10
# The share of the pricing rounds that goes to dives, and what is left of it after a fruitless one.
_DIVE_SHARE, _DIVE_FADING = 0.25, 0.85
# The search ends, and keeps its bound, when the open nodes take this many bytes.
_MOST_BYTES = 200_000_000


class Tree:
    """One worker's part in the search. The first worker solves the root."""

    def __init__(self, worker: Worker) -> None:
        self._worker, self._shared, self._search = worker, worker.shared, worker.search
        self._state = new_state(worker.model, worker.state.grid, worker.search.seed, worker.number)
        self._master: RestrictedMaster | None = None
        self._open, self._costs = worker.shared.open_nodes, worker.shared.pseudo_costs
        self._dive_rounds, self._dive_share = 0, _DIVE_SHARE
        self._pooled: Array | None = None
        # The root's duals, and the cutoff at which its reduced costs were last used.
        self._root: tuple[Array, float, float] | None = None
        self._gave_up = False

    @property
    def is_idle(self) -> bool:
        has_root_to_solve = self._master is None and self._worker.number == 0
        return self._gave_up or not (has_root_to_solve or len(self._open))

    def grow(self, rounds: int) -> None:
        """Takes nodes until so many rounds of pricing are done."""
        try:
            master = self._master = self._master or self._new_master()
            last = master.rounds + rounds
            while master.rounds < last and not self._search.stopped():
                self._learn_of_best(master)
                if (node := self._open.take()) is None:
                    break
                if node.bound <= self._shared.cutoff:
                    self._solve(master, node)
                self._shared.report_bound(self._open.close(node))
        except TooLargeError:
            self._gave_up = True
        bytes_a_node = 8 * len(self._worker.workspace.duals) + self._shared.promising.size // 8
        self._gave_up |= len(self._open) * bytes_a_node > _MOST_BYTES

    def _new_master(self) -> RestrictedMaster:
        worker = self._worker
        budget = worker.table_budget(*worker.state.grid.shape)
        master = RestrictedMaster(worker.workspace, self._state, budget, worker.parameters.beam)
        master.restrict({}, self._shared.problem.allowed)
        duals = master.warm_start(worker.rho, worker.parameters.sweeps)
        if worker.number == 0:
            root = Parent({}, np.packbits(master.part.allowed), duals, math.inf, Split(()))
            self._add(root, -1, self._search.bound or 0)
        return master

    def _add(self, parent: Parent, child: int, bound: float) -> None:
        self._open.add(self._shared.rounded_up(bound), bound, parent, child)

    def _learn_of_best(self, master: RestrictedMaster) -> None:
        """A better roster gives good columns, and lets the root's reduced costs rule out more."""
        best, shared = self._search.best, self._shared
        if best and best.grid is not self._pooled:
            self._pooled = best.grid
            master.add_rows(best.grid)
        if self._root and shared.cutoff < self._root[2]:
            duals, bound, _ = self._root
            self._root = duals, bound, shared.cutoff
            if shared.cutoff - bound < _FIXING_GAP * self._worker.weights.small:
                master.restrict({}, shared.promising)
                master.rule_out(duals, self._root[2])
                shared.promising = master.part.allowed.copy()

    def _solve(self, master: RestrictedMaster, node: Node) -> None:
        shared, parent = self._shared, node.parent
        cells = np.unpackbits(parent.cells, count=shared.promising.size).astype(np.bool_)
        ranges, allowed = parent.ranges, cells.reshape(shared.promising.shape) & shared.promising
        if node.child >= 0:
            ranges, allowed = parent.split.children[node.child].apply(ranges, allowed)
        worker, duals = self._worker, parent.duals
        moved = any(
            ranges.get(link) != master.ranges.get(link) for link in worker.restrictor.ward_links
        )
        master.restrict(ranges, allowed)
        if moved and master.size > _SLOW_BASIS:
            duals = master.warm_start(worker.rho, worker.parameters.sweeps)
        cutoff, weights = shared.cutoff, self._worker.weights
        gap = (
            cutoff - node.bound
            if cutoff < math.inf and (node.child >= 0 or worker.restrictor.ward_links)
            else 0
        )
        is_rough = bool(worker.restrictor.unsettled(ranges))
        tolerance = (_ROUGH_TOLERANCE if is_rough else _GAP_TOLERANCE) * gap
        tolerance = max(_GRAIN_TOLERANCE * weights.grain, tolerance)
        solution = master.solve(duals, cutoff, tolerance, _NODE_ROUNDS, exactly=True)
        bound = max(node.bound, solution.bound)
        self._search.count("nodes", 1)
        if self._search.stopped():
            self._add(parent, node.child, bound)
            return
        self._costs.record(
            parent.split, node.child, min(solution.value, cutoff + weights.grain) - parent.value
        )
        if node.child < 0:
            self._root = solution.duals, solution.bound, math.inf
            shared.report_bound(bound)
        if bound < math.inf and bound <= cutoff:
            self._branch(master, solution._replace(bound=bound))

    def _offer(self, master: RestrictedMaster) -> None:
        master.round_off()
        self._shared.offer(self._state)

    def _branch(self, master: RestrictedMaster, solution: Solution) -> None:
        shared = self._shared
        self._offer(master)
        cutoff = shared.cutoff
        if solution.bound > cutoff:
            return
        split = unsettled_ward_total(master)
        is_settled = split is None
        split = split or unsettled_condition(master)
        ranked = [] if split else list(self._costs.ranked(master, _RANKED))
        if is_settled and solution.value < shared.ward_ranges_cost:
            shared.ward_ranges_cost, wards = solution.value, master.workspace.restrictor.ward_links
            shared.ward_ranges = {
                link: master.ranges[link] for link in wards if link in master.ranges
            }
        if cutoff - solution.bound < _FIXING_GAP * self._worker.weights.small:
            master.rule_out(solution.duals, cutoff)
        ranges, allowed = master.ranges, master.part.allowed.copy()
        if not allowed.any(axis=2).all():
            return
        split = split or (None if ranked else any_open_cell(master))
        if (
            ranked
            and master.size <= _SLOW_BASIS
            and self._dive_rounds <= self._dive_share * master.rounds
        ):
            self._dive(master, solution)
        bounds = [solution.bound] * 3
        if ranked:
            split, bounds = self._best_split(master, ranked, solution, ranges, allowed)
        if split is None:
            self._offer_only_roster(allowed)
            return
        parent = Parent(ranges, np.packbits(allowed), solution.duals, solution.value, split)
        for child, bound in enumerate(bounds[: len(split.children)]):
            if bound < math.inf:
                self._add(parent, child, bound)

    def _dive(self, master: RestrictedMaster, solution: Solution) -> None:
        began, cutoff = master.rounds, self._shared.cutoff
        fix_columns(master, solution.duals, cutoff, self._search.stopped)
        self._shared.offer(self._state)
        self._dive_rounds += master.rounds - began
        gained = self._shared.cutoff < cutoff
        self._dive_share = _DIVE_SHARE if gained else _DIVE_FADING * self._dive_share

    def _best_split(
        self,
        master: RestrictedMaster,
        ranked: list[tuple[float, Split]],
        solution: Solution,
        ranges: Ranges,
        allowed: Array,
    ) -> tuple[Split, list[float]]:
        """Reliability branching: a split that was never made is tried out. Also gives bounds."""
        cutoff, grain = self._shared.cutoff, self._worker.weights.grain

        def trial(child: Decision) -> Solution:
            master.restrict(*child.apply(ranges, allowed))
            return master.solve(solution.duals, cutoff, 0.0, _TRIAL_ROUNDS)

        options: list[tuple[float, Split, list[float]]] = []
        trials = 0
        for merit, split in ranked:
            bounds = [solution.bound] * len(split.children)
            if not self._costs.is_known(split):
                if trials == _TRIED and options:
                    continue
                trials += 1
                tried = list(map(trial, split.children))
                gains = [min(each.value, cutoff + grain) - solution.value for each in tried]
                for child, gain in enumerate(gains):
                    self._costs.record(split, child, gain)
                merit = self._costs.merit(gains)
                bounds = [max(solution.bound, each.bound) for each in tried]
            options.append((merit, split, bounds))
            if max(bounds) > cutoff:
                return split, bounds
        return max(options, key=lambda option: option[0])[1:]

    def _offer_only_roster(self, allowed: Array) -> None:
        model, grid = self._worker.model, allowed.argmax(axis=2).astype(np.uint8)
        fitted = fitted_grid(model, grid)
        if fitted is not None and (fitted == grid).all():
            load(model, self._state, grid)
            self._shared.offer(self._state)
