"""A better roster to start from, for which as many soft rules as possible are made hard.

Neighbourhood search can seldom grant a request later, as several nurses must move for it. But
feasibility jump meets many more hard rules at little more cost.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import compress

import numpy as np

from nrpdsl.compile.pieces import (
    People,
    Piece,
    hard_pieces,
    is_hard,
    made_hard,
    pieces_of,
    with_pieces,
)
from nrpdsl.problem import Cell, Grid, Pattern, Problem, Run, Sum, members
from nrpdsl.solving.search import Search

from .blame import costs_by_nurse
from .budget import Budget, side_by_side
from .encoding import Near, freeing, objective_of
from .settings import core_guided, feasibility_jump
from .tiers import weight_of

# It is only tried if cells, patterns and runs make up this share of the first roster's cost.
_WORTHWHILE_SHARE = 0.1
# The shares of the time left for the rows, and for the rows and the rosters together.
_ROWS_SHARE, _WHOLE_SHARE = 0.08, 0.2
# The rows of one call have about this many values to take, and it has this effort.
_VALUES_A_CALL, _ROWS_EFFORT = 600, 0.05
# The effort of one try at a roster, for each value that a cell may take.
_EFFORT_A_VALUE = 6e-5


def start_strictly(problem: Problem, search: Search, budgets: Sequence[Budget]) -> None:
    assert search.best is not None
    people, first = People(problem), search.best.grid
    own = [
        piece
        for piece in pieces_of(problem)
        if not isinstance(piece, Sum) or (is_hard(piece) and not people.are_linked_by(piece))
    ]
    alone = with_pieces(problem, own)
    cost = objective_of(alone, first)
    if cost - problem.offset > _WORTHWHILE_SHARE * (search.best.objective - problem.offset):
        clock, left = budgets[0].clock, budgets[0].left
        ideal = _ideal_rows(alone, first, cost, budgets, clock + _ROWS_SHARE * left)
        _meet_most(problem, search, ideal, budgets, clock + _WHOLE_SHARE * left)


def _ideal_rows(
    alone: Problem, first: Grid, cost: int, budgets: Sequence[Budget], until: float
) -> Grid:
    """The row that each nurse would have by herself, but for her soft totals."""
    grid = first.copy()
    calls = min(len(grid), 1 + int(alone.allowed.sum()) // _VALUES_A_CALL)
    groups = np.array_split(np.arange(len(grid)), calls)

    def solve(budget: Budget) -> None:
        for nurses in groups[budget.number :: len(budgets)]:
            if budget.spent() or budget.clock > until:
                return
            near = Near(freeing(alone, first, nurses), cost, drift=None, hinted=False)
            found = budget.solve(alone, core_guided(), _ROWS_EFFORT, hint=first, near=near).grid
            if found is not None:
                grid[nurses] = found[nurses]

    side_by_side(solve, budgets)
    return grid


def _meet_most(
    problem: Problem, search: Search, ideal: Grid, budgets: Sequence[Budget], until: float
) -> None:
    """Finds by bisection how many of the classes can be met together, and offers those rosters."""
    classes, hard = _classes(problem, ideal), hard_pieces(problem)
    effort = _EFFORT_A_VALUE * int(problem.allowed.sum())

    def is_met(counts: Sequence[int], budget: Budget) -> bool:
        chosen = classes[: counts[budget.number]]
        strict = with_pieces(problem, hard + [made_hard(p) for pieces in chosen for p in pieces])
        grid = budget.solve(
            strict, feasibility_jump(), effort, hint=ideal, should_stop=lambda: budget.clock > until
        ).grid
        if grid is not None:
            search.offer(grid, objective_of(problem, grid))
        return grid is not None

    met, most = 0, len(classes)
    while met < most and budgets[0].clock < until and not budgets[0].spent():
        spaced = np.linspace(met, most + 1, len(budgets) + 2)[1:-1]
        counts = np.unique(spaced.round().clip(met + 1, most)).astype(int).tolist()
        results = side_by_side(partial(is_met, counts), budgets[: len(counts)])
        met = max([met, *compress(counts, results)])
        most = min([most, *(count - 1 for count in counts if count > met)])
        if not met and counts[0] <= len(classes) // 2:
            # The few classes that might still be met are not worth another try.
            break


def _classes(problem: Problem, ideal: Grid) -> list[list[Piece]]:
    """By falling weight: what the ideal rows show that each nurse can have, and then the cover."""
    people = People(problem)
    classes: dict[tuple[bool, int], list[Piece]] = defaultdict(list)
    for piece in filter(weight_of, pieces_of(problem)):
        if not isinstance(piece, Sum):
            classes[False, -weight_of(piece)] += _met_parts(problem, piece, ideal)
        elif len(piece.range.parts) == 1 and people.are_linked_by(piece):
            classes[True, -weight_of(piece)].append(piece)
    return [pieces for _, pieces in sorted(classes.items()) if pieces]


def _met_parts(problem: Problem, piece: Cell | Pattern | Run, grid: Grid) -> Iterator[Piece]:
    if isinstance(piece, Cell):
        missed = members(piece.values, problem.value_count)[grid[np.ix_(piece.nurses, piece.days)]]
        costs = missed.sum(axis=1)
    else:
        costs = costs_by_nurse(problem, piece, grid)
    if nurses := tuple(n for n, cost in zip(piece.nurses, costs, strict=True) if not cost):
        yield piece._replace(nurses=nurses)
