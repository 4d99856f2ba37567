"""Branch and price, and its parts, against enumeration."""

import itertools
import math

import numpy as np
import pytest

from nrpdsl.backends.colgen import tree
from nrpdsl.backends.colgen.restricted_master import RestrictedMaster
from nrpdsl.backends.colgen.worker import Worker
from nrpdsl.backends.kernel.state import load
from nrpdsl.problem_cost import evaluate, objectives
from support.colgen_workers import tiny_problem, worker_on
from support.enumeration import every_grid
from support.random_wards import best_by_enumeration

# With no table, the labels or the links must keep every total.
TABLES = pytest.mark.parametrize("table", [0, 7e4])


def feasible_grids(problem):
    grids = every_grid(problem)
    costs, breaches = objectives(problem, grids)
    return grids[breaches == 0], costs[breaches == 0]


def workers(first_seed, table):
    """Endless, on problems that have a roster."""
    for seed in itertools.count(first_seed):
        problem = tiny_problem(seed)
        if best_by_enumeration(problem) is not None:
            yield problem, worker_on(problem, table=table)


def master_of(worker):
    master = RestrictedMaster(worker.workspace, worker.state, worker.table_budget(1, 9), 4)
    master.restrict({}, worker.shared.problem.allowed)
    return master


def solved(master):
    return master.solve(np.zeros(len(master.totals)), math.inf, 1e-6, 200, exactly=True)


@TABLES
@pytest.mark.parametrize("seed", range(45))
def test_branching_alone_finds_and_proves_the_optimum(seed, table, monkeypatch):
    monkeypatch.setattr(tree, "_DIVE_SHARE", -1)
    problem = tiny_problem(seed, most_grids=2000)
    optimum, worker = best_by_enumeration(problem), worker_on(problem, table=table)
    if worker is None:
        assert optimum is None
        return
    search, branching = worker.search, tree.Tree(worker)
    while not (branching.is_idle or search.stopped()):
        branching.grow(1)
        assert optimum is None or (search.bound or 0) <= optimum
    if optimum is None:
        assert search.impossible
    else:
        assert search.optimal
        assert evaluate(problem, search.best.grid) == (optimum, 0)


@pytest.mark.parametrize("seed", range(30))
def test_a_node_that_another_worker_has_taken_holds_the_bound_down(seed, monkeypatch):
    monkeypatch.setattr(tree, "_DIVE_SHARE", -1)
    problem = tiny_problem(seed, most_grids=2000)
    optimum, first = best_by_enumeration(problem), worker_on(problem, table=0)
    if optimum is None:
        return
    search, nodes = first.search, first.shared.open_nodes
    trees = [tree.Tree(first), tree.Tree(Worker(first.shared, first.state.grid, 1, 1))]
    trees[0].grow(1)
    taken = nodes.take()
    while len(nodes) and not search.stopped():
        for each in trees:
            each.grow(1)
    if taken:
        assert (search.bound or 0) <= min(optimum, taken.level)
        nodes.add(taken.level, taken.bound, taken.parent, taken.child)
        nodes.close(taken)
    while len(nodes) and not search.stopped():
        trees[1].grow(1)
    assert search.optimal
    assert search.best.objective == optimum


@TABLES
@pytest.mark.parametrize("seed", range(15))
def test_reduced_costs_rule_out_no_roster_under_the_cutoff(seed, table):
    problem, worker = next(workers(100 * seed + seed % 3, table))
    (grids, costs), master = feasible_grids(problem), master_of(worker)
    duals, cutoff = solved(master).duals, costs.min() + seed % 4
    master.rule_out(duals, cutoff)
    used = np.eye(problem.value_count, dtype=bool)[grids[costs <= cutoff]].any(axis=0)
    assert master.part.allowed[used].all()


def test_reduced_costs_do_rule_values_out():
    ruled_out = 0
    for problem, worker in itertools.islice(workers(0, 7e4), 10):
        master = master_of(worker)
        master.rule_out(solved(master).duals, best_by_enumeration(problem))
        ruled_out += (master.part.allowed != problem.allowed).any()
    assert ruled_out >= 5


@TABLES
@pytest.mark.parametrize("seed", range(15))
def test_a_bound_holds_for_every_roster_within_the_ranges(seed, table):
    problem, worker = next(workers(100 * seed + 2, table))
    (grids, costs), master = feasible_grids(problem), master_of(worker)
    rng = np.random.default_rng(seed)
    for chosen in rng.integers(len(grids), size=4):
        load(worker.model, worker.state, grids[chosen])
        totals = np.concatenate([worker.state.totals, worker.state.sum_totals.ravel()]).tolist()
        links = rng.permutation(master.master.active)[:4].tolist() + worker.restrictor.ward_links
        ranges = {link: (totals[link] - int(rng.integers(2)), totals[link]) for link in links}
        allowed = rng.random(problem.shape) < 0.7
        allowed |= np.eye(problem.value_count, dtype=bool)[grids[chosen]]
        master.restrict(ranges, allowed & problem.allowed)
        solution = solved(master)
        assert solution.bound <= min(costs[chosen], solution.value + 1e-3)


@pytest.mark.parametrize("seed", range(10))
def test_the_simplex_method_closes_the_gap_to_the_bound(seed):
    _, worker = next(workers(100 * seed + 2, 1e6))
    solution = solved(master_of(worker))
    assert solution.bound == pytest.approx(solution.value, rel=1e-4, abs=0.01)
