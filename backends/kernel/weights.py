"""The sizes of a problem's costs, from which temperatures and step sizes follow."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from nrpdsl.problem import Penalty, Problem

# While searching, a priority is worth this many of the dearest breaches below it.
_PRIORITY_GAP = 20


class Weights(NamedTuple):
    """What one changed cell can cost under the mildest and the sternest soft rule."""

    small: float
    large: float
    # Every objective is the offset plus a multiple of this.
    grain: int


def _cell_costs(problem: Problem) -> Iterator[int]:
    yield from (cell.cost for cell in problem.cells if cell.cost)
    yield from (pattern.cost for pattern in problem.patterns if pattern.cost)
    yield from (run.penalty.cost(1) for run in problem.runs if run.penalty)
    most = [max([1, *(max(term.weights) for term in each.cells)]) for each in problem.tallies]
    for total in problem.sums:
        if total.penalty:
            cell = max([1, *(abs(factor) * most[tally] for tally, factor in total.range.parts)])
            yield total.penalty.cost(-(-cell // total.step))


def _penalties(problem: Problem) -> set[Penalty]:
    found = {run.penalty for run in problem.runs} | {total.penalty for total in problem.sums}
    return {penalty for penalty in found if penalty}


def weights_of(problem: Problem) -> Weights:
    costs = set(_cell_costs(problem)) - {0} or {1}
    steps = [p.scale * (p.weight if p.unit == 1 else 1) for p in _penalties(problem)]
    return Weights(float(min(costs)), float(max(costs)), math.gcd(*costs, *steps))


def tempered(problem: Problem) -> Problem:
    """The problem with its priorities only a few times apart, so that one temperature suits all.

    No roster costs more in it, so its lower bounds hold for the real one.
    """
    if len(problem.scales) == 1:
        return problem

    def level(cost: int) -> int:
        return next((scale for scale in problem.scales if scale <= cost), problem.scales[-1])

    costs = set(_cell_costs(problem))
    milder: dict[int, int] = {}
    dearest = 0
    for scale in reversed(problem.scales):
        milder[scale] = min(scale, max(1, _PRIORITY_GAP * dearest))
        at_level = [cost // scale * milder[scale] for cost in costs if level(cost) == scale]
        dearest = max([dearest, *at_level])

    def cost_of(cost: int | None) -> int | None:
        return cost // level(cost) * milder[level(cost)] if cost else cost

    def penalty_of(penalty: Penalty | None) -> Penalty | None:
        return penalty and penalty._replace(scale=milder[penalty.scale])

    return replace(
        problem,
        cells=tuple(each._replace(cost=cost_of(each.cost)) for each in problem.cells),
        patterns=tuple(each._replace(cost=cost_of(each.cost)) for each in problem.patterns),
        runs=tuple(each._replace(penalty=penalty_of(each.penalty)) for each in problem.runs),
        sums=tuple(each._replace(penalty=penalty_of(each.penalty)) for each in problem.sums),
        scales=(1,),
    )
