"""Reads rows out of the pricing table, minding the totals that the table leaves out."""

from typing import NamedTuple

import numpy as np

from ..kernel.jit import Array, inline, subroutine
from ..kernel.model import OWN, Model, arc_index, feed_rows, is_match, matches_over
from ..kernel.state import State
from .links import Links
from .part import INFINITE, LEFT_OUT, Part, weighed
from .pricing import Pricer, advance, follow, onward

_COUNTS = [(name, np.int32) for name in ("state", "outer", "inner", "parent", "value")]
# `rank` adds the cheapest way on to `cost`. `key` is equal for equal left-out totals.
ENTRY = np.dtype(
    [("rank", np.float64), ("cost", np.float64), ("key", np.int64), *_COUNTS], align=True
)
_SCRAMBLE = 0x2545F4914F6CDD1D


class Beam(NamedTuple):
    # By day of the part, cheapest first.
    entries: Array
    # By the day's parity and entry: the left-out totals.
    totals: Array
    # A whole row, right outside the part.
    row: Array
    longest_match: int


def new_beam(model: Model, width: int, longest_match: int) -> Beam:
    return Beam(
        entries=np.zeros((model.day_count + 1, width), ENTRY),
        totals=np.zeros((2, width, np.diff(model.first_own).max()), np.int64),
        row=np.zeros(model.day_count, np.uint8),
        longest_match=longest_match,
    )


@inline
def trace(part: Part, beam: Beam, step: int, entry: int, days: int) -> None:
    """Writes an entry's last days into the beam's row."""
    for earlier in range(step, max(0, step - days), -1):
        beam.row[part.first + earlier - 1] = beam.entries[earlier, entry]["value"]
        entry = beam.entries[earlier, entry]["parent"]


@inline
def _outlook(model: Model, links: Links, part: Part, tally: int, total: int, day: int) -> float:
    """The least that a left-out total can cost, with the days from `day` still to come."""
    most = total + links.reach[tally, part.stop] - links.reach[tally, day]
    return weighed(model, links, tally, max(total, min(most, part.ideal[tally])))


@inline
def _count(
    model: Model,
    links: Links,
    part: Part,
    nurse: int,
    day: int,
    row: Array,
    totals: Array,
    sign: int,
) -> tuple[float, int]:
    """Adds or removes a day's part of the left-out totals. Gives the change in outlook and key."""
    outlook, key = 0.0, 0
    feeds, matches = feed_rows(model, OWN, nurse, day, row[day]), matches_over(model, nurse, day)
    for index in range(len(feeds) + len(matches)):
        if index < len(feeds):
            tally = model.first_own[nurse] + model.feeds[feeds.start + index, 0]
            amount = model.feeds[feeds.start + index, 1]
            if part.role[tally] < LEFT_OUT:
                continue
        else:
            match = model.cell_matches[matches.start + index - len(feeds)]
            tally, amount = model.matches[match]["tally"], 1
            if tally >= len(part.role) or part.role[tally] < LEFT_OUT:
                continue
            if model.matches[match]["last"] != day or not is_match(model, match, row, -1):
                continue
        place = part.role[tally] - LEFT_OUT
        if sign > 0:
            outlook -= _outlook(model, links, part, tally, totals[place], day + 1)
            outlook += _outlook(model, links, part, tally, totals[place] + amount, day + 1)
            mixed = (place + 1) * _SCRAMBLE
            key += amount * (mixed ^ mixed >> 29)
        totals[place] += sign * amount
    return outlook, key


@inline
def _make_room(entries: Array, count: int, width: int, rank: float, twin: int) -> int:
    """Where a new entry goes. It pushes out `twin` if that is an entry, or else the dearest."""
    place = min(twin, count, width - 1)
    while place and entries[place - 1]["rank"] > rank:
        entries[place] = entries[place - 1]
        place -= 1
    return place


@subroutine
def search_beam(
    model: Model,
    links: Links,
    state: State,
    part: Part,
    member: int,
    pricer: Pricer,
    table: Array,
    beam: Beam,
    width: int,
) -> int:
    """Gives the number of finished entries. A width of 1 gives the table's own cheapest row."""
    nurse, steps = part.nurses[member], part.stop - part.first
    left_out = part.left_out[member, : part.left_out_count[member] if width > 1 else 0]
    for day in range(max(0, part.first - beam.longest_match), part.first):
        beam.row[day] = state.grid[nurse, day]
    start = beam.entries[0, 0]
    start["state"], start["outer"], start["inner"] = state.before[nurse, part.first], 0, 0
    start["cost"], start["key"] = 0.0, 0
    for place, tally in enumerate(left_out):
        beam.totals[0, 0, place] = part.outside[tally]
    count = 1
    for step in range(steps):
        day, later, parents = part.first + step, beam.entries[step + 1], count
        count = 0
        for parent in range(parents):
            entry, totals = beam.entries[step, parent], beam.totals[step & 1, parent]
            outlook = 0.0
            for place, tally in enumerate(left_out):
                outlook += _outlook(model, links, part, tally, totals[place], day + 1)
            if len(left_out) and len(matches_over(model, nurse, day)):
                trace(part, beam, step, parent, beam.longest_match)
            arcs = arc_index(model, nurse, day, entry["state"], 0)
            for value in range(model.value_count):
                target = model.arc_target[arcs + value]
                if target < 0 or pricer.cost[step, value] >= INFINITE:
                    continue
                cost, inner, gains = follow(model, pricer, step, arcs + value, value)
                outer, extra = advance(part, member, pricer, entry["outer"], gains)
                cost += entry["cost"] + extra
                inner += entry["inner"]
                rank = cost + onward(pricer, table, step + 1, target, outer, inner)
                dearest = later[width - 1]["rank"] if count == width else INFINITE / 2
                if rank >= dearest:
                    continue
                key = entry["key"]
                if len(left_out):
                    beam.row[day] = value
                    for sign in (1, -1):
                        change = _count(model, links, part, nurse, day, beam.row, totals, sign)
                        rank += change[0]
                        key += change[1]
                    rank += outlook
                # Entries with one future are merged, but not on the last days: several must finish.
                twin = 0 if step < steps - 3 else count
                while twin < count and not (
                    later[twin]["state"] == target
                    and later[twin]["key"] == key
                    and later[twin]["inner"] == inner
                    and later[twin]["outer"] == outer
                ):
                    twin += 1
                if rank >= (later[twin]["rank"] if twin < count else dearest):
                    continue
                new = later[_make_room(later, count, width, rank, twin)]
                count = min(width, count + (twin == count))
                new["rank"], new["cost"], new["key"] = rank, cost, key
                new["state"], new["outer"], new["inner"] = target, outer, inner
                new["parent"], new["value"] = parent, value
        for index in range(count if len(left_out) else 0):
            totals = beam.totals[1 - (step & 1), index]
            for place in range(len(left_out)):
                totals[place] = beam.totals[step & 1, later[index]["parent"], place]
            trace(part, beam, step + 1, index, beam.longest_match)
            _count(model, links, part, nurse, day, beam.row, totals, 1)
    return count
