"""Repairs of random wards, against enumeration."""

import random

import numpy as np
import pytest

import nrpdsl
from nrpdsl.compile import compile_ward
from nrpdsl.problem_cost import objectives
from support.enumeration import every_grid
from support.random_wards import random_ward, tiny_ward


@pytest.mark.parametrize("seed", range(40))
def test_changes_are_the_fewest_and_then_the_cheapest(seed):
    ward, rng = tiny_ward(seed), random.Random(seed)
    compiled = compile_ward(ward)
    grids = every_grid(compiled.problem)
    costs, breaches = objectives(compiled.problem, grids)
    grids, costs = grids[breaches == 0], costs[breaches == 0]
    if not len(grids):
        return
    first = rng.randrange(ward.period.days)
    published = rng.choice(grids).copy()
    not_leave = len(compiled.duties) - len(ward.leaves)
    for cell in np.ndindex(published[:, first:].shape):
        published[:, first:][cell] = rng.randrange(not_leave)
    # Where the manager entered a reserved shift it may stay, which enumeration does not know.
    published[:, first:] *= np.take_along_axis(
        compiled.problem.allowed, published[:, :, None], axis=2
    )[:, first:, 0]
    same_past = (grids[:, :, :first] == published[:, :first]).all(axis=(1, 2))
    changes = (grids != published).sum(axis=(1, 2))[same_past].tolist()
    options = list(zip(changes, costs[same_past].tolist(), strict=True))

    roster = compiled.roster(published)
    result = nrpdsl.replan(ward, roster, first + 1, workers=1)
    assert (result.status, result.fewest, result.score.feasible) == ("optimal", True, True)
    assert (len(result.changes), compiled.objective(result.score)) == min(options)

    traded = nrpdsl.replan(ward, roster, first + 1, workers=1, change_cost=3)
    high, normal = compiled.scales["high"], compiled.scales["normal"]

    def rank(count, cost):
        return cost // high, cost % high + 3 * normal * count

    found = rank(len(traded.changes), compiled.objective(traded.score))
    assert found == min(rank(*option) for option in options)


@pytest.mark.parametrize("seed", [*range(30), 46])
def test_any_past_stays_as_it_was_worked(seed):
    ward, rng = random_ward(seed, nurses=2, days=8, hard_share=0.3), random.Random(seed)
    compiled = compile_ward(ward)
    shape = compiled.problem.shape
    published = compiled.roster(np.random.default_rng(seed).integers(shape[2], size=shape[:2]))
    first = rng.randrange(8)
    result = nrpdsl.replan(ward, published, first + 1, workers=1)
    if result.roster is None:
        assert result.status == "infeasible"
        assert result.explanation.conflict
        return
    assert [row[:first] for row in result.roster.rows] == [row[:first] for row in published.rows]
    assert all(v.days[0] <= first for v in result.score.violations if v.hard)
