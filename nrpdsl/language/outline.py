"""Finds, without parsing the rest, the statements that decide whether a ward is too large."""

import re
from collections.abc import Iterator

from nrpdsl import limits

_SIZING = r"[ \t]*+(?:period|shifts?|leave|double|role|nurses?|include|staff|days?|pattern)[ \t]"
_NOTHING_MORE = r"[^\S\n]*+(?:#.*+)?\n"
# Perhaps the length of a window, a run or a step.
_MANY_DAYS = re.compile(r" (?<!day )[0-9]{3,}+ (?!min|hour)")
# A line this short can neither be nested too deep nor hold too long a list.
_SHORT = rf"[^\n#]{{1,{2 * limits.NESTING}}}+(?<![,;|\s])\n"
_HARMLESS = rf"(?!{_SIZING}|.*{_MANY_DAYS.pattern}){_SHORT}|{_NOTHING_MORE}"
# Takes every line on which a statement might go on. To take too many does no harm.
_PIECE = rf"[^\n,;|]++|[,;|](?:{_NOTHING_MORE})*+"
_STATEMENT = rf"(?:{_PIECE}){{0,{2 * limits.STATEMENT_WORDS}}}+"
_NEXT = re.compile(rf"(?:{_HARMLESS})*+(?=({_SIZING})?)({_STATEMENT})(\n)?", re.IGNORECASE)
# More than a ward within the limits needs.
_MOST_DECLARATIONS = 10_000
# Text that is parsed in about half a second.
QUICK_CHARACTERS = 100_000


def outline(text: str) -> str:
    """The declarations of sizes and the largest statements, with every other line left empty."""
    pieces, position = [], 0
    for start, end in sorted(_spans(text)):
        pieces += ["\n" * text.count("\n", position, start), text[start:end]]
        position = end
    return "".join(pieces)


def _spans(text: str) -> Iterator[tuple[int, int]]:
    large, declarations = [], 0
    for match in _NEXT.finditer(text):
        if match[1]:
            yield match.span(2)
            declarations += 1
        elif _may_pass_a_limit(match[2]):
            large.append(match.span(2))
        # Without a line end, this is the last statement or one that is far too long.
        if declarations == _MOST_DECLARATIONS or not match[3]:
            break
    room = QUICK_CHARACTERS
    for start, end in sorted(large, key=lambda span: span[0] - span[1]):
        if room > 0:
            yield start, end
            room -= end - start


def _may_pass_a_limit(statement: str) -> bool:
    if len(statement) > 2 * limits.DAYS or _MANY_DAYS.search(statement):
        return True
    # A pair of brackets holds at most a choice and a role, besides `not` and `except`.
    depth = 2 * statement.count("(") + statement.count("not") + statement.count("except")
    return depth + 2 > limits.NESTING
