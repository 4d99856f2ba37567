"""The `cpsat` backend: one model of the whole problem."""

import math

from nrpdsl.problem import Problem
from nrpdsl.solving.search import Search

from .part import solve_part

_SECONDS_AN_ITERATION = 0.01


def solve_whole(problem: Problem, search: Search, neighbourhoods: bool) -> None:
    steps = math.inf if search.iterations is None else search.iterations
    outcome = solve_part(
        problem,
        hint=search.start,
        seconds=search.remaining,
        deterministic_time=steps * _SECONDS_AN_ITERATION,
        seed=search.seed,
        workers=search.workers,
        neighbourhoods=neighbourhoods,
        should_stop=search.stopped,
        on_solution=search.offer,
        on_bound=search.raise_bound,
    )
    if outcome.proven and outcome.grid is None:
        search.prove_impossible()
