import math
from itertools import product

import numpy as np
import pytest

import nrpdsl
from nrpdsl.backends.sp_mcts.game import new_game
from nrpdsl.backends.sp_mcts.parameters import SpMctsParameters
from nrpdsl.backends.sp_mcts.solver import TreeSearch
from nrpdsl.backends.sp_mcts.tree import FULLY_EXPLORED, ROOT, SIZE, TERMINAL, uct
from nrpdsl.compile import compile_ward
from nrpdsl.problem_cost import evaluate, objectives
from nrpdsl.solving.search import Search
from support.data import DATA, needs_data
from support.random_wards import best_by_enumeration, tiny_ward
from support.search_states import Position, problem_of, searched


def experiment(days):
    """Table 1 of the paper. Its contract hours and soft scores are not given, so these are ours."""
    return f"""
    period {days} days from Thursday
    shift D 12h
    nurse P1, P2, P3
    cover D exactly 1
    at least {12 * (days // 3)} hours
    fix P1 off on day 1
    fix P2 off on day 2
    fix P3 off on day 3
    request P3 off on weekends weight 3
    request P3 D on weekdays
    balance work on weekends weight 2
    balance work on weekdays weight 2
    """


def optimum(problem):
    providers = np.array(list(product(range(3), repeat=problem.day_count)))
    costs, hard = objectives(problem, np.eye(3, dtype=np.uint8)[providers].transpose(0, 2, 1))
    return costs[hard == 0].min()


def grown(text, play_outs, **parameters):
    ward = Position(text)
    game, search = new_game(ward.model, lambda: False), Search(iterations=play_outs)
    grower = TreeSearch(ward.model, ward.state, game, search, SpMctsParameters(**parameters))
    grower.run()
    return grower.tree, search


@pytest.mark.parametrize("days", range(4, 11))
def test_the_papers_experiment_reaches_the_optimum_in_nine_runs_of_ten(days):
    problem = problem_of(experiment(days))
    runs = [searched("sp-mcts", problem, 10_000, seed) for seed in range(10)]
    least = optimum(problem)
    assert sum(run.best.objective == least for run in runs) >= 9
    assert not any("repairs" in run.statistics for run in runs)


def test_the_third_term_of_the_uct_is_a_variance():
    # Scores of 1 and 3 have a mean of 2 and squared deviations of 2.
    expected = 2 + 0.5 * math.sqrt(math.log(10) / 2) + math.sqrt((2 + 6) / 2)
    assert uct.py_func(4.0, 10.0, 2, 10, 0.5, 6.0) == pytest.approx(expected)


def test_the_second_expansion_adds_a_whole_play_out():
    tree, search = grown(experiment(10), 1)
    path = tree.nodes[1 : tree.figures[SIZE]]
    assert path["value"].tolist() == search.best.grid.ravel().tolist()
    assert (path["visits"] == 1).all()
    assert (path["sum"] == 1.15).all()
    assert path["kind"][-1] == TERMINAL


def test_no_roster_is_played_twice_and_the_root_ends_fully_explored():
    text = "period 5 days from Monday\nshift D 8h\nnurse A\nrequest A D\nrequest A off"
    tree, search = grown(text, 1000)
    assert search.statistics["play_outs"] == 2**5
    assert tree.nodes[ROOT]["kind"] == FULLY_EXPLORED
    assert (tree.nodes["kind"][: tree.figures[SIZE]] == TERMINAL).sum() == 2**5
    assert search.bound == 5


def test_selection_leans_to_the_better_branch():
    text = "period 20 days from Monday\nshift D 8h\nnurse A\nrequest A D on day 1 weight 50"
    tree, _ = grown(text + "\nrequest A D\nrequest A off", 2000)
    first = tree.nodes[tree.nodes[ROOT]["child"]]
    visits = {node["value"]: node["visits"] for node in (first, tree.nodes[first["sibling"]])}
    assert visits[1] > 2 * visits[0]


def test_a_full_tree_goes_on_playing_and_proves_nothing():
    tree, search = grown(experiment(7), 3000, nodes=10)
    assert (tree.figures[SIZE], search.statistics["play_outs"]) == (10, 3000)
    assert search.best.objective == optimum(problem_of(experiment(7)))
    assert search.bound is None


@pytest.mark.parametrize("seed", range(25))
def test_a_fully_explored_tree_agrees_with_enumeration(seed):
    problem = compile_ward(tiny_ward(seed)).problem
    search, least = searched("sp-mcts", problem, 10**6), best_by_enumeration(problem)
    assert search.impossible if least is None else search.optimal
    assert least is None or evaluate(problem, search.best.grid) == (least, 0)


@needs_data
@pytest.mark.parametrize("number", [1, 2, 3])
def test_the_tree_alone_finds_a_roster_for_small_benchmarks(number):
    ward = nrpdsl.load(DATA / "curtois" / "instances" / f"Instance{number}.txt")
    problem = compile_ward(ward).problem
    search = searched("sp-mcts", problem, 500)
    assert evaluate(problem, search.best.grid) == (search.best.objective, 0)
    assert "repairs" not in search.statistics
