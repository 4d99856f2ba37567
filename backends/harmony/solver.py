"""Fills the memories and searches, in each worker."""

from collections.abc import Callable

import numpy as np

from nrpdsl.problem import Problem
from nrpdsl.solving.backend import Solver
from nrpdsl.solving.search import Search

from ..kernel import state as states
from ..kernel.jit import Array, announcing_compilation
from ..kernel.model import Model
from ..kernel.repair import repair
from ..kernel.rows import fitted_grid
from ..kernel.running import SAMPLE, from_fitted_rows, offer_best, warm_up
from ..kernel.state import PROPOSALS, State
from .memory import ACCEPTED, ITERATIONS, POSITION, Memory, Rules, advance, new_memory, remember
from .ordering import assign, hardest_first
from .parameters import HarmonyParameters

_PAIRS_A_CALL = 100_000
_DAYS_A_CALL = 2_000_000
_HEURISTIC_NAMES = ("moves", "swaps", "shuffles", "idle")


def load(notify: Callable[[str], None]) -> Solver[HarmonyParameters]:
    with announcing_compilation(notify):
        model, state = warm_up()
        assign(model, state, hardest_first(SAMPLE), 1)
        memory = new_memory(state, 1, 1)
        remember(memory, state, 0)
        advance(model, state, memory, Rules(1.0, 1, 0), 0)
    return solve


def solve(problem: Problem, search: Search, parameters: HarmonyParameters) -> None:
    shifts = hardest_first(problem)

    def work(model: Model, state: State) -> None:
        memory = first_memory(model, state, search, parameters, shifts)
        if memory is not None:
            improve(model, state, search, parameters, memory)

    from_fitted_rows(problem, search, work)


def first_memory(
    model: Model, state: State, search: Search, parameters: HarmonyParameters, shifts: Array
) -> Memory | None:
    """A start roster takes the first place. None if the search stops before the memory is full."""
    memory = new_memory(state, parameters.hms, parameters.hml)
    empty = fitted_grid(model)
    assert empty is not None
    batch = max(1, _PAIRS_A_CALL // model.nurse_count**2)
    for harmony in range(parameters.hms):
        if harmony or search.start is None:
            states.load(model, state, empty)
            for first in range(0, len(shifts), batch):
                if not search.stopped():
                    assign(model, state, shifts[first : first + batch], parameters.start_block)
        feasible = repair(model, state, search)
        offer_best(search, state)
        if not feasible or search.stopped():
            return None
        remember(memory, state, harmony)
    return memory


def improve(
    model: Model, state: State, search: Search, parameters: HarmonyParameters, memory: Memory
) -> None:
    p, figures = parameters, memory.figures
    rules = Rules(p.hmcr, p.shuffle_starts, 0 if p.ties else -1)
    iterations = p.ni if search.iterations is None else search.iterations
    days_a_heuristic = p.shuffle_starts * model.day_count**2 + state.grid.size + len(state.totals)
    batch = int(np.clip(_DAYS_A_CALL // days_a_heuristic, 1, 2000))
    while figures[ITERATIONS] < iterations and not search.stopped():
        left = (iterations - int(figures[ITERATIONS])) * p.hml - int(figures[POSITION])
        advance(model, state, memory, rules, min(batch, left))
        offer_best(search, state)
    search.count("iterations", int(figures[ITERATIONS]))
    search.count("accepted", int(figures[ACCEPTED]))
    search.count("proposals", int(state.figures[PROPOSALS]))
    for name, uses in zip(_HEURISTIC_NAMES, memory.uses.tolist(), strict=True):
        search.count(name, uses)
