"""The grammar's keywords, and the names that must be quoted because of them."""

import re
from functools import cache
from importlib.resources import files
from typing import Literal, NamedTuple

from lark import Lark

from nrpdsl.language.tokens import WORD

Space = Literal["shift", "person", "days", "other"]

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
GRAMMAR = files("nrpdsl.grammar").joinpath("ward.lark").read_text(encoding="utf-8")

_UNCOMMENTED = re.sub(r"//.*", "", GRAMMAR)
KEYWORDS = frozenset(
    word for phrase in re.findall(r'"([a-z ]+)"i', _UNCOMMENTED) for word in phrase.split()
)
_WEEKDAY_WORDS = frozenset(re.findall(r'"(\w+)"i', _UNCOMMENTED.partition("\nWEEKDAY:")[2]))

# Where a name of this space may stand, these words always mean the keyword.
RESERVED: dict[Space, frozenset[str]] = {
    "shift": frozenset({"work", "off", "free", "any", "not", "except"})
    | {word + s for word in ("hour", "minute", "weekend", "shift") for s in ("", "s")},
    "person": frozenset({"everyone"}),
    "days": _WEEKDAY_WORDS | {"weekday", "weekdays", "weekend", "weekends"},
    "other": frozenset(),
}
# Keywords that no neighbouring word can make ambiguous, so that they are printed bare as names.
_HARMLESS = _WEEKDAY_WORDS | {"a", "day", "days", "h", "min", "high", "normal", "low", "nurse"}


class Spelling(NamedTuple):
    words: tuple[str, ...]
    terminal: str


def quote(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


@cache
def written(name: str, space: Space = "other") -> str:
    """The name as it stands in a file: bare where that is safe."""
    word = name.lower()
    is_keyword = word in RESERVED[space] or (word in KEYWORDS and word not in _HARMLESS)
    return name if WORD.fullmatch(name) and not is_keyword else quote(name)


def spellings(parser: Lark) -> dict[str, list[Spelling]]:
    """The keywords, phrases and signs that start with each word, longest first."""
    table: dict[str, list[Spelling]] = {}
    for terminal in parser.terminals:
        phrases = re.findall(r"\(\?i:([^)]*)\)", terminal.pattern.to_regexp())
        for phrase in phrases or [terminal.pattern.value]:
            words = tuple(phrase.replace("\\", "").split())
            table.setdefault(words[0], []).append(Spelling(words, terminal.name))
    for options in table.values():
        options.sort(key=lambda spelling: -len(spelling.words))
    return table
