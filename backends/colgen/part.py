"""The piece of a roster that is being solved again, and how each nurse's totals are handled."""

from typing import NamedTuple

import numpy as np

from ..kernel.jit import Array, inline, kernel
from ..kernel.model import (
    BARRED,
    OWN,
    SHARED,
    Model,
    arc_index,
    cell_cost,
    feed_rows,
    is_match,
    matches_over,
)
from ..kernel.state import State
from .linking import Links

# An own tally's role. Role 0 is the dynamic programme's inner dimension and 1 to 3 its outer ones.
# From LEFT_OUT upward the labels count it, and role - LEFT_OUT is its place in their totals.
DIMENSIONS = LEFT_OUT = 4
IDLE, LINKED = -1, -2
# The most combinations of outer counts.
MOST_OUTER = 1024
INFINITE = 1e30


class Part(NamedTuple):
    """Days `first` to `stop` of `nurses`, who are called members and numbered in that order."""

    first: int
    stop: int
    # Days from here to `stop` stay as they are. They let matches that begin earlier end inside.
    free_stop: int
    nurses: Array
    # By member and automaton state at `stop`: what the rest of her row then costs more.
    end_cost: Array
    # By member, day of the part and value: whether branching has left it.
    allowed: Array

    # By own tally: its role, what the days outside add, and whether it counts matches that the
    # automaton does not report.
    role: Array
    outside: Array
    unwatched: Array
    # By member and dimension: the tally or -1, the highest count that is told apart, and for outer
    # ones the cost of each unit beyond that.
    tally: Array
    top: Array
    beyond: Array
    # By member: the fewest units that the inner dimension must reach, and her tallies left out.
    least: Array
    left_out: Array
    left_out_count: Array
    table_size: int

    def linked(self, in_force: Array) -> Array:
        """By link, whether the master has it: if it is in force, and pricing does not count it."""
        return np.concatenate([self.role == LINKED, in_force[len(self.role) :]])


class Tallying(NamedTuple):
    """Scratch for adding up one row: `amount` by link, which is 0 except on the `touched`."""

    amount: Array
    touched: Array


def new_tallying(links: Links) -> Tallying:
    return Tallying(np.zeros(len(links.curve), np.int64), np.zeros(len(links.curve) + 1, np.int32))


@inline
def total_cost(model: Model, links: Links, tally: int, total: int) -> float:
    entry = model.table_start[tally] + min(total, model.largest_total[tally])
    return float(model.table[entry, 0] + links.breach_cost * model.table[entry, 1])


@inline
def _touch(tallying: Tallying, count: int, tally: int, amount: int) -> int:
    tallying.touched[count] = tally
    count += int(tallying.amount[tally] == 0)
    tallying.amount[tally] += amount
    return count


@inline
def tally_up(model: Model, part: Part, nurse: int, row: Array, tallying: Tallying) -> int:
    """Adds up what the part's days of a row feed, and gives the number of tallies touched."""
    count = 0
    for day in range(part.first, part.stop):
        for kind in (OWN, SHARED):
            first = model.first_own[nurse] if kind == OWN else 0
            for feed in feed_rows(model, kind, nurse, day, row[day]):
                count = _touch(tallying, count, first + model.feeds[feed, 0], model.feeds[feed, 1])
        for position in matches_over(model, nurse, day):
            match = model.cell_matches[position]
            if model.matches[match]["last"] == day and is_match(model, match, row, -1):
                count = _touch(tallying, count, model.matches[match]["tally"], 1)
    return count


@inline
def may_hold(model: Model, state: State, part: Part, member: int, day: int, value: int) -> bool:
    nurse = part.nurses[member]
    if day >= part.free_stop:
        return bool(value == state.grid[nurse, day])
    left = part.allowed[member, day - part.first, value]
    return bool(left and cell_cost(model, nurse, day, value) != BARRED)


@kernel
def look_outside(model: Model, state: State, part: Part, tallying: Tallying) -> None:
    for member, nurse in enumerate(part.nurses):
        row = state.grid[nurse]
        for entry in range(tally_up(model, part, nurse, row, tallying)):
            tally = tallying.touched[entry]
            if tally < len(part.outside):
                part.outside[tally] -= tallying.amount[tally]
            tallying.amount[tally] = 0
        for last_state in range(model.layer_width[model.automaton[nurse], part.stop]):
            here, day, cost = last_state, part.stop, 0.0
            while here >= 0 and here != state.before[nurse, day]:
                arc = arc_index(model, nurse, day, here, row[day])
                old_arc = arc_index(model, nurse, day, state.before[nurse, day], row[day])
                cost += model.arc_cost[arc] - model.arc_cost[old_arc]
                here = model.arc_target[arc]
                day += 1
            part.end_cost[member, last_state] = cost if here >= 0 else INFINITE
