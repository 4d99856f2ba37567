"""The start and the two stages, in each worker."""

from collections.abc import Callable

from nrpdsl.problem import Problem
from nrpdsl.solving.backend import Solver
from nrpdsl.solving.search import Search

from ..kernel.jit import announcing_compilation
from ..kernel.model import Model
from ..kernel.repair import repair
from ..kernel.running import from_fitted_rows, offer_best, warm_up
from ..kernel.state import PROPOSALS, State
from .construction import construct
from .cover import fill, short_shifts
from .parameters import VnsParameters
from .stages import Stages


def load(notify: Callable[[str], None]) -> Solver[VnsParameters]:
    with announcing_compilation(notify):
        model, state = warm_up()
        construct(model, state, Search(), 0)
        fill(model, state, short_shifts(model, state), False)
        Stages(model, state, Search(), VnsParameters(), 0).cost_cycle()
    return solve


def solve(problem: Problem, search: Search, parameters: VnsParameters) -> None:
    def work(model: Model, state: State) -> None:
        if search.start is None:
            construct(model, state, search, parameters.top_up_rounds)
        if repair(model, state, search):
            offer_best(search, state)
            Stages(model, state, search, parameters, problem.first_weekday).run()
        search.count("proposals", int(state.figures[PROPOSALS]))

    from_fitted_rows(problem, search, work)
