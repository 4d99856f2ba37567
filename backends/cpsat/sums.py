"""Sums: linear constraints, with slack variables for the soft ones."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from nrpdsl.compile.sum_arrays import UNBOUNDED, limits_of
from nrpdsl.problem import Penalty, Range, Sum

from .model import Linear, Model
from .tallies import Totals

# Up to this amount a square is its secants, which the relaxation sees exactly.
_MOST_SECANTS = 32


class SoftSum(NamedTuple):
    """A soft sum in the model, kept to find what a solution truly pays for it."""

    sum: Sum
    penalty: Penalty
    total: Linear
    condition: Linear | None

    def cost(self, solution: Sequence[int]) -> int:
        when = self.sum.when
        if when and self.condition and when.excess(self.condition.value(solution)):
            return 0
        return self.penalty.cost(_miss(self.sum, self.total.value(solution)))


def add_sums(model: Model, totals: Totals, sums: Sequence[Sum]) -> list[SoftSum]:
    by_parts: dict[tuple[tuple[int, int], ...], list[Sum]] = defaultdict(list)
    for each in sums:
        by_parts[each.range.parts].append(each)
    soft = []
    for parts, group in by_parts.items():
        model.poll()
        total = totals.linear(parts)
        shorts: list[tuple[int, Penalty]] = []
        overs: list[tuple[int, Penalty]] = []
        for each in group:
            penalty = each.penalty
            if penalty and not total.variables and each.when is None:
                model.offset += penalty.cost(_miss(each, total.constant))
                continue
            condition = totals.linear(each.when.parts) if each.when else None
            if each.when and condition:
                least, most = limits_of(each.when)
                if condition.high < least or condition.low > most:
                    continue
            least, most = limits_of(each.range)
            if penalty:
                soft.append(SoftSum(each, penalty, total, condition))
            plain = each.step == 1 and condition is None and least <= most
            if penalty and penalty.shape != "once" and plain:
                shorts += [(least, penalty)] * (least > total.low)
                overs += [(most, penalty)] * (most < total.high)
            else:
                _add_alone(model, each, total, condition)
        _add_paired(model, total, shorts, overs)
    return soft


def _add_paired(
    model: Model, total: Linear, shorts: list[tuple[int, Penalty]], overs: list[tuple[int, Penalty]]
) -> None:
    """A soft minimum and a soft maximum of one total share a row: total + short - over."""
    while shorts or overs:
        least, most, slacks = -UNBOUNDED, UNBOUNDED, []
        if shorts:
            least, penalty = shorts.pop()
            slacks.append((_slack(model, penalty, least - total.hinted, least - total.low), 1))
        if overs and overs[-1][0] >= least:
            most, penalty = overs.pop()
            slacks.append((_slack(model, penalty, total.hinted - most, total.high - most), -1))
        _bound(model, total, least, most, slacks)


def _add_alone(model: Model, each: Sum, total: Linear, condition: Linear | None) -> None:
    least, most = limits_of(each.range)
    when = _applies(model, each.when, condition) if each.when and condition else []
    hinted = _miss(each, total.hinted) if all(map(model.hinted, when)) else 0
    if each.penalty is None:
        _bound(model, total, least, most, when=when)
    elif each.penalty.shape == "once":
        missed = model.variable(hinted > 0)
        model.slack_costs[missed] = each.penalty.cost(1)
        _bound(model, total, least, most, when=[*when, ~missed])
    else:
        worst = max(_miss(each, total.low), _miss(each, total.high))
        amount = _slack(model, each.penalty, hinted, worst)
        if least > total.low:
            _bound(model, total, least, UNBOUNDED, [(amount, each.step)], when)
        if most < total.high:
            _bound(model, total, -UNBOUNDED, most, [(amount, -each.step)], when)


def _applies(model: Model, when: Range, total: Linear) -> list[int]:
    """Literals that can be false only while the total is out of the range."""
    least, most = limits_of(when)
    literals = []
    for low, high in ((-UNBOUNDED, least - 1), (most + 1, UNBOUNDED)):
        if low <= total.high and high >= total.low:
            outside = model.variable(low <= total.hinted <= high)
            _bound(model, total, low, high, when=[outside])
            literals.append(~outside)
    return literals


def _bound(
    model: Model,
    total: Linear,
    least: int,
    most: int,
    slacks: Sequence[tuple[int, int]] = (),
    when: Sequence[int] = (),
) -> None:
    variables = total.variables + [variable for variable, _ in slacks]
    factors = total.factors + [factor for _, factor in slacks]
    model.linear(variables, factors, least - total.constant, most - total.constant, when)


def _slack(model: Model, penalty: Penalty, hinted: int, worst: int) -> int:
    """A variable for the amount missed, charged at least the penalty's cost."""
    hinted = max(0, hinted)
    amount = charged = model.variable(hinted, worst)
    unit = penalty.unit
    if penalty.shape == "squared":
        unit *= unit
        if worst > _MOST_SECANTS:
            charged = model.square(amount, worst)
        else:
            charged = model.variable(hinted**2, worst**2)
            for k in range(worst):
                model.linear([charged, amount], [1, -2 * k - 1], -k * (k + 1), UNBOUNDED)
    if penalty.weight % unit == 0:
        model.slack_costs[charged] = penalty.scale * (penalty.weight // unit)
    else:
        unscaled = penalty._replace(scale=1)
        rounded = model.variable(unscaled.cost(hinted), unscaled.cost(worst))
        model.linear([rounded, charged], [unit, -penalty.weight], 0, UNBOUNDED)
        model.slack_costs[rounded] = penalty.scale
    return amount


def _miss(each: Sum, total: int) -> int:
    return -(-each.range.excess(total) // each.step)
