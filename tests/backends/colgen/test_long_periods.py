"""The strategy for large wards, on wards small enough to check."""

import numpy as np
import pytest

from nrpdsl.backends.colgen import solver
from nrpdsl.backends.colgen.ascent import DualAscent
from nrpdsl.backends.colgen.parameters import ColgenParameters
from nrpdsl.backends.colgen.steps import Step, take_steps
from nrpdsl.compile import compile_ward
from nrpdsl.problem_cost import evaluate
from nrpdsl.solving.search import Search
from support.colgen_workers import tiny_problem, worker_on
from support.random_wards import best_by_enumeration, random_ward
from support.search_states import problem_of


def searched_as_large(problem, monkeypatch):
    monkeypatch.setattr(solver, "_MOST_CELLS", 0)
    search = Search(iterations=4, workers=2)
    solver.solve(problem, search, ColgenParameters(rounds=6))
    return search


@pytest.mark.parametrize("seed", range(24))
def test_its_claims_hold_against_enumeration(seed, monkeypatch):
    problem = tiny_problem(seed)
    optimum, search = best_by_enumeration(problem), searched_as_large(problem, monkeypatch)
    if optimum is None:
        assert search.best is None
    else:
        assert (search.bound or 0) <= optimum <= search.best.objective


@pytest.mark.parametrize("seed", range(5))
def test_its_rosters_keep_the_rules_and_have_their_true_cost(seed, monkeypatch):
    problems = (compile_ward(random_ward(100 * seed + k, days=70)).problem for k in range(100))
    searches = ((each, searched_as_large(each, monkeypatch)) for each in problems)
    problem, search = next(pair for pair in searches if pair[1].best)
    assert evaluate(problem, search.best.grid) == (search.best.objective, 0)
    assert (search.bound or 0) <= search.best.objective


def test_the_ascent_finds_what_a_year_of_weekends_must_lack():
    text = "period 52 weeks from Monday\nshift D 8h\nnurse A, B, C, E, F\nat most 20 weekends\n"
    worker = worker_on(problem_of(text + "at most 5 work in a row\ncover D at least 2 weight 10"))
    DualAscent(worker).settle(lambda: 0.0)
    lacking = 2 * (2 * 52 - 5 * 20)
    assert worker.search.bound == 10 * lacking


@pytest.mark.parametrize(("their_day", "cost"), [(5, 5), (1, 6)])
def test_two_workers_gains_in_one_row_are_joined_if_its_runs_allow(their_day, cost):
    text = "period 7 days from Monday\nshift D 8h\nnurse A\nat most 1 work in a row\nrequest A D"
    worker = worker_on(problem_of(text))
    mine, theirs = np.eye(7, dtype=np.uint8)[[[0], [their_day]]]
    worker.shared.latest[1] = theirs
    take_steps(worker, [Step("first day", lambda: worker.take(mine))], None)
    assert evaluate(worker.shared.problem, worker.search.best.grid) == (cost, 0)
