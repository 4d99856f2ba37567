"""Tiers of weights, settled from the top."""

import random
from dataclasses import replace

import numpy as np
import pytest

from nrpdsl.backends.colgen.quick_cost import QuickCost
from nrpdsl.backends.colgen.stages import solve_in_stages
from nrpdsl.backends.colgen.tiers import hardened, tiers_of
from nrpdsl.compile import compile_ward
from nrpdsl.compile.pieces import is_hard, pieces_of, with_pieces
from nrpdsl.problem import Cell, Pattern
from nrpdsl.problem_cost import evaluate, objectives
from nrpdsl.solving.search import Search
from support.colgen_workers import tiny_problem
from support.drawn_wards import drawn_ward
from support.enumeration import every_grid
from support.random_wards import best_by_enumeration, random_ward
from support.search_states import problem_of, searched

HEAD = "period 7 days from Monday\nshift D 8h\nnurse A, B\n"


def times(piece, factor):
    if isinstance(piece, Cell | Pattern):
        return piece._replace(cost=piece.cost and piece.cost * factor)
    penalty = piece.penalty
    return piece._replace(penalty=penalty and penalty._replace(weight=penalty.weight * factor))


def widely_weighed(seed):
    problem, rng = tiny_problem(seed), random.Random(seed)
    if len(problem.scales) > 1:
        return problem
    factors = (1, 1, 40, 300, 10**6, 10**6 + 1, 10**9)
    return with_pieces(problem, [times(each, rng.choice(factors)) for each in pieces_of(problem)])


def enumerate_all(problem, search, is_last):
    grids = every_grid(problem)
    costs, breaches = objectives(problem, grids)
    if breaches.all():
        search.prove_impossible()
        return
    best = min(map(int, (breaches == 0).nonzero()[0]), key=costs.__getitem__)
    search.offer(grids[best], int(costs[best]))
    search.raise_bound(int(costs[best]))


@pytest.mark.parametrize("seed", range(90))
def test_exact_stages_add_up_to_the_optimum_and_its_proof(seed):
    problem, search = widely_weighed(seed), Search()
    optimum = best_by_enumeration(problem)
    solve_in_stages(problem, search, enumerate_all)
    if optimum is None:
        assert search.impossible
    else:
        assert evaluate(problem, search.best.grid) == (optimum, 0)
        assert search.best.objective == (search.bound or 0) == optimum


@pytest.mark.parametrize("seed", range(45))
def test_claims_hold_whatever_the_weights(seed):
    problem = widely_weighed(seed)
    optimum, search = best_by_enumeration(problem), searched("colgen", problem, 3, seed)
    if optimum is None:
        assert search.best is None
    else:
        assert evaluate(problem, search.best.grid) == (search.best.objective, 0)
        assert (search.bound or 0) <= optimum <= search.best.objective


@pytest.mark.parametrize("seed", range(60))
def test_the_quick_cost_is_the_true_one(seed):
    problem = tiny_problem(seed) if seed % 2 else compile_ward(random_ward(seed)).problem
    quick = QuickCost(problem, [each for each in pieces_of(problem) if not is_hard(each)])
    rng = np.random.default_rng(seed)
    for grid in rng.integers(problem.value_count, size=(5, *problem.shape[:2]), dtype=np.uint8):
        assert problem.offset + quick(grid) == evaluate(problem, grid).objective


def test_tiers_come_from_priorities_or_from_the_numbers():
    rules = "request A off weight 2\nrequest B off weight 30\ncover D at least 1 "
    assert [t.small for t in tiers_of(problem_of(HEAD + rules + "weight 500"))] == [2]
    assert [t.small for t in tiers_of(problem_of(HEAD + rules + "weight 90000"))] == [90000, 2]
    assert len(tiers_of(problem_of(HEAD + rules + "weight 90 priority high"))) == 2


def test_a_rule_dearer_than_the_best_roster_becomes_hard():
    problem = problem_of(HEAD + "cover D at least 1 weight 100\nrequest A off weight 7")
    assert all(map(is_hard, hardened(problem, 99).sums))
    assert not all(map(is_hard, hardened(problem, 99).cells))
    assert hardened(problem, 100) is problem


def test_a_million_times_the_weights_and_one_small_request_change_little():
    problem = problem_of(drawn_ward("rotation", 16, 1))
    plain = searched("colgen", problem, 2)
    scaled = with_pieces(problem, [times(piece, 10**6) for piece in pieces_of(problem)])
    scaled = replace(scaled, cells=(*scaled.cells, Cell(0, (0,), (3,), 1, 1)))
    wide = searched("colgen", scaled, 2)
    assert wide.best.objective // 10**6 <= plain.best.objective
    assert wide.bound // 10**6 >= plain.bound
