import numpy as np
import pytest

from nrpdsl.backends.kernel.rows import fit_row
from nrpdsl.backends.kernel.state import BEST_COST, BREACH
from nrpdsl.backends.mcts_ils import tree as mcts
from nrpdsl.backends.mcts_ils.iterated import IteratedLocalSearch
from nrpdsl.backends.mcts_ils.parameters import MctsIlsParameters
from nrpdsl.solving.search import Search
from support.search_states import Position, problem_of, searched

HEAD = "period 14 days from Monday\nshift E 8h\nshift L 12h\n"
TIGHT = HEAD + "nurse A\nexactly 116 hours\nat most 5 work in a row\nat most 1 weekends\n"
COVERED = HEAD + "nurse A, B, C, D\nat most 7 work\ncover E exactly 2 weight 10\nrequest A off\n"


def explored(text, count, policy, c=5.0):
    position = Position(text)
    tree = mcts.new_tree(position.model, count)
    mcts.clear(tree)
    fit_row(position.model, 0, tree.best_row, tree.viable)
    mcts.explore(position.model, tree, 0, count, policy, c, 0.9999, position.state.rng)
    return tree


@pytest.mark.parametrize("policy", mcts.POLICIES.values())
def test_the_tree_stops_at_a_row_that_keeps_the_nurses_rules(policy):
    tree = explored(TIGHT, 200_000, policy)
    assert np.array([0, 8, 12])[tree.best_row].sum() == 116
    assert tree.figures[mcts.EXPLORATIONS] < 200_000


def test_every_exploration_is_backed_up_to_the_root():
    tree = explored(HEAD + "nurse A\nexactly 14 L\nat most 1 E", 20, mcts.RANDOM)
    root = tree.nodes[0]
    children = tree.nodes[root["first_child"] :][: root["children"]]
    assert root["visits"] == children["visits"].sum() == 20
    assert root["mean"] == pytest.approx(np.average(children["mean"], weights=children["visits"]))


def test_only_feasible_shifts_are_expanded():
    tree = explored(HEAD + "nurse A\nfix A not E on day 1\nexactly 14 L", 1, mcts.RANDOM)
    assert tree.nodes["value"][1 : tree.figures[mcts.NODES]].tolist() == [0, 2]


def test_simulation_alone_grows_no_tree():
    assert explored(TIGHT, 50, mcts.SIMULATION).figures[mcts.NODES] == 1


def test_hill_climbing_finishes_what_the_tree_leaves():
    search = searched("mcts-ils", problem_of(TIGHT + "request A off"), 1, explorations=1)
    assert np.array([0, 8, 12])[search.best.grid].sum() == 116


@pytest.mark.parametrize(("constants", "failed"), [({}, 0), ({"explorations": 1, "climb": 0}, 1)])
def test_rows_that_the_first_stage_leaves_broken_are_counted(constants, failed):
    search = searched("mcts-ils", problem_of(TIGHT + "request A off"), 1, **constants)
    assert search.statistics["failed_rows"] == failed


def test_descent_never_loses_and_perturbation_moves_the_cost():
    position = Position(COVERED)
    stage = IteratedLocalSearch(position.model, position.state, Search(), MctsIlsParameters())
    start = stage.cost
    stage.descend()
    bottom = stage.cost
    assert bottom == position.state.figures[BEST_COST] < start
    stage.perturb()
    assert abs(stage.cost - bottom) >= 0.05 * bottom
    assert position.state.figures[BREACH] == 0


def test_exchanges_alone_cannot_add_a_shift():
    position = Position(COVERED, "EE............")
    parameters = MctsIlsParameters(moves="horizontal+vertical")
    IteratedLocalSearch(position.model, position.state, Search(iterations=5), parameters).run()
    assert "".join(position.rows).count("E") == 2
