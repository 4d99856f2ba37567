"""Finds the tiers in a problem's weights, and weighs them anew.

A tier is a set of soft rules whose weights are far above all lower ones, whether by a priority or
just by their numbers. One step size or temperature cannot suit two tiers as they stand.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from nrpdsl.compile.pieces import Piece, hard_pieces, is_hard, made_hard, pieces_of, with_pieces
from nrpdsl.problem import Cell, Grid, Pattern, Problem

from ..kernel.weights import cell_charges, grain_of
from .quick_cost import QuickCost

# Weights this many times the next lower one begin a new tier.
_TIER_GAP = 25


class Tier(NamedTuple):
    pieces: list[Piece]
    # What one changed cell can cost under its mildest and its sternest rule.
    small: int
    large: int
    # Its cost is always a multiple of this.
    grain: int
    cost_in: Callable[[Grid], int]


def least_charge(piece: Piece) -> int:
    """What missing a soft piece costs at least."""
    if isinstance(piece, Cell | Pattern):
        return piece.cost or 0
    return piece.penalty.cost(1) if piece.penalty else 0


def hardened(problem: Problem, objective: int) -> Problem:
    """Makes hard each soft rule that no roster as good as the objective can afford to miss."""

    def firm(piece: Piece) -> Piece:
        return piece if least_charge(piece) <= objective - problem.offset else made_hard(piece)

    pieces = pieces_of(problem)
    firmer = list(map(firm, pieces))
    return problem if firmer == pieces else with_pieces(problem, firmer)


def tiers_of(problem: Problem) -> list[Tier]:
    """From the highest down. A problem without costs has none."""
    charged = [each for each in cell_charges(problem) if each[1]]
    charges = sorted({charge for _, charge in charged})
    floors = [high for low, high in pairwise([0, *charges]) if high >= _TIER_GAP * low]
    tiers = []
    for floor, ceiling in pairwise([*floors, math.inf]):
        own = [(piece, charge) for piece, charge in charged if floor <= charge < ceiling]
        pieces, large = [piece for piece, _ in own], max(charge for _, charge in own)
        tiers.append(Tier(pieces, int(floor), large, grain_of(pieces), QuickCost(problem, pieces)))
    return tiers[::-1]


def common_unit(tiers: Sequence[Tier], factors: Sequence[Fraction]) -> Fraction:
    """The largest amount of which the tiers' costs, times their factors, are always multiples."""
    grains = [tier.grain * factor for tier, factor in zip(tiers, factors, strict=True)]
    numerators, denominators = (
        [getattr(g, end) for g in grains] for end in ("numerator", "denominator")
    )
    return Fraction(math.gcd(*numerators) or 1, math.lcm(*denominators))


def reweighed(problem: Problem, tiers: Sequence[Tier], factors: Sequence[Fraction]) -> Problem:
    """The hard rules and those tiers, each times its factor, in their common unit and no offset."""
    unit, pieces = common_unit(tiers, factors), hard_pieces(problem)
    soft = [piece for piece in pieces_of(problem) if not is_hard(piece)]
    is_whole = sum(len(tier.pieces) for tier in tiers) == len(soft)
    if is_whole and not problem.offset and all(factor == unit for factor in factors):
        return problem
    for tier, factor in zip(tiers, factors, strict=True):
        pieces += [_scaled(piece, factor / unit) for piece in tier.pieces]
    return replace(with_pieces(problem, pieces), offset=0, scales=(1,))


def _scaled(piece: Piece, factor: Fraction) -> Piece:
    if isinstance(piece, Cell | Pattern):
        return piece._replace(cost=int((piece.cost or 0) * factor))
    assert piece.penalty is not None
    weight, _, unit, scale = piece.penalty
    if unit == 1:
        return piece._replace(
            penalty=piece.penalty._replace(weight=int(weight * scale * factor), scale=1)
        )
    return piece._replace(penalty=piece.penalty._replace(scale=int(scale * factor)))
