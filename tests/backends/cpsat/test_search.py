"""The first roster, the tiers and the neighbourhoods."""

import numpy as np
import pytest

from nrpdsl.backends.cpsat.budget import Budget
from nrpdsl.backends.cpsat.first_roster import find_by_rows
from nrpdsl.backends.cpsat.neighbourhoods import Neighbourhoods
from nrpdsl.backends.cpsat.part import solve_part
from nrpdsl.backends.cpsat.stage import Stage
from nrpdsl.backends.cpsat.strict_start import start_strictly
from nrpdsl.backends.cpsat.tiers import holding, tiers_of, with_costs
from nrpdsl.backends.cpsat.whole import solve_whole
from nrpdsl.compile import compile_ward
from nrpdsl.loading.ward_file import parse
from nrpdsl.problem import Cell, Problem
from nrpdsl.problem_cost import evaluate
from nrpdsl.solving.search import Search
from support.colgen_workers import tiny_problem
from support.random_wards import best_by_enumeration

FAIR = """period 2027-02-01 to 2027-02-14
shift D 07:00-14:30
shift N 21:00-07:00
nurse A, B, C, E, F, G
cover D at least 2
cover N at least 1
at least 11 hours rest
request A, B off on weekends priority high
cover D at least 3 on Mon weight 2 priority high
balance N weight 6 squared
balance hours weight 1
at least 2 off in a row weight 8
when cover N at least 1 by A require cover N at least 1 by B weight 3
"""


@pytest.mark.parametrize("hold", [False, True])
def test_each_part_keeps_the_rules_and_has_its_true_objective(hold):
    whole = compile_ward(parse(FAIR)).problem
    top, rest = tiers_of(whole)
    first = solve_part(with_costs(whole, top.pieces))
    search = Search(iterations=1000)
    search.offer(first.grid, before := evaluate(whole, first.grid).objective)
    held = [holding(whole, top, first.objective)] if hold else []
    stage = Stage(whole, with_costs(whole, rest.pieces) if hold else whole, held, search, True)
    neighbourhoods = Neighbourhoods(stage, Budget(search, 0))
    for _ in range(12):
        neighbourhoods.step()
        assert evaluate(whole, stage.best[0]) == (stage.best[1], 0)
    assert search.best.objective < before


def test_a_tier_is_not_held_where_many_small_weights_outweigh_it():
    day = (0,)
    small = tuple(Cell(0, (0,), day, 0b01, 1) for _ in range(1001))
    problem = Problem(1, 1, 2, cells=(Cell(0, (0,), day, 0b10, 1000), *small))
    assert [tier.step for tier in tiers_of(problem)] == [1000, 1]
    search = Search(start=np.zeros((1, 1), np.uint8))
    solve_whole(problem, search, neighbourhoods=True)
    assert (search.best.objective, search.bound) == (1000, 1000)


def two_workers():
    search = Search(iterations=1000, workers=2)
    return search, [Budget(search, number) for number in range(2)]


@pytest.mark.parametrize("seed", range(60))
def test_what_is_found_row_by_row_holds_for_the_ward(seed):
    problem, (search, budgets) = tiny_problem(seed), two_workers()
    if problem.allowed.any(axis=2).all():
        find_by_rows(with_costs(problem, ()), problem, search, budgets)
    if search.best:
        assert evaluate(problem, search.best.grid) == (search.best.objective, 0)
    elif not problem.sums:
        assert best_by_enumeration(problem) is None


@pytest.mark.parametrize(("days", "is_possible"), [(20, True), (22, False)])
def test_rows_that_no_hard_rule_links_are_found_alone(days, is_possible):
    text = "period 28 days from Monday\nshift D 8h\nnurse A, B, C\ncover D at least 2 weight 5\n"
    problem = compile_ward(parse(text + f"at most 3 work in a row\nexactly {days} work")).problem
    search, budgets = two_workers()
    find_by_rows(with_costs(problem, ()), problem, search, budgets)
    assert bool(search.best) == is_possible


def test_the_strict_start_grants_every_request_that_can_be_granted():
    text = "period 14 days from Monday\nshift D 8h\nnurse A, B, C, E\ncover D at least 2\n"
    text += "request A off on Mon weight 9\nrequest B off on Tue weight 9\n"
    # C cannot have both of hers, and the first day cannot spare a third nurse.
    text += "request C off on day 3 weight 7\nrequest C D on day 3 weight 5\n"
    text += "request E off on day 1 weight 2\nrequest B off on day 1 weight 1\n"
    problem = compile_ward(parse(text)).problem
    (search, budgets), busy = two_workers(), np.ones((4, 14), np.uint8)
    search.offer(busy, evaluate(problem, busy).objective)
    start_strictly(problem, search, budgets)
    assert evaluate(problem, search.best.grid) == (5 + 1, 0)
