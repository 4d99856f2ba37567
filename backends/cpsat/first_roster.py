"""Finds any roster, or proves that there is none. The costs would only slow this down."""

import math
from collections.abc import Iterator, Sequence
from threading import Event

import numpy as np
from ortools.sat.python.cp_model_helper import SatParameters

from nrpdsl.compile.pieces import People
from nrpdsl.problem import Grid, Problem
from nrpdsl.problem_cost import evaluate
from nrpdsl.solving.search import Search

from .budget import Budget, side_by_side
from .encoding import Near, freeing, objective_of
from .settings import clause_learning, feasibility_jump, relaxation

# The first turn of feasibility jump: this much, and more for each value that a cell may take.
_LEAST_EFFORT = 0.02
_EFFORT_A_VALUE = 5e-5


def find_first(hard: Problem, whole: Problem, search: Search, budget: Budget, ended: Event) -> None:
    """`hard` has only the hard pieces of `whole`."""
    if search.start is not None and not (given := evaluate(whole, search.start)).hard_breaches:
        search.offer(search.start, given.objective)
    for chosen, effort in _turns(budget.number, search.workers, int(hard.allowed.sum())):
        if search.best or ended.is_set() or budget.spent():
            return
        outcome = budget.solve(hard, chosen, effort, hint=search.start, should_stop=ended.is_set)
        if outcome.grid is not None:
            search.offer(outcome.grid, objective_of(whole, outcome.grid))
        elif outcome.proven:
            search.prove_impossible()


def find_by_rows(hard: Problem, whole: Problem, search: Search, budgets: Sequence[Budget]) -> None:
    """Where no hard rule links nurses, each row is a far easier problem than all are together.

    It proves nothing: if some row is not found, that is left to `find_first`.
    """
    if any(map(People(hard).are_linked_by, hard.sums)):
        return
    blank: Grid = hard.allowed.argmax(axis=2).astype(np.uint8)
    grid = blank.copy()

    def find(budget: Budget) -> bool:
        for nurse in range(budget.number, len(grid), len(budgets)):
            near = Near(freeing(hard, blank, [nurse]), objective=0, drift=None, hinted=False)
            for chosen, effort in _turns(0, 1, int(hard.allowed[nurse].sum())):
                if budget.spent():
                    return False
                outcome = budget.solve(hard, chosen, effort, hint=blank, near=near)
                if outcome.grid is not None:
                    grid[nurse] = outcome.grid[nurse]
                    break
                if outcome.proven:
                    return False
        return True

    # A rule that no choice can change has not been looked at yet.
    if all(side_by_side(find, budgets)) and not (found := evaluate(whole, grid)).hard_breaches:
        search.offer(grid, found.objective)


def _turns(worker: int, workers: int, values: int) -> Iterator[tuple[SatParameters, float]]:
    """A worker's searches with their efforts, each round twice as long as the last.

    Feasibility jump finds most rosters, but only the others can prove that there is none.
    """
    if worker == 1:
        yield relaxation(), math.inf
    searches = [feasibility_jump, clause_learning]
    if workers == 1:
        searches.insert(1, relaxation)
    effort = _LEAST_EFFORT + _EFFORT_A_VALUE * values
    while True:
        yield from ((settings(), effort) for settings in searches)
        effort *= 2
