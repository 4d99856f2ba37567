"""The compiler and the scorer are written apart, and must say the same of any roster."""

import random
from collections import Counter

import pytest

from nrpdsl.compile import compile_ward
from nrpdsl.problem_cost import breaches, evaluate
from nrpdsl.score.scorer import score
from support.random_wards import random_grid, random_ward, tiny_ward


def compare(ward, rng, rosters=3):
    compiled = compile_ward(ward)
    constants = set()
    for _ in range(rosters):
        grid = random_grid(compiled.problem.allowed, rng)
        scored = score(ward, compiled.roster(grid))
        objective, hard_breaches = evaluate(compiled.problem, grid)
        assert objective == compiled.objective(scored)
        assert (hard_breaches == 0) == scored.feasible

        broken, left_over = set(), Counter()
        for violation in scored.violations:
            if not violation.hard:
                left_over[violation.line] += violation.cost * compiled.scales[violation.priority]
        for rule, cost in breaches(compiled.problem, grid):
            line = compiled.sources[rule].statement.origin.line
            if cost is None:
                broken.add(line)
            else:
                left_over[line] -= cost
        assert broken == {violation.line for violation in scored.violations if violation.hard}
        # What a rule costs beyond its primitives is its part of the offset, whatever the roster.
        assert min(left_over.values(), default=0) >= 0
        constants.add(frozenset((+left_over).items()))
    assert len(constants) == 1


@pytest.mark.parametrize("seed", range(120))
def test_random_ward(seed):
    compare(random_ward(seed), random.Random(seed))


@pytest.mark.parametrize("seed", range(30))
def test_tiny_ward(seed):
    compare(tiny_ward(seed), random.Random(seed))


@pytest.mark.parametrize("seed", range(10))
def test_long_ward_of_hard_rules(seed):
    compare(random_ward(seed, days=40, hard_share=0.7), random.Random(seed))
