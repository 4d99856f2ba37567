"""Splits the soft pieces into tiers: by priority, and at wide gaps between the weights."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from nrpdsl.compile.pieces import Piece, hard_pieces, is_hard, pieces_of, with_pieces
from nrpdsl.problem import Cell, Pattern, Problem

# A weight that is this many times the next smaller one begins a tier.
_WIDE_GAP = 1000


class Tier(NamedTuple):
    pieces: tuple[Piece, ...]
    # Whatever these pieces cost is a multiple of this.
    step: int


class Held(NamedTuple):
    """Soft pieces that cost exactly `cost` in every optimal roster, and never less in any."""

    problem: Problem
    step: int
    cost: int


def tiers_of(problem: Problem) -> list[Tier]:
    """The dearest first. There is always one."""
    soft = [piece for piece in pieces_of(problem) if not is_hard(piece) and weight_of(piece)]
    groups: list[list[Piece]] = []
    above = 0
    for piece in sorted(soft, key=weight_of, reverse=True):
        weight = weight_of(piece)
        new_priority = any(weight < scale <= above for scale in problem.scales)
        if not groups or new_priority or above >= _WIDE_GAP * weight:
            groups.append([])
        groups[-1].append(piece)
        above = weight
    return [Tier(tuple(own), math.gcd(*map(_step, own))) for own in groups] or [Tier((), 1)]


def joined(tiers: Iterable[Tier]) -> Tier:
    pieces, steps = zip(*tiers, strict=True)
    return Tier(sum(pieces, ()), math.gcd(*steps))


def with_costs(problem: Problem, pieces: Iterable[Piece]) -> Problem:
    """The problem's hard pieces, with these as the only soft ones."""
    return with_pieces(problem, [*hard_pieces(problem), *pieces])


def holding(problem: Problem, tier: Tier, cost: int) -> Held:
    return Held(replace(with_pieces(problem, tier.pieces), offset=0), tier.step, cost)


def weight_of(piece: Piece) -> int:
    if isinstance(piece, Cell | Pattern):
        return piece.cost or 0
    return piece.penalty.scale * piece.penalty.weight if piece.penalty else 0


def _step(piece: Piece) -> int:
    if isinstance(piece, Cell | Pattern) or piece.penalty is None:
        return weight_of(piece)
    weight, shape, unit, scale = piece.penalty
    # Where part of a unit costs part of a weight, the cost is rounded to a whole number.
    return scale if weight % unit ** (1 + (shape == "squared")) else piece.penalty.cost(1)
