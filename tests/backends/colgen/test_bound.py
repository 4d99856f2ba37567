"""Pricing and the bound against enumeration."""

import math

import numpy as np
import pytest

from nrpdsl.backends.colgen import bound
from nrpdsl.backends.colgen.dive import DiveKind
from nrpdsl.backends.colgen.passes import PriceSteps, dive_jointly
from nrpdsl.backends.kernel.state import BREACH, COST
from nrpdsl.compile import compile_ward
from nrpdsl.problem_cost import evaluate
from support.colgen_workers import tiny_problem, worker_on
from support.random_wards import best_by_enumeration, random_ward
from support.search_states import problem_of, searched

HEAD = "period 12 days from Monday\nshift D 8h\nnurse A\n"


def bound_at(worker, prices, table):
    restricted, planner = worker.restrictor.restricted({}), worker.workspace.planner
    whole = planner.plan(restricted.model, worker.state, worker.everyone, worker.period, table, 0)
    return bound.bound_at(worker, restricted, whole, prices)


@pytest.mark.parametrize("seed", range(120))
def test_no_prices_give_a_bound_above_the_optimum(seed):
    problem = tiny_problem(seed)
    optimum, worker = best_by_enumeration(problem), worker_on(problem)
    if worker is None:
        assert optimum is None
        return
    rng = np.random.default_rng(seed)
    for spread, table in [(0, 1e7), (1, 0), (1, 1e7), (30, 0), (30, 1e7)]:
        prices = spread * rng.standard_normal(len(worker.workspace.duals))
        assert bound_at(worker, prices, table) <= (math.inf if optimum is None else optimum)


@pytest.mark.parametrize(
    "rules",
    [
        "between 40 and 56 hours\nat least 3 work in a row weight 4\nrequest A off on Tue, Thu",
        "between 2 and 3 work in a row weight 4\nrequest A work weight 3\nrequest A off on Tue",
        "at most 0 weekends weight 7\nat least 11 work weight 5 squared",
        "at least 9 work\nat most 1 times work then off weight 3\nat most 3 work in a row weight 2",
        "at most 2 work on day 1, day 12, day 6 weight 9 once\nrequest A work weight 4",
    ],
)
def test_pricing_is_exact_when_the_table_counts_every_total(rules):
    problem = problem_of(HEAD + rules)
    worker = worker_on(problem)
    proven = bound_at(worker, np.zeros(len(worker.workspace.duals)), 1e9)
    assert proven == pytest.approx(best_by_enumeration(problem), abs=1e-3)


def test_labels_keep_a_total_that_the_table_leaves_out():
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
    kind = DiveKind(6, fixing=True) if seed % 2 else DiveKind(6, 6)
    worker.dive(worker.everyone[:2], range(9, 20), kind, 1.0)
    assert worker.energy <= before
    dive_jointly(worker, 6, PriceSteps(1, 0.5), 1.0, 8)
    expected = evaluate(worker.shared.problem, worker.state.grid)
    assert worker.state.figures[COST] == expected.objective
    assert (worker.state.figures[BREACH] == 0) == (expected.hard_breaches == 0)
