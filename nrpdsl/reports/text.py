"""Small pieces of wording that reports share."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from nrpdsl.model.ward import Period

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
# Control characters, line separators, overrides of the writing direction, and lone surrogates.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_MOST_STRETCHES = 3


def printable(text: str) -> str:
    """Text that cannot steer a terminal."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text.replace("\t", " "))


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def days_text(period: "Period", days: Sequence[int]) -> str:
    """Ascending day indexes, with consecutive ones as a range."""

    def name(index: int) -> str:
        return str(period.day(index)) if period.start else f"day {period.day(index)}"

    if len(days) == 1:
        return f"{WEEKDAYS[period.weekday(days[0])]} {name(days[0])}"
    stretches = []
    for _, pairs in groupby(enumerate(days), lambda pair: pair[1] - pair[0]):
        first, *rest = (day for _, day in pairs)
        stretches.append(f"{name(first)}..{name(rest[-1])}" if rest else name(first))
    if len(stretches) > _MOST_STRETCHES:
        return f"{len(days)} days in {name(days[0])}..{name(days[-1])}"
    return ", ".join(stretches)
