"""From a problem to the strategy that suits its size."""

from collections.abc import Callable, Iterable
from contextlib import closing
from functools import partial

from nrpdsl.compile.pinning import pinned
from nrpdsl.problem import Grid, Problem
from nrpdsl.solving.search import Search

from ..kernel.rows import fitted_grid
from ..kernel.running import on_each_worker
from .conditions import linearised
from .long_periods import improve_long_period, open_long_period
from .parameters import ColgenParameters
from .shared import SharedSearch
from .short_periods import search_short_period
from .stages import solve_in_stages
from .steps import Step
from .worker import Worker

# Up to this many cells, a dive on the whole ward at once is affordable. With fairness, the labels
# cannot keep a nurse's many totals for more than this many days.
_MOST_CELLS, _MOST_FAIR_DAYS = 10_000, 84

MoreSteps = Callable[[Worker], Iterable[Step]]


def solve(
    problem: Problem,
    search: Search,
    parameters: ColgenParameters,
    more_steps: MoreSteps = lambda worker: (),
) -> None:
    def solve_stage(problem: Problem, search: Search, is_last: bool) -> None:
        simpler = linearised(pinned(problem))
        shared = SharedSearch(simpler, search, parameters, is_last_stage=is_last)
        grid = fitted_grid(shared.model, search.start)
        if grid is None:
            search.prove_impossible()
        elif grid.size <= _MOST_CELLS:
            on_each_worker(search, partial(_search_alone, shared, grid, more_steps))
        else:
            _search_together(shared, grid, more_steps)

    solve_in_stages(problem, search, solve_stage)


def _search_alone(shared: SharedSearch, grid: Grid, more_steps: MoreSteps, number: int) -> None:
    """On a small ward each core has a search of its own."""
    worker = Worker(shared, grid, number, 1)
    if worker.restrictor.ward_links and len(worker.period) > _MOST_FAIR_DAYS:
        improve_long_period(worker, [*open_long_period(worker), *more_steps(worker)])
    else:
        search_short_period(worker, more_steps(worker))


def _search_together(shared: SharedSearch, grid: Grid, more_steps: MoreSteps) -> None:
    """On a large ward the cores price together in the passes, and then each takes parts."""
    first = Worker(shared, grid, 0, shared.search.workers)
    with closing(first.workspace):
        bounding = open_long_period(first)
        if first.restrictor.ward_links:
            improve_long_period(first, [*bounding, *more_steps(first)])
            return
    grid, duals = first.state.grid.copy(), first.workspace.duals.copy()

    def improve(number: int) -> None:
        worker = Worker(shared, grid, number, 1) if number else first
        worker.workspace.duals[:] = duals
        improve_long_period(worker, [*(() if number else bounding), *more_steps(worker)])

    if not shared.search.stopped():
        on_each_worker(shared.search, improve)
