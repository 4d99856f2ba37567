"""Lines up the costs and comments of neighbouring lines."""

import unicodedata
from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

INDENT = "  "
CONTINUATION = "    "
# A longer line does not push its neighbours' columns to the right.
_WIDEST_ALIGNED = 64


class Line(NamedTuple):
    text: str = ""
    cost: str = ""
    comment: str = ""


def lay_out(lines: Iterable[Line]) -> str:
    """The text of a file, with one empty line for each run of them."""
    paragraphs = []
    for is_filled, group in groupby(lines, any):
        if is_filled:
            texts, costs, comments = zip(*group, strict=True)
            paragraphs.append("\n".join(_beside(_beside(texts, costs), comments)) + "\n")
    return "\n".join(paragraphs)


def _beside(left: tuple[str, ...], right: tuple[str, ...]) -> tuple[str, ...]:
    widths = [_width(text) if more else 0 for text, more in zip(left, right, strict=True)]
    column = max((width for width in widths if width <= _WIDEST_ALIGNED), default=0)
    return tuple(
        f"{text}{' ' * (column - width)}  {more}" if more else text
        for text, more, width in zip(left, right, widths, strict=True)
    )


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(
        2 if unicodedata.east_asian_width(letter) in "WF" else not unicodedata.combining(letter)
        for letter in text
    )
