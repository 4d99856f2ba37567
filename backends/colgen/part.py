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
from .links import Links

# An own tally's role. Role 0 is the dynamic programme's inner dimension and 1 to 3 its outer ones.
# From LEFT_OUT upward it has a multiplier, and role - LEFT_OUT is its place in the beam's totals.
DIMENSIONS = LEFT_OUT = 4
IDLE, LINKED = -1, -2
MOST_OUTER = 256
_MOST_INNER = 4000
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

    # By own tally: its role, what the days outside add, and the cheapest total.
    role: Array
    outside: Array
    ideal: Array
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


class Tallying(NamedTuple):
    """Scratch for adding up one row: `amount` by link, which is 0 except on the `touched`."""

    amount: Array
    touched: Array


def new_tallying(links: Links) -> Tallying:
    return Tallying(np.zeros(len(links.curve), np.int64), np.zeros(len(links.curve) + 1, np.int32))


@inline
def weighed(model: Model, links: Links, tally: int, total: int) -> float:
    entry = model.table_start[tally] + min(total, model.largest_total[tally])
    return float(model.table[entry, 0] + links.breach_cost * model.table[entry, 1])


@inline
def _touch(tallying: Tallying, count: int, tally: int, amount: int) -> int:
    tallying.touched[count] = tally
    count += tallying.amount[tally] == 0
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
def may_hold(model: Model, state: State, part: Part, nurse: int, day: int, value: int) -> bool:
    if day >= part.free_stop:
        return bool(value == state.grid[nurse, day])
    return cell_cost(model, nurse, day, value) != BARRED


@kernel
def _look_outside(model: Model, state: State, part: Part, tallying: Tallying) -> None:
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


class _Counter(NamedTuple):
    tally: int
    breadth: int
    # As the inner dimension: the counts from `least` to `most` break no hard rule.
    least: int
    most: int
    # As an outer one: every count above `top` costs `beyond` more than the one before.
    top: int
    beyond: float


class Planner:
    """Decides which of a nurse's totals the dynamic programme counts exactly."""

    def __init__(self, model: Model, links: Links) -> None:
        self.model, self.links = model, links
        self.tallying = new_tallying(links)
        matches = model.matches
        self.longest_match = int((matches["last"] - matches["first"]).max(initial=0)) + 1
        self.unwatched = set(matches["tally"][matches["mark"] == 0].tolist())
        self._shapes: dict[tuple[int, int, int], tuple[int, int, int, float] | None] = {}
        self.ideal = np.zeros(model.first_own[-1], np.int64)
        cheapest: dict[int, int] = {}
        for tally, start in enumerate(model.table_start[: len(self.ideal)].tolist()):
            if start >= 0:
                if start not in cheapest:
                    table = model.table[start : start + model.largest_total[tally] + 1]
                    cheapest[start] = int(np.argmin(table @ (1, links.breach_cost)))
                self.ideal[tally] = cheapest[start]

    def plan(self, state: State, nurses: Array, days: range, budget: float, relaxed: bool) -> Part:
        """`budget` is the most table entries for one nurse. With `relaxed`, the totals that do not
        fit are linked, so that only the mixture keeps them; otherwise each row does."""
        model, members = self.model, len(nurses)
        own = len(self.ideal)
        stop = min(model.day_count, days.stop + self.longest_match - 1)
        part = Part(
            first=days.start,
            stop=stop,
            free_stop=days.stop,
            nurses=nurses.astype(np.int64),
            end_cost=np.zeros((members, model.layer_width[:, stop].max())),
            role=np.full(own, IDLE, np.int32),
            outside=state.totals[:own].copy(),
            ideal=self.ideal,
            tally=np.full((members, DIMENSIONS), -1, np.int32),
            top=np.zeros((members, DIMENSIONS), np.int64),
            beyond=np.zeros((members, DIMENSIONS)),
            least=np.zeros(members, np.int64),
            left_out=np.zeros((members, np.diff(model.first_own).max()), np.int32),
            left_out_count=np.zeros(members, np.int64),
            table_size=0,
        )
        _look_outside(model, state, part, self.tallying)
        nodes = model.layer_width[:, part.first : stop + 1].sum(axis=1)[model.automaton[nurses]]
        sizes = [
            self._plan_member(part, member, budget / count, relaxed) * count
            for member, count in enumerate(nodes.tolist())
        ]
        return part._replace(table_size=max(sizes))

    def _plan_member(self, part: Part, member: int, room: float, relaxed: bool) -> int:
        """Broad totals come first, because no change of shift can dodge them."""
        counters = self._counters(part, int(part.nurses[member]))
        countable = [each for each in counters if each.tally not in self.unwatched]
        inner, outer = 1, 1
        for each in sorted(countable, key=lambda each: (-each.breadth, -each.most)):
            if each.most < min(room, _MOST_INNER):
                self._count(part, member, 0, each.tally, each.most)
                part.least[member], inner = each.least, each.most + 1
                countable.remove(each)
                break
        dimension = 1
        for each in sorted(countable, key=lambda each: (-each.breadth, each.top)):
            size = outer * (each.top + 1)
            if dimension < DIMENSIONS and size <= min(MOST_OUTER, room / inner):
                self._count(part, member, dimension, each.tally, each.top)
                part.beyond[member, dimension] = each.beyond
                outer, dimension = size, dimension + 1
        rest = [each.tally for each in counters if part.role[each.tally] == IDLE]
        part.role[rest] = LINKED if relaxed else LEFT_OUT + np.arange(len(rest))
        if not relaxed:
            part.left_out[member, : len(rest)], part.left_out_count[member] = rest, len(rest)
        return (inner + 7) * outer

    @staticmethod
    def _count(part: Part, member: int, dimension: int, tally: int, top: int) -> None:
        part.role[tally] = dimension
        part.tally[member, dimension], part.top[member, dimension] = tally, top

    def _counters(self, part: Part, nurse: int) -> list[_Counter]:
        """The nurse's totals whose cost the part can change."""
        model, links = self.model, self.links
        own = slice(*model.first_own[nurse : nurse + 2])
        reaches = links.reach[own, part.stop] - links.reach[own, part.first]
        reaches = np.minimum(reaches, model.largest_total[own] - part.outside[own])
        columns = (model.table_start[own], part.outside[own], reaches, links.breadth[own])
        counters = []
        for tally, (start, outside, reach, breadth) in enumerate(
            zip(*(column.tolist() for column in columns), strict=True), own.start
        ):
            key = (start, outside, reach)
            if key not in self._shapes:
                table = model.table[start + outside : start + outside + reach + 1]
                self._shapes[key] = _shape(table) if start >= 0 else None
            if shape := self._shapes[key]:
                counters.append(_Counter(tally, breadth or model.value_count, *shape))
        return counters


def _shape(table: Array) -> tuple[int, int, int, float] | None:
    """The last four fields of a `_Counter`, from the costs and breaches of the counts in reach."""
    if (table == table[0]).all():
        return None
    least, most = np.flatnonzero(table[:, 1] == table[:, 1].min())[[0, -1]].tolist()
    if most < len(table) - 1:
        return least, most, most, INFINITE
    rises = np.diff(table[least:, 0])
    slope = rises[-1] if len(rises) else 0
    return (
        least,
        most,
        least + int(np.flatnonzero(rises != slope).max(initial=-1)) + 1,
        float(slope),
    )
