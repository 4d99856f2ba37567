"""Scales each priority above all that the lower ones can cost."""

from typing import TypeVar

from nrpdsl import limits
from nrpdsl.compile.builder import Builder
from nrpdsl.compile.compiled import Compiled, Source
from nrpdsl.compile.scope import Lookup
from nrpdsl.model.rules import PRIORITIES, Priority, Sentence
from nrpdsl.problem import Cell, Pattern, Problem, Run, Sum

Charged = TypeVar("Charged", Cell, Pattern)
Penalised = TypeVar("Penalised", Run, Sum)


def priority_scales(built: Builder) -> tuple[dict[Priority, int], list[int], int]:
    """Each priority's scale, those in use from the lowest up, and the most that all can cost."""
    levels = [_priority(source) for source in built.sources]
    scales: dict[Priority, int] = {}
    in_use, below = [], 0
    for level in reversed(PRIORITIES):
        scales[level] = scale = below + 1
        worst = {rule: cost for rule, cost in built.worst.items() if levels[rule] == level}
        if total := sum(worst.values()):
            in_use.append(scale)
            below += scale * total
        if below > limits.COST:
            raise built.sources[max(worst, key=worst.__getitem__)].error(
                f"the ward's costs could pass the limit of {limits.COST:,}, most of all through "
                "this rule; use smaller weights, fewer priorities or no `squared`"
            )
    return scales, in_use, below


def scaled(lookup: Lookup, built: Builder) -> Compiled:
    scales, in_use, worst = priority_scales(built)
    by_rule = [scales[_priority(source)] for source in built.sources]
    problem = Problem(
        nurse_count=len(lookup.ward.nurses),
        day_count=lookup.day_count,
        value_count=len(lookup.duties),
        cells=tuple(_scale_cost(cell, by_rule[cell.rule]) for cell in built.cells),
        patterns=tuple(_scale_cost(pattern, by_rule[pattern.rule]) for pattern in built.patterns),
        runs=tuple(_scale_penalty(run, by_rule[run.rule]) for run in built.runs),
        tallies=tuple(built.tallies),
        sums=tuple(_scale_penalty(total, by_rule[total.rule]) for total in built.sums),
        offset=sum(by_rule[rule] * cost for rule, cost in built.constant.items()),
        scales=tuple(reversed(in_use)) or (1,),
        first_weekday=lookup.ward.period.first_weekday,
    )
    nurses = tuple(nurse.name for nurse in lookup.ward.nurses)
    return Compiled(problem, tuple(built.sources), lookup.duties, nurses, scales, worst + 1)


def _priority(source: Source) -> Priority:
    rule = source.statement
    return rule.cost.priority if isinstance(rule, Sentence) and rule.cost else "normal"


def _scale_cost(primitive: Charged, scale: int) -> Charged:
    if scale == 1 or primitive.cost is None:
        return primitive
    return primitive._replace(cost=primitive.cost * scale)


def _scale_penalty(primitive: Penalised, scale: int) -> Penalised:
    if scale == 1 or primitive.penalty is None:
        return primitive
    return primitive._replace(penalty=primitive.penalty._replace(scale=scale))
