"""The start and the hybrid search in each worker, and then CP-SAT on the whole ward."""

import math
from collections.abc import Callable

from nrpdsl.problem import Grid, Problem
from nrpdsl.solving.backend import Solver
from nrpdsl.solving.memory import bytes_available
from nrpdsl.solving.search import Search

from ..cpsat.memory import bytes_needed
from ..cpsat.part import solve_part
from ..kernel import state as states
from ..kernel.jit import announcing_compilation
from ..kernel.model import Model
from ..kernel.repair import repair
from ..kernel.running import from_fitted_rows, offer_best, warm_up
from ..kernel.state import PROPOSALS, State
from .descent import descend
from .greedy import construct
from .hybrid import Hybrid
from .parameters import IpVnsParameters
from .penalties import cell_penalties

_REPAIR_ROUNDS = 1000


def load(notify: Callable[[str], None]) -> Solver[IpVnsParameters]:
    with announcing_compilation(notify):
        model, state = warm_up()
        construct(model, state, Search(), 1)
        descend(model, state, IpVnsParameters(), lambda: False)
        cell_penalties(model, state)
    return solve


def solve(problem: Problem, search: Search, parameters: IpVnsParameters) -> None:
    whole_fits = bytes_needed(problem, search.workers) <= (bytes_available() or math.inf)
    share = parameters.vns_share if whole_fits else 1.0

    def work(model: Model, state: State) -> None:
        if search.start is None:
            construct(model, state, search, parameters.greedy_cycles)
        if repair(model, state, search, _REPAIR_ROUNDS if whole_fits else math.inf):
            offer_best(search, state)
        elif whole_fits and (grid := _first_roster(problem, search, parameters)) is not None:
            states.load(model, state, grid)
            offer_best(search, state)
        else:
            return
        Hybrid(problem, model, state, search, parameters).run(share)
        search.count("proposals", int(state.figures[PROPOSALS]))

    from_fitted_rows(problem, search, work)
    if search.best is not None and share < 1 and not search.stopped():
        solve_part(
            problem,
            hint=search.best.grid,
            deterministic_time=(1 - share) * _deterministic_time(search, parameters),
            seed=search.seed,
            workers=search.workers,
            neighbourhoods=True,
            should_stop=search.stopped,
            on_solution=search.offer,
            on_bound=search.raise_bound,
        )


def _deterministic_time(search: Search, parameters: IpVnsParameters) -> float:
    return math.inf if search.iterations is None else search.iterations * parameters.ip_time


def _first_roster(problem: Problem, search: Search, parameters: IpVnsParameters) -> Grid | None:
    """The paper, too, starts from its IP solver where the greedy start fails."""
    found: list[Grid] = []
    outcome = solve_part(
        problem,
        deterministic_time=_deterministic_time(search, parameters),
        seed=search.seed,
        neighbourhoods=True,
        should_stop=lambda: bool(found) or search.stopped(),
        on_solution=lambda grid, _: found.append(grid),
    )
    if outcome.proven and outcome.grid is None:
        search.prove_impossible()
    return found[0] if found else None
