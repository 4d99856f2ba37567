"""Duals and a bound for a long period, from a relaxation that prices by plain shortest paths."""

from collections.abc import Callable

from .bound import bound_at
from .relaxation import OWN_RHO
from .worker import Worker

# The price step falls from the largest weight over so many rounds. A large step finds the duals'
# level, and a small one stills their noise, of which each nurse's cheapest row takes advantage.
_ROUNDS = 60
# It ends at the less of these shares of the smallest and the largest weight.
_LAST_OF_SMALL, _LAST_OF_LARGE = 0.3, 0.1
_SWEEPS, _ROUNDS_A_TURN = 16, 10
# The weight of each new round in the mean of the duals.
_NEWEST_SHARE = 0.2
# For the bound, the table counts the totals that stay under this, such as weekends.
_COUNTED_UP_TO = 40
# It is over after so many turns that have narrowed the gap by less than this share.
_PATIENCE, _LEAST_NARROWING = 2, 0.03


class DualAscent:
    """The whole ward's relaxation, with every total linked, solved a few rounds at a time."""

    def __init__(self, worker: Worker) -> None:
        self._worker = worker
        self._restricted = restricted = worker.restrictor.restricted({})
        arguments = (restricted.model, worker.state, worker.everyone)
        planner = worker.workspace.planner
        budget = _COUNTED_UP_TO * int(restricted.model.layer_width.sum(axis=1).max())
        self._counted = planner.plan(*arguments, worker.period, budget, 0)
        whole = planner.tiles(*arguments, [0, len(worker.period)])
        self._relaxation = worker.relax_tiles(restricted, whole, worker.rho, OWN_RHO, held=False)
        self._mean = self._relaxation.master.dual.copy()
        self._progress, self._fruitless = 0.0, 0

    def is_over(self) -> bool:
        return self._fruitless >= _PATIENCE

    def settle(self, spent: Callable[[], float]) -> None:
        """Takes all the rounds in which the step falls, or fewer to keep to the time.

        Leaves its duals with the worker, and its rounding, which misses some totals, as the roster.
        """
        while self._progress < 1:
            self._round()
            self._progress = max(self._progress, spent())
        self._relaxation.remember_duals()
        self._relaxation.round_off()
        self._report()

    def advance(self) -> None:
        shared, before = self._worker.shared, self._worker.search.bound or 0
        for _ in range(_ROUNDS_A_TURN):
            self._round()
        self._report()
        narrowed = (shared.search.bound or 0) - before > _LEAST_NARROWING * (shared.cutoff - before)
        self._fruitless = 0 if narrowed or self._progress < 1 else self._fruitless + 1

    def _round(self) -> None:
        relaxation, (small, large, _) = self._relaxation, self._worker.weights
        last = min(_LAST_OF_SMALL * small, _LAST_OF_LARGE * large)
        relaxation.set_rho(large * (last / large) ** min(1.0, self._progress))
        relaxation.step(None, 0.0, _SWEEPS)
        self._mean += _NEWEST_SHARE * (relaxation.master.dual - self._mean)
        self._progress += 1 / _ROUNDS

    def _report(self) -> None:
        """The duals swing about their best values, so the bound is taken at their recent mean."""
        worker = self._worker
        worker.shared.report_bound(bound_at(worker, self._restricted, self._counted, self._mean))
