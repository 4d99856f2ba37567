import subprocess
import sys

import numpy as np
import pytest

from nrpdsl.backends.cpsat import BACKEND
from nrpdsl.compile import compile_ward
from nrpdsl.problem import CellTerm, Penalty, Problem, Range, Run, Sum, Tally
from nrpdsl.problem_cost import evaluate
from nrpdsl.solving.search import Search
from support.random_wards import best_by_enumeration, random_ward, tiny_ward


def run(problem, search, **parameters):
    BACKEND.load(print)(problem, search, BACKEND.parameters(**parameters))
    return search


def hard_to_prove(nurses=12, days=28):
    """Uneven cover, which the runs and the totals keep out of reach."""
    everyone, period = tuple(range(nurses)), tuple(range(days))
    slots = tuple(range(day, day + 1) for day in period)
    cover = [Tally(everyone, (CellTerm((d,), w),)) for d in period for w in ((0, 1, 0), (0, 0, 1))]
    hours = [Tally((nurse,), (CellTerm(period, (0, 7, 11)),)) for nurse in everyone]
    wanted = np.random.default_rng(0).integers(1, 8, len(cover)).tolist()
    sums = [Sum(0, Range(((i, 1),), n, n), Penalty(5 + i % 7)) for i, n in enumerate(wanted)]
    sums += [Sum(0, Range(((len(cover) + n, 1),), 120, 130 + n), None) for n in everyone]
    runs = [Run(0, everyone, slots, values, 2, 4, Penalty(9)) for values in (0b001, 0b010, 0b110)]
    return Problem(nurses, days, 3, (), (), tuple(runs), (*cover, *hours), tuple(sums))


def poor_start():
    start = np.zeros((12, 28), np.uint8)
    start[:, :18] = 1
    return start


@pytest.mark.parametrize("seed", range(40))
def test_a_tiny_ward_ends_as_enumeration_does(seed):
    problem = compile_ward(tiny_ward(seed)).problem
    search = run(problem, Search(workers=1 + seed % 2), neighbourhoods=seed % 4 < 2)
    optimum = best_by_enumeration(problem)
    assert search.impossible == (optimum is None)
    if optimum is not None:
        assert search.best.objective == search.bound == optimum
        assert evaluate(problem, search.best.grid) == (optimum, 0)


@pytest.mark.parametrize("seed", range(20))
def test_every_roster_on_the_way_has_its_true_objective(seed):
    problem = compile_ward(random_ward(seed, hard_share=0.05)).problem

    def check(search):
        if search.best:
            assert evaluate(problem, search.best.grid) == (search.best.objective, 0)
            assert (search.bound or 0) <= search.best.objective

    search = run(problem, Search(iterations=20, on_progress=check))
    assert search.best or search.impossible


def test_one_seed_and_a_count_of_iterations_give_one_roster():
    first, second = (
        run(hard_to_prove(), Search(iterations=15, seed=5, start=poor_start())) for _ in range(2)
    )
    assert not first.optimal
    assert first.best.grid.tolist() == second.best.grid.tolist()


def test_an_interrupt_keeps_the_start_and_claims_no_proof():
    problem = hard_to_prove()
    start = poor_start()
    found = []

    def interrupt(search):
        if search.best:
            found.append(search.best.objective)
            search.interrupt.set()

    search = run(problem, Search(start=start, workers=2, on_progress=interrupt))
    assert found[0] <= evaluate(problem, start).objective
    assert not search.optimal and not search.impossible


def test_running_out_of_time_is_not_impossible():
    search = run(hard_to_prove(), Search(time_limit=0))
    assert (search.best, search.bound, search.impossible) == (None, None, False)


def test_naming_the_backend_does_not_import_the_solver():
    code = "import sys, nrpdsl.backends.cpsat; sys.exit('ortools' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
