"""Pricing and the bound against enumeration."""

import math

import numpy as np
import pytest

from nrpdsl.backends.colgen.bound import lagrangian_bound
from nrpdsl.backends.colgen.parameters import ColgenParameters
from nrpdsl.backends.colgen.team import Team
from nrpdsl.backends.colgen.worker import Worker
from nrpdsl.backends.kernel.rows import fitted_grid
from nrpdsl.backends.kernel.state import BREACH, COST
from nrpdsl.backends.kernel.weights import tempered
from nrpdsl.compile import compile_ward
from nrpdsl.problem_cost import evaluate
from nrpdsl.solving.search import Search
from support.random_problems import random_problem
from support.random_wards import best_by_enumeration, random_ward, tiny_ward
from support.search_states import problem_of, searched

HEAD = "period 12 days from Monday\nshift D 8h\nnurse A\n"


def worker_on(problem):
    team = Team(problem, tempered(problem), Search(iterations=1), ColgenParameters())
    grid = fitted_grid(team.model)
    return None if grid is None else Worker(team, grid, 0, 1)


def bound_at(worker, prices, table):
    whole = worker.bench.planner.plan(worker.state, worker.everyone, worker.period, table, True)
    return lagrangian_bound(worker.bench, worker.state, whole, prices)


@pytest.mark.parametrize("seed", range(120))
def test_no_prices_give_a_bound_above_the_optimum(seed):
    problem = compile_ward(tiny_ward(seed)).problem if seed % 2 else random_problem(seed, 2, 4, 3)
    optimum, worker = best_by_enumeration(problem), worker_on(problem)
    if worker is None:
        assert optimum is None
        return
    random = np.random.default_rng(seed)
    for spread, table in [(0, 1e7), (1, 0), (1, 1e7), (30, 0), (30, 1e7)]:
        prices = spread * random.standard_normal(len(worker.bench.multipliers))
        assert bound_at(worker, prices, table) <= (math.inf if optimum is None else optimum)


@pytest.mark.parametrize(
    "rules",
    [
        "between 40 and 56 hours\nat least 3 work in a row weight 4\nrequest A off on Tue, Thu",
        "at most 0 weekends weight 7\nat least 11 work weight 5 squared",
        "at least 9 work\nat most 1 times work then off weight 3\nat most 3 work in a row weight 2",
        "at most 2 work on day 1, day 12, day 6 weight 9 once\nrequest A work weight 4",
    ],
)
def test_pricing_is_exact_when_the_table_counts_every_total(rules):
    problem = problem_of(HEAD + rules)
    worker = worker_on(problem)
    bound = bound_at(worker, np.zeros(len(worker.bench.multipliers)), 1e9)
    assert bound == pytest.approx(best_by_enumeration(problem), abs=1e-3)


def test_the_beam_keeps_a_total_that_the_table_leaves_out():
    problem = problem_of(HEAD + "at most 4 work\nrequest A work")
    assert searched("colgen", problem, 1, table=0).best.objective == 8


def test_prices_prove_what_cover_must_cost():
    text = "period 14 days from Monday\nshift D 8h\nnurse A, B, C\nat most 8 work\n"
    search = searched("colgen", problem_of(text + "cover D at least 2 weight 10"), 5)
    assert search.bound == search.best.objective == 10 * (2 * 14 - 3 * 8)


@pytest.mark.parametrize("weight", [100, 10_000])
def test_a_bound_that_rises_slowly_is_followed_to_its_end(weight):
    # One shift is missing in 28 days, so each day's price climbs by very little a round.
    text = "period 28 days from Monday\nshift D 8h\nnurse A, B, C, E, F\nat most 11 work\n"
    text += f"cover D at least 2 weight {weight}\nrequest A off on day 1"
    assert searched("colgen", problem_of(text), 1).bound == weight


@pytest.mark.parametrize("seed", range(30))
def test_windows_and_tiles_leave_the_figures_right(seed):
    wards = (random_ward(100 * seed + attempt, days=30) for attempt in range(100))
    worker = next(filter(None, (worker_on(compile_ward(ward).problem) for ward in wards)))
    before = worker.energy
    worker.dive(worker.everyone[:2], range(9, 20), 6, 6, 1.0)
    assert worker.energy <= before
    worker.redistribute(8, 6, 0.5, 1.0)
    expected = evaluate(worker.team.guide, worker.state.grid)
    assert worker.state.figures[COST] == expected.objective
    assert (worker.state.figures[BREACH] == 0) == (expected.hard_breaches == 0)
