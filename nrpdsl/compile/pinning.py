"""Puts numbers in place of the ward's totals that exact cover settles.

`balance N` compares each nurse with the ward's total. With `cover N exactly 1` that total is known,
and the rule becomes a bound on her own nights, which is far easier for a solver.
"""

from collections import defaultdict
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from nrpdsl.problem import Problem, Range, Tally


def pinned(problem: Problem) -> Problem:
    """The same rosters are feasible in it, at the same costs."""
    compared = any(len(each.parts) > 1 for total in problem.sums for each in total.ranges)
    exact = _exact_totals_by_day(problem) if compared else {}
    if not exact:
        return problem

    @cache
    def settled(index: int) -> int | None:
        return _settled_total(problem, problem.tallies[index], exact)

    def simplified(bounds: Range) -> Range:
        if len(bounds.parts) == 1:
            return bounds
        rest = tuple(part for part in bounds.parts if settled(part[0]) is None)
        known = sum(factor * (settled(index) or 0) for index, factor in bounds.parts)
        least, most = (None if end is None else end - known for end in (bounds.least, bounds.most))
        return Range(rest, least, most) if rest else bounds

    sums = tuple(
        total._replace(range=simplified(total.range), when=total.when and simplified(total.when))
        for total in problem.sums
    )
    return replace(problem, sums=sums)


def _exact_totals_by_day(problem: Problem) -> dict[int, list[tuple[Tally, int]]]:
    """The one-day tallies across nurses that a hard rule holds to one number."""
    found = defaultdict(list)
    for total in problem.sums:
        parts, least, most = total.range
        if total.penalty or total.when or len(parts) != 1 or least is None or least != most:
            continue
        tally, factor = problem.tallies[parts[0][0]], parts[0][1]
        days = {day for term in tally.cells for day in term.days}
        if factor and not least % factor and len(days) == 1 and _spans_nurses(tally):
            found[days.pop()].append((tally, least // factor))
    return found


def _spans_nurses(tally: Tally) -> bool:
    return len(tally.nurses) > 1 and not tally.matches


def _settled_total(
    problem: Problem, tally: Tally, exact: dict[int, list[tuple[Tally, int]]]
) -> int | None:
    """Takes multiples of the exact tallies out of this one. It is settled if nothing is left."""
    if not _spans_nurses(tally):
        return None
    total = 0
    for day in {day for term in tally.cells for day in term.days}:
        left = _weights_on(problem, tally, day)
        for other, amount in exact.get(day, ()):
            weights = _weights_on(problem, other, day)
            if weights.any():
                times = int((left[weights > 0] // weights[weights > 0]).min())
                left -= times * weights
                total += times * amount
        if left.any():
            return None
    return total


def _weights_on(problem: Problem, tally: Tally, day: int) -> NDArray[np.int64]:
    """By nurse and value, what the cells that are allowed add to the tally."""
    weights = np.zeros((problem.nurse_count, problem.value_count), np.int64)
    for term in tally.cells:
        weights[list(tally.nurses)] += term.days.count(day) * np.array(term.weights)
    weights[~problem.allowed[:, day]] = 0
    return weights
