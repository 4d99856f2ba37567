"""Finds, without parsing the rest, the lines that decide how large a ward is."""

import re
from itertools import islice

from nrpdsl.model.selectors import WORK
from nrpdsl.model.ward import Ward

_SIZING = re.compile(
    r"\n[ \t]*(?:period|shift|leave|double|role|nurses?|include)[ \t](?:[^\n]*[,;|][ \t]*\n)*+.*",
    re.IGNORECASE,
)
# More than a ward within the limits has.
_MOST_STATEMENTS = 10_000


def outline(text: str) -> str:
    """The text with every other line left empty."""
    text, pieces, position = "\n" + text, [], 0
    for match in islice(_SIZING.finditer(text), _MOST_STATEMENTS):
        pieces += ["\n" * text.count("\n", position, match.start()), match[0]]
        position = match.end()
    return "".join(pieces)[1:]


def fewest_values(ward: Ward) -> int:
    """How many values a day has at least. No name is looked up, as some may be unread."""
    roles = sum(role.shifts == WORK for role in ward.roles)
    return 1 + len(ward.leaves) + (len(ward.shifts) + len(ward.doubles)) * (1 + roles)
