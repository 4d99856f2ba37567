import numpy as np
import pytest

from nrpdsl.backends.harmony.heuristics import MOVE, NOTHING, SHUFFLE, SWAP
from nrpdsl.backends.harmony.memory import ACCEPTED, Rules, advance, new_memory, remember
from nrpdsl.backends.harmony.ordering import assign, hardest_first
from nrpdsl.backends.harmony.parameters import HarmonyParameters
from nrpdsl.backends.harmony.solver import first_memory
from nrpdsl.backends.kernel.state import BREACH, COST
from nrpdsl.backends.kernel.trial import ALWAYS
from nrpdsl.problem_cost import evaluate
from nrpdsl.solving.search import Search
from support.search_states import Position, problem_of, searched

WEEK = """
period 7 days from Monday
shift D 8h
shift N 8h
nurse A, B, C, F
cover S exactly 1 for each shift S
"""
WISHES = (
    WEEK
    + """
at most 4 work weight 3
at least 2 work in a row weight 2
never N then D weight 5
request A off on weekdays
request B D weight 2
"""
)
ROWS = ("DDDDDDD", "NNNNNNN", ".......", ".......")


def applied(ward, heuristic):
    """The cells that one application changes, whatever it costs."""
    before = ward.state.grid.copy()
    memory = new_memory(ward.state, 1, 1)
    remember(memory, ward.state, 0)
    memory.sequences[:] = heuristic
    advance(ward.model, ward.state, memory, Rules(1.0, 1, ALWAYS), 1)
    assert (np.sort(ward.state.grid, 0) == np.sort(before, 0)).all()
    return ward.state.grid != before


@pytest.mark.parametrize("seed", range(5))
def test_each_heuristic_makes_its_own_move_and_keeps_the_cover(seed):
    moved = applied(Position(WEEK, *ROWS, seed=seed), MOVE)
    assert moved[:2].sum() == moved[2:].sum() == 1
    swapped = applied(Position(WEEK, *ROWS, seed=seed), SWAP)
    assert swapped.sum(axis=1).tolist() == [1, 1, 0, 0]
    assert not applied(Position(WEEK, *ROWS, seed=seed), NOTHING).any()


def test_the_shuffle_changes_the_worst_nurse_and_one_other():
    others = set()
    for seed in range(20):
        ward = Position(WEEK + "request B off weight 2\nrequest A off", *ROWS, seed=seed)
        changed = set(np.flatnonzero(applied(ward, SHUFFLE).any(axis=1)))
        assert not changed or (len(changed) == 2 and 1 in changed)
        others |= changed
    assert others == {0, 1, 2, 3}


def full_memory():
    ward = Position(WISHES)
    shifts = hardest_first(ward.problem)
    return ward, first_memory(ward.model, ward.state, Search(), HarmonyParameters(), shifts)


@pytest.mark.parametrize(("hmcr", "all_remembered"), [(1.0, True), (0.0, False)])
def test_memory_consideration_draws_each_position_from_its_own_column(hmcr, all_remembered):
    ward, memory = full_memory()
    memory.sequences[:] = np.arange(10) % 4
    advance(ward.model, ward.state, memory, Rules(hmcr, 1, 0), 1)
    assert (memory.sequence == np.arange(10) % 4).all() == all_remembered


def test_only_a_better_roster_replaces_its_source_and_brings_its_sequence():
    ward, memory = full_memory()
    for _ in range(100):
        costs, sequences = memory.costs.copy(), memory.sequences.copy()
        advance(ward.model, ward.state, memory, Rules(0.5, 2, 0), 10)
        better = memory.costs < costs
        assert better.sum() <= 1
        assert (memory.costs[~better] == costs[~better]).all()
        assert (memory.sequences == np.where(better[:, None], memory.sequence, sequences)).all()
    assert 0 < memory.figures[ACCEPTED] < 100
    for grid, cost in zip(memory.grids, memory.costs, strict=True):
        assert evaluate(ward.problem, grid) == (cost, 0)


def test_heuristic_ordering_begins_with_scarce_shifts_and_weekends():
    problem = problem_of(WEEK + "fix A, B not N on day 3")
    assert hardest_first(problem)[:5].tolist() == [[2, 2], [5, 1], [5, 2], [6, 1], [6, 2]]


def test_heuristic_ordering_gives_each_shift_to_the_cheapest_nurse():
    ward = Position(
        WEEK + "request C D\nrequest F N\nnever D for F weight 9\nnever N for C weight 9"
    )
    assign(ward.model, ward.state, hardest_first(ward.problem), 1)
    assert ward.rows == [".......", ".......", "DDDDDDD", "NNNNNNN"]
    assert ward.state.figures[BREACH] == ward.state.figures[COST] == 0


def test_it_ends_after_its_own_number_of_iterations():
    search = searched("harmony", problem_of(WISHES), None, ni=300)
    assert search.statistics["iterations"] == 300
    assert sum(search.statistics[name] for name in ("moves", "swaps", "shuffles", "idle")) == 3000
