"""Tiny random problems that use every field of every primitive, also as no ward would."""

import itertools
import random

import numpy as np

from nrpdsl.problem import (
    Cell,
    CellTerm,
    MatchTerm,
    Pattern,
    Penalty,
    Problem,
    Range,
    Run,
    Sum,
    Tally,
)


def random_problem(seed, nurses=2, days=6, values=4):
    rng = random.Random(seed)

    def some(count):
        return tuple(sorted(rng.sample(range(count), rng.randint(1, count))))

    def value_set():
        return rng.randrange(1, 2**values - 1)

    def steps():
        chosen = tuple(value_set() for _ in range(rng.choice((1, 2, 2, 3))))
        return some(days - len(chosen) + 1), chosen

    def cost():
        return None if rng.random() < 0.3 else rng.randint(0, 9)

    def penalty():
        if rng.random() < 0.2:
            return None
        shape = rng.choice(("linear", "linear", "squared", "once"))
        return Penalty(rng.randint(1, 9), shape, rng.choice((1, 1, 3)), rng.choice((1, 1, 1000)))

    def run():
        width = rng.choice((1, 1, 2))
        slots = tuple(range(day, day + rng.randint(1, width)) for day in range(0, days - 1, width))
        least, most = rng.randint(0, 4), rng.choice((None, 0, 1, 2, 3))
        bounds = (least if most is None else min(least, most)), most
        ends = rng.choice((0, 0, 1, 5)), rng.random() < 0.5, rng.random() < 0.5
        return Run(0, some(nurses), slots, value_set(), *bounds, penalty(), *ends)

    def tally():
        cells = tuple(
            CellTerm(some(days), tuple(rng.choice((0, 0, 1, 1, 2, 20)) for _ in range(values)))
            for _ in range(rng.randint(0, 2))
        )
        matches = tuple(MatchTerm(*steps()) for _ in range(rng.randint(0, 2)))
        return Tally(some(nurses), cells, matches)

    def bounds():
        parts = tuple((index, rng.choice((1, 1, 1, -1, 2))) for index in some(2))
        return Range(parts, *(rng.choice((None, rng.randint(-2, 12))) for _ in range(2)))

    def sum_():
        when = bounds() if rng.random() < 0.3 else None
        return Sum(0, bounds(), penalty(), rng.choice((1, 1, 1, 3)), when)

    def several(make, most):
        return tuple(make() for _ in range(rng.randint(0, most)))

    return Problem(
        nurses,
        days,
        values,
        several(lambda: Cell(0, some(nurses), some(days), 1 << rng.randrange(values), cost()), 3),
        several(lambda: Pattern(0, some(nurses), *steps(), cost()), 3),
        several(run, 2),
        (tally(), tally()),
        several(sum_, 4),
        offset=rng.randint(0, 5),
    )


def random_mask(problem, seed, most_grids=100):
    """A mask within `problem.allowed` that is small enough to enumerate."""
    rng = np.random.default_rng(seed)
    mask = problem.allowed.copy()
    while mask.sum(axis=2).prod(dtype=float) > most_grids:
        nurse, day = rng.permutation(np.argwhere(mask.sum(axis=2) > 1))[0]
        left = rng.permutation(np.flatnonzero(mask[nurse, day]))
        mask[nurse, day, left[rng.integers(1, len(left)) :]] = False
    return mask


def grids_within(mask):
    choices = [np.flatnonzero(cell) for cell in mask.reshape(-1, mask.shape[2])]
    for values in itertools.product(*choices):
        yield np.array(values, np.uint8).reshape(mask.shape[:2])
