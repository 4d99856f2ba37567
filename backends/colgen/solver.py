"""From a problem to the strategy that suits its size."""

from collections.abc import Callable, Iterable
from contextlib import closing

from nrpdsl.compile.pinning import pinned
from nrpdsl.problem import Problem
from nrpdsl.solving.search import Search

from ..kernel.rows import fitted_grid
from ..kernel.running import on_each_worker
from .conditions import linearised
from .long_periods import search_long_period
from .parameters import ColgenParameters
from .shared import SharedSearch
from .short_periods import search_short_period
from .stages import solve_in_stages
from .steps import Step
from .worker import Worker

# Up to this many cells, a dive on the whole ward at once is affordable. With fairness, the labels
# cannot keep a nurse's many totals for more than this many days.
_MOST_CELLS, _MOST_FAIR_DAYS = 10_000, 84


def solve(
    problem: Problem,
    search: Search,
    parameters: ColgenParameters,
    more_steps: Callable[[Worker], Iterable[Step]] = lambda worker: (),
) -> None:
    def solve_stage(problem: Problem, search: Search) -> None:
        shared = SharedSearch(linearised(pinned(problem)), search, parameters)
        grid = fitted_grid(shared.model, search.start)
        if grid is None:
            search.prove_impossible()
            return

        def work(number: int) -> None:
            worker = Worker(shared, grid, number, 1 if is_small else search.workers)
            is_long = worker.restrictor.ward_links and problem.day_count > _MOST_FAIR_DAYS
            with closing(worker.workspace):
                strategy = search_short_period if is_small and not is_long else search_long_period
                strategy(worker, more_steps(worker))

        # On a small ward each core has a search of its own. On a large one they price together.
        if is_small := grid.size <= _MOST_CELLS:
            on_each_worker(search, work)
        else:
            work(0)

    solve_in_stages(problem, search, solve_stage)
