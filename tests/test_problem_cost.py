import numpy as np
import pytest

from nrpdsl.problem import Cell, CellTerm, MatchTerm, Penalty, Problem, Range, Run, Sum, Tally
from nrpdsl.problem_cost import evaluate
from support.random_wards import best_by_enumeration

OFF, ON = 0b01, 0b10
SLOTS = tuple(range(day, day + 1) for day in range(5))


def row(text):
    return np.array([[int(value) for value in text]], np.uint8)


@pytest.mark.parametrize(
    ("days", "edges", "cost"),
    [
        ("10101", {}, 1),
        ("10101", {"open_start": False, "open_end": False}, 3),
        ("11111", {}, 4),
        ("11000", {"before": 9}, 4),
        ("00000", {"before": 9, "open_start": False}, 0),
        ("00000", {"before": 1, "open_start": False}, 1),
        ("10000", {"before": 1, "open_start": False}, 0),
    ],
)
def test_runs(days, edges, cost):
    run = Run(0, (0,), SLOTS, ON, 2, 3, Penalty(1, "squared"), **edges)
    assert evaluate(Problem(1, 5, 2, runs=(run,)), row(days)) == (cost, 0)


def test_a_sum_counts_in_steps_and_only_when_its_condition_holds():
    worked = Tally((0,), (CellTerm((0, 1, 2, 3, 4), (0, 1)),))
    breaks = Tally((0,), matches=(MatchTerm((0, 1, 2, 3), (ON, OFF)),))
    total = Sum(0, Range(((0, 1),), None, 1), Penalty(10), 2, Range(((1, 1),), 1, None))
    problem = Problem(1, 5, 2, tallies=(worked, breaks), sums=(total,), offset=7)
    assert evaluate(problem, row("11011")).objective == 27
    assert evaluate(problem, row("01111")).objective == 7


def test_enumeration_finds_the_best_grid_that_breaks_nothing():
    wish = Cell(0, (0,), (0, 1, 2, 3, 4), OFF, 3)
    short = Run(1, (0,), SLOTS, ON, 0, 1, None)
    assert best_by_enumeration(Problem(1, 5, 2, cells=(wish,), runs=(short,))) == 6
    always_on = wish._replace(cost=None)
    assert best_by_enumeration(Problem(1, 5, 2, cells=(always_on,), runs=(short,))) is None
