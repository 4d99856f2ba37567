"""Where in a roster its costs arise, so that neighbourhoods can be drawn around them."""

import numpy as np
from numpy.typing import NDArray

from nrpdsl.compile.pieces import Days, People, is_hard, with_pieces
from nrpdsl.problem import Grid, Pattern, Problem, Run
from nrpdsl.problem_cost import objectives

from .encoding import missed_sums


def blame(problem: Problem, grid: Grid) -> NDArray[np.float64]:
    """By nurse and day. Each cost is spread over the cells that its piece looks at."""
    shares = np.take_along_axis(problem.cell_cost, grid[:, :, None], axis=2)[:, :, 0].astype(float)
    personal: list[Pattern | Run] = [*problem.patterns, *problem.runs]
    for piece in personal:
        if not is_hard(piece):
            costs = costs_by_nurse(problem, piece, grid)
            shares[list(piece.nurses)] += costs[:, None] / problem.day_count
    people, days = People(problem), Days(problem)
    for total, cost in missed_sums(problem, grid):
        who = people.of(total)
        # Of one person's share in the ward's total, it is her own count that can move.
        if len(total.range.parts) > 1:
            who = min((problem.tallies[tally].nurses for tally, _ in total.range.parts), key=len)
        if who and (when := days.of(total)):
            shares[np.ix_(who, when)] += cost / (len(who) * len(when))
    return shares


def costs_by_nurse(problem: Problem, piece: Pattern | Run, grid: Grid) -> NDArray[np.float64]:
    """For each of the piece's nurses."""
    one_row = Problem(1, problem.day_count, problem.value_count)
    alone = with_pieces(one_row, [piece._replace(nurses=(0,))])
    return objectives(alone, grid[list(piece.nurses), None])[0].astype(float)
