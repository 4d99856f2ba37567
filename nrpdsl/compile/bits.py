"""Sets of days or values, held as the bits of an int."""

from collections.abc import Iterable, Iterator
from functools import lru_cache


def between(start: int, stop: int) -> int:
    """The set of start, start + 1, … below stop, without what is negative."""
    start = max(0, start)
    return (1 << stop) - (1 << start) if start < stop else 0


def bits_of(members: Iterable[int]) -> int:
    return sum(1 << member for member in set(members))


@lru_cache(maxsize=4096)
def indexes(bits: int) -> tuple[int, ...]:
    """The members in order. Primitives on the same days share one tuple."""
    return tuple(member for stretch in stretches(bits) for member in stretch)


def stretches(bits: int) -> Iterator[range]:
    """Each longest stretch of consecutive members."""
    while bits:
        lowest = bits & -bits
        carried = bits + lowest
        yield range(lowest.bit_length() - 1, (carried & -carried).bit_length() - 1)
        bits &= carried
