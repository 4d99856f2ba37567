from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from nrpdsl.backends.cpsat.encoding import Encoding
from nrpdsl.backends.cpsat.part import Outcome, solve_part
from nrpdsl.problem import Cell, CellTerm, Penalty, Problem, Range, Run, Sum, Tally
from nrpdsl.problem_cost import evaluate
from support.random_problems import grids_within, random_mask, random_problem


def enumerated_optimum(problem, mask):
    scored = (evaluate(problem, grid) for grid in grids_within(mask))
    return min((objective for objective, hard in scored if not hard), default=None)


def check_against_enumeration(problem, mask, hint=None):
    reports, bounds = [], []
    outcome = solve_part(
        problem,
        mask,
        hint,
        on_solution=lambda *found: reports.append(found),
        on_bound=bounds.append,
    )
    optimum = enumerated_optimum(problem, mask)
    assert (outcome.objective, outcome.proven) == (optimum, True)
    for grid, objective in reports:
        assert evaluate(problem, grid) == (objective, 0)
        assert np.take_along_axis(mask, grid[:, :, None], axis=2).all()
    if optimum is not None:
        assert reports[-1][1] == max(bounds) == outcome.bound == optimum


@pytest.mark.parametrize("seed", range(150))
def test_the_optimum_within_a_mask_is_that_of_enumeration(seed):
    problem = random_problem(seed)
    hint = np.random.default_rng(seed).integers(4, size=(2, 6), dtype=np.uint8)
    check_against_enumeration(problem, random_mask(problem, seed), hint if seed % 2 else None)


@pytest.mark.parametrize("seed", range(150, 210))
def test_the_optimum_of_a_whole_problem_is_that_of_enumeration(seed):
    nurses, days, values = [(1, 7, 2), (1, 3, 5), (2, 3, 2)][seed % 3]
    problem = random_problem(seed, nurses, days, values)
    check_against_enumeration(problem, problem.allowed)


@pytest.mark.parametrize("seed", range(40))
def test_a_cutoff_admits_only_better_grids(seed):
    problem = random_problem(seed)
    optimum = solve_part(problem).objective
    if optimum is None:
        assert solve_part(problem, cutoff=10) == Outcome(None, None, 10, True)
    else:
        assert solve_part(problem, cutoff=optimum) == Outcome(None, None, optimum, True)
        assert solve_part(problem, cutoff=optimum + 1)[1:] == (optimum, optimum, True)


@pytest.mark.parametrize("seed", range(60))
def test_a_hint_that_keeps_the_rules_is_a_whole_solution_at_its_true_cost(seed):
    problem = random_problem(seed)
    other_costs = replace(random_problem(seed), cells=(Cell(0, (0, 1), (0, 2, 3), 0b0101, 999),))
    hint = solve_part(other_costs, problem.allowed).grid
    if hint is None:
        assert solve_part(problem).grid is None
        return
    encoding = Encoding(problem, problem.allowed, hint, lambda: False)
    model, objective = encoding.model, evaluate(problem, hint).objective
    costs = model.costs | model.slack_costs
    assert model.offset + sum(cost * model.hint[v] for v, cost in costs.items()) == objective
    # Slack that is higher than it need be does not change the objective that is read.
    loose = [value + (v in model.slack_costs) for v, value in enumerate(model.hint)]
    grid, read = encoding.read(loose)
    assert (grid.tolist(), read) == (hint.tolist(), objective)


def test_values_past_one_word_are_told_apart():
    wanted = 1 << 3 | 1 << 64 | 1 << 129
    problem = Problem(
        1,
        3,
        130,
        cells=(Cell(0, (0,), (0, 1, 2), (2**130 - 1) ^ 1 << 129, 2),),
        runs=(Run(0, (0,), tuple(range(d, d + 1) for d in range(3)), wanted, 0, 1, None),),
    )
    grid, objective, _, _ = solve_part(problem)
    assert (objective, grid[0, 0], grid[0, 2]) == (2, 129, 129)
    assert grid[0, 1] not in (3, 64, 129)


def test_objectives_past_the_precision_of_floats_are_exact():
    worked = Tally((0,), (CellTerm((0, 1, 2, 3), (0, 1, 1)),))
    problem = Problem(
        1,
        4,
        3,
        cells=(Cell(0, (0,), (0, 1, 2, 3), 0b010, 3), Cell(0, (0,), (1, 2, 3), 0b100, 5)),
        tallies=(worked,),
        sums=(
            Sum(0, Range(((0, 1),), 3, None), Penalty(2, scale=2**56 + 15)),
            Sum(0, Range(((0, 1),), None, 2), Penalty(1, scale=2**56 + 15)),
        ),
        offset=1,
    )
    check_against_enumeration(problem, problem.allowed)
    assert solve_part(problem, cutoff=2**56 + 22) == Outcome(None, None, 2**56 + 22, True)
    assert solve_part(problem, cutoff=2**56 + 23).objective == 2**56 + 22


def test_constant_cells_take_no_variables():
    problem = next(p for p in map(random_problem, range(99)) if p.runs and p.sums and p.patterns)
    mask = random_mask(problem, 0, most_grids=1)
    assert len(Encoding(problem, mask, None, lambda: False).model.hint) == 1


def test_a_cell_with_no_value_left_is_proven_impossible():
    assert solve_part(Problem(1, 2, 2), np.zeros((1, 2, 2), bool)) == Outcome(proven=True)


def test_a_stop_while_building_proves_nothing():
    assert solve_part(random_problem(0), should_stop=lambda: True) == Outcome()
    assert solve_part(random_problem(0), seconds=0) == Outcome()


def test_a_failure_in_a_report_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        solve_part(Problem(1, 2, 2), on_solution=lambda grid, objective: 1 / objective)


def test_two_threads_may_share_a_problem():
    problem = random_problem(2)
    masks = [random_mask(problem, seed) for seed in range(12)]
    with ThreadPoolExecutor(2) as pool:
        found = list(pool.map(lambda mask: solve_part(problem, mask).objective, masks))
    assert found == [enumerated_optimum(problem, mask) for mask in masks]
