import numpy as np
import pytest

from nrpdsl.backends.kernel.state import BREACH, COST
from nrpdsl.backends.kernel.trial import ALWAYS
from nrpdsl.backends.vns.construction import construct
from nrpdsl.backends.vns.cover import fill, short_shifts
from nrpdsl.backends.vns.parameters import VnsParameters
from nrpdsl.backends.vns.stages import Stages, structures
from nrpdsl.backends.vns.swaps import Structure, try_swaps
from nrpdsl.problem_cost import evaluate
from nrpdsl.solving.search import Search
from support.search_states import Position, problem_of, searched

THREE_DAYS = """
period 3 days from Monday
shift E 8h
shift D 8h
shift N 8h
nurse N1, N2, N3, N4
cover S at least 1 for each shift S weight 100
cover S at most 1 for each shift S weight 1
"""
FORTNIGHT = """
period 14 days from Wednesday
shift D 8h
shift N 8h
nurse A, B, C, F, G
between 56 and 64 hours
between 2 and 4 work in a row
never N then D
cover S at least 1 for each shift S weight 100
request A off on weekends
request B N on weekdays
"""


def filled(position, from_surplus):
    model, state = position.model, position.state
    return fill(model, state, short_shifts(model, state), from_surplus)


def test_spare_time_fills_a_shortage_as_in_figure_4():
    text = THREE_DAYS + "at most 16 hours\nfix N1 off on day 1"
    ward = Position(text, "..E", ".ED", "D.N", "EN.")
    assert ward.state.figures[COST] == 200
    assert filled(ward, from_surplus=False) == 1
    assert ward.rows == [".DE", ".ED", "D.N", "EN."]
    assert ward.state.figures[COST] == 100


def test_a_surplus_fills_a_shortage_as_in_figure_6():
    text = THREE_DAYS + "at most 16 hours for N1, N2, N3\nfix N3 N on day 3"
    ward = Position(text, "N.N", ".ED", "D.N", "ENE")
    assert ward.state.figures[COST] == 101
    assert filled(ward, from_surplus=False) == 0
    assert filled(ward, from_surplus=True) == 1
    assert ward.rows == ["ND.", ".ED", "D.N", "ENE"]
    assert ward.state.figures[COST] == 0


def test_the_dearest_shortage_comes_first():
    text = THREE_DAYS + "cover N at least 2 on day 3 weight 100\nat most 1 work\nfix N2, N3, N4 off"
    ward = Position(text)
    filled(ward, from_surplus=False)
    assert ward.rows[0] == "..N"


def test_the_sixth_structure_swaps_weekends():
    problem = problem_of(FORTNIGHT)
    found = structures(problem.day_count, problem.first_weekday, True, VnsParameters())
    assert [each.length for each in found] == [1, 2, 3, 4, 5, 2]
    assert found[-1].starts.tolist() == [3, 10]


@pytest.mark.parametrize("vertical", [True, False])
def test_vertical_swaps_keep_each_day_and_horizontal_swaps_each_row(vertical):
    ward = Position(THREE_DAYS, "N.E", ".ED", "D.N", "EN.")
    before = ward.state.grid.copy()
    try_swaps(ward.model, ward.state, Structure(vertical, 1, np.arange(3)), 50, ALWAYS, False)
    axis = 0 if vertical else 1
    assert (ward.state.grid != before).any()
    assert (np.sort(ward.state.grid, axis) == np.sort(before, axis)).all()


def test_the_first_stage_gives_up_a_request_for_cover_and_the_second_does_not():
    text = """
    period 2 days from Monday
    shift D 8h
    nurse A
    cover D at least 1 on day 2 weight 1
    request A D on day 1 weight 5
    """
    for cover_only, row in [(True, ".D"), (False, "D.")]:
        ward = Position(text.replace("nurse A", "nurse A, B\nfix B off"), "D.")
        try_swaps(ward.model, ward.state, Structure(False, 1, np.arange(2)), 50, -1, cover_only)
        assert ward.rows[0] == row


@pytest.mark.parametrize("seed", range(5))
def test_the_start_is_feasible_and_both_stages_keep_it_so(seed):
    ward = Position(FORTNIGHT, seed=seed)
    construct(ward.model, ward.state, Search(), 50)
    assert ward.state.figures[BREACH] == 0
    stages = Stages(ward.model, ward.state, Search(), VnsParameters(), 2)
    for cycle in (stages.cover_cycle, stages.cost_cycle):
        cycle()
        assert evaluate(ward.problem, ward.state.grid) == (ward.state.figures[COST], 0)


def test_it_covers_a_small_ward():
    assert searched("vns", problem_of(FORTNIGHT), 100).best.objective < 100


@pytest.mark.parametrize(("drop_surplus", "cost"), [(True, 0), (False, 3)])
def test_a_surplus_that_fills_no_shortage_is_dropped(drop_surplus, cost):
    ward = Position(THREE_DAYS, "EEE", "DDD", "NNN", "NNN")
    parameters = VnsParameters(drop_surplus=drop_surplus)
    Stages(ward.model, ward.state, Search(), parameters, 0).fill_cover()
    assert ward.state.figures[COST] == cost
