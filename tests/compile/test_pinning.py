"""Totals that exact cover settles become numbers, and feasible rosters keep their costs."""

from itertools import product

import numpy as np
import pytest

from nrpdsl.compile.pinning import pinned
from nrpdsl.problem_cost import evaluate
from support.search_states import problem_of, searched

HEAD = "period 2 days from Monday\nshift D 8h\nshift N 10h\nnurse A, B\nnurse C fte 0.5\n"


@pytest.mark.parametrize(
    ("rules", "settled"),
    [
        ("cover N exactly 1\nbalance N weight 3", True),
        ("cover N exactly 1\ncover D exactly 1\nbalance hours weight 2 squared", True),
        ("cover work exactly 2\ncover N exactly 1\nbalance work weight 2", True),
        ("cover N exactly 1\nfix C not N\nbalance N for A, B weight 3", True),
        ("cover N exactly 1\nbalance N for A, B weight 3", False),
        ("cover N exactly 1 by A, B\nbalance N weight 3", False),
        ("cover N exactly 1 on Mon\nbalance N weight 3", False),
        ("cover N exactly 1 weight 1\nbalance N weight 3", False),
        ("cover N between 1 and 2\nbalance N weight 3", False),
        ("cover N exactly 1\nbalance work weight 3", False),
    ],
)
def test_every_feasible_roster_keeps_its_cost(rules, settled):
    problem = problem_of(HEAD + rules)
    simpler = pinned(problem)
    assert all(len(total.range.parts) == 1 for total in simpler.sums) == settled
    for cells in product(range(3), repeat=6):
        grid = np.array(cells, np.uint8).reshape(3, 2)
        before, after = evaluate(problem, grid), evaluate(simpler, grid)
        assert bool(before.hard_breaches) == bool(after.hard_breaches)
        assert before.hard_breaches or before.objective == after.objective


def test_prices_prove_what_an_uneven_share_must_cost():
    text = "period 14 days from Monday\nshift N 8h\nnurse A, B, C, D, E, F, G\ncover N exactly 1\n"
    rules = "fix A N on day 1..day 5\nbalance N weight 5"
    search = searched("colgen", problem_of(text + rules), 5)
    assert search.bound == search.best.objective == 5 * (3 + 3)
