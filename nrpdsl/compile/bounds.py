"""A bound as written, in the whole units of tallies."""

from fractions import Fraction
from functools import lru_cache
from math import ceil, floor

from nrpdsl.compile.linear import Limit, Parts, times
from nrpdsl.model.rules import Bound

Ends = tuple[int | None, int | None]


@lru_cache(maxsize=1024)
def whole(bound: Bound, factor: Fraction | int) -> Ends:
    """The bound times the factor: the lower limit rounded down, and the upper up."""
    return (
        None if bound.least is None else floor(Fraction(bound.least) * factor),
        None if bound.most is None else ceil(Fraction(bound.most) * factor),
    )


def compared(
    bound: Bound, unit: int, every: int | None, own: Parts, other: Parts, other_unit: int = 1
) -> list[Limit]:
    """`more than` the other total, or with `every`, `for every` so many of it."""
    if every is None:
        return [_against(own, other, Fraction(1), *whole(bound, unit))]
    per = Fraction(unit, other_unit * every)
    if bound.least is not None and bound.least == bound.most:
        return [_against(own, other, Fraction(bound.least) * per, 0, 0)]
    sides = ((bound.least, 0, None), (bound.most, None, 0))
    return [
        _against(own, other, Fraction(ratio) * per, least, most)
        for ratio, least, most in sides
        if ratio is not None
    ]


def _against(
    own: Parts, other: Parts, ratio: Fraction, least: int | None, most: int | None
) -> Limit:
    """Bounds `own - ratio * other`."""
    step = ratio.denominator
    return Limit(
        times(own, step) + times(other, -ratio.numerator),
        None if least is None else least * step,
        None if most is None else most * step,
        step,
    )


def against_number(bound: Bound, every: int | None, own: Parts, number: int) -> Limit:
    """As `compared`, for a headcount against a figure that is known."""
    if every is None:
        return Limit(own, *whole(bound, 1)).less(-number)
    share = Fraction(number, every)
    return Limit(
        own,
        None if bound.least is None else ceil(Fraction(bound.least) * share),
        None if bound.most is None else floor(Fraction(bound.most) * share),
    )
