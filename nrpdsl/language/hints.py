"""Advice for things that people often write, and that the language says in another way."""

import re

from nrpdsl.language.tokens import Token

QUOTE_IT = 'put a name in quotes ("…") if it has spaces or signs, or starts with a digit'
_CLOCK_TIMES = "write times like 07:00-19:30"
_MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
# A terminal that was expected, what stands there instead, and the advice.
_HINTS = (
    ("EXACTLY", r"(no more than|max|maximum|up to)\b", "write at most"),
    ("EXACTLY", r"(no (less|fewer) than|min|minimum)\b", "write at least"),
    ("EXACTLY", r"\d", "put at most, at least or exactly before the number"),
    ("PER", r"(a|each|every) (day|week|weekend|month)\b", r"write per \2"),
    ("MONTH", r"fortnight", "write per 2 weeks"),
    ("ON", r"from\b", "write days like `on Mon to Wed`"),
    ("COMMA", r"and\b", "put a comma in its place"),
    ("VBAR", r"(and|or)\b|,", "join shifts with |, as in E | L"),
    ("DATE", rf"\d+(st|nd|rd|th)? ({_MONTH})", "a date needs its year, as in 2027-02-15"),
    ("CLOCK", r"\d+( ?[:.] ?\d+)? ?[ap]m\b", _CLOCK_TIMES),
    ("_HOURS", r": \d+[ap]m\b", _CLOCK_TIMES),
    ("LBRACE", r"\w+ \{", QUOTE_IT),
)


def hint(ahead: list[Token], expected: set[str]) -> str:
    """For the tokens from the one at fault on. Empty if no habit is recognised."""
    text = " ".join(token.text.lower() for token in ahead[:3])
    for terminal, habit, advice in _HINTS:
        if terminal in expected and (match := re.match(habit, text)):
            return match.expand(advice)
    return ""
