"""The two stages, in each worker."""

from collections.abc import Callable

from nrpdsl.problem import Problem
from nrpdsl.solving.backend import Solver
from nrpdsl.solving.search import Search

from ..kernel.jit import announcing_compilation
from ..kernel.model import Model
from ..kernel.repair import repair
from ..kernel.running import from_fitted_rows, offer_best, warm_up
from ..kernel.state import PROPOSALS, State
from .construction import Construction
from .iterated import IteratedLocalSearch
from .parameters import MctsIlsParameters


def load(notify: Callable[[str], None]) -> Solver[MctsIlsParameters]:
    with announcing_compilation(notify):
        Construction(*warm_up(), Search(), MctsIlsParameters(explorations=1)).build(False)
    return solve


def solve(problem: Problem, search: Search, parameters: MctsIlsParameters) -> None:
    def work(model: Model, state: State) -> None:
        Construction(model, state, search, parameters).build(search.start is not None)
        # The paper has no hard rule that spans nurses.
        if repair(model, state, search):
            offer_best(search, state)
            IteratedLocalSearch(model, state, search, parameters).run()
        search.count("proposals", int(state.figures[PROPOSALS]))

    from_fitted_rows(problem, search, work)
