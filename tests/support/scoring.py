"""Rosters written as a line a nurse, and the code blocks of the manual."""

import re
from itertools import chain, cycle, islice
from pathlib import Path

from nrpdsl.model.roster import Duty, Roster

ROOT = Path(__file__).parents[2]
_SHORT = {".": (), "A": ("AL",)}


def _duties(text):
    for token in re.findall(r"\[.*?\]|\S", text):
        codes, _, role = token.strip("[]").partition("/")
        yield Duty(_SHORT.get(codes, tuple(codes.split("+"))), role or None)


def roster_of(ward, others="", **rows):
    """A letter a day: `.` is off, `A` is AL, `[D+C/role]` is longer. What follows `|` repeats."""
    names = tuple(nurse.name for nurse in ward.nurses)
    assert set(rows) <= set(names)

    def row(text):
        start, _, repeated = text.partition("|")
        duties = chain(_duties(start), cycle(_duties(repeated or ".")))
        return tuple(islice(duties, ward.period.days))

    return Roster(names, tuple(row(rows.get(name, others)) for name in names))


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def blocks(text, language="nrp"):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
