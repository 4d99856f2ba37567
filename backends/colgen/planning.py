"""Decides how each of a nurse's totals is handled in a part."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..kernel.jit import Array
from ..kernel.model import Model
from ..kernel.state import State
from .links import Links
from .part import (
    DIMENSIONS,
    IDLE,
    INFINITE,
    LEFT_OUT,
    LINKED,
    MOST_OUTER,
    Part,
    look_outside,
    new_tallying,
)
from .vector import LANES

_MOST_INNER = 4000
# A multiplier steers a total of a few shifts well while it is small. Such a total gets this share
# of the budget, and more as its multiplier grows.
_NARROW_SHARE = 0.1


class _Counter(NamedTuple):
    tally: int
    # The share of the budget that it may fill.
    claim: float
    # As the inner dimension: the counts from `least` to `most` break no hard rule.
    least: int
    most: int
    # As an outer one: every count above `top` costs `beyond` more than the one before.
    top: int
    beyond: float


class Planner:
    """Decides which of a nurse's totals the dynamic programme counts exactly."""

    def __init__(self, model: Model, links: Links, multipliers: Array, small: float) -> None:
        self.model, self.links, self.multipliers, self.small = model, links, multipliers, small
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
        model = self.model
        stop = min(model.day_count, days.stop + self.longest_match - 1)
        part = self._blank(nurses, days.start, days.stop, stop)
        part.outside[:] = state.totals[: len(self.ideal)]
        look_outside(model, state, part, self.tallying)
        nodes = model.layer_width[:, part.first : stop + 1].sum(axis=1)[model.automaton[nurses]]
        sizes = [
            self._plan_member(part, member, budget / count, relaxed) * count
            for member, count in enumerate(nodes.tolist())
        ]
        return part._replace(table_size=max(sizes))

    def tiles(self, state: State, nurses: Array, edges: Sequence[int]) -> list[Part]:
        """Parts between consecutive edges that can change at once, with every total linked.

        Each must end in the automaton state in which the next begins.
        """
        role = np.where(self.model.table_start[: len(self.ideal)] >= 0, LINKED, IDLE).astype(
            np.int32
        )
        parts = []
        for first, stop in pairwise(edges):
            last_free = stop if stop == self.model.day_count else stop - self.longest_match + 1
            part = self._blank(nurses, first, last_free, stop)
            part.end_cost[:] = INFINITE
            part.end_cost[np.arange(len(nurses)), state.before[nurses, stop]] = 0
            nodes = self.model.layer_width[:, first : stop + 1].sum(axis=1).max()
            parts.append(part._replace(role=role, table_size=int(LANES * nodes)))
        return parts

    def _blank(self, nurses: Array, first: int, free_stop: int, stop: int) -> Part:
        model, members, own = self.model, len(nurses), len(self.ideal)
        return Part(
            first=first,
            stop=stop,
            free_stop=free_stop,
            nurses=nurses.astype(np.int64),
            end_cost=np.zeros((members, model.layer_width[:, stop].max())),
            role=np.full(own, IDLE, np.int32),
            outside=np.zeros(own, np.int64),
            ideal=self.ideal,
            tally=np.full((members, DIMENSIONS), -1, np.int32),
            top=np.zeros((members, DIMENSIONS), np.int64),
            beyond=np.zeros((members, DIMENSIONS)),
            least=np.zeros(members, np.int64),
            left_out=np.zeros((members, np.diff(model.first_own).max()), np.int32),
            left_out_count=np.zeros(members, np.int64),
            table_size=0,
        )

    def _plan_member(self, part: Part, member: int, room: float, relaxed: bool) -> int:
        """Broad totals come first, because no change of shift can dodge them."""
        counters = self._counters(part, int(part.nurses[member]))
        countable = [each for each in counters if each.tally not in self.unwatched]
        inner, outer = 1, 1
        for each in sorted(countable, key=lambda each: (-each.claim, -each.most)):
            if each.most < min(each.claim * room, _MOST_INNER):
                self._count(part, member, 0, each.tally, each.most)
                part.least[member], inner = each.least, each.most + 1
                countable.remove(each)
                break
        dimension = 1
        for each in sorted(countable, key=lambda each: (-each.claim, each.top)):
            size = outer * (each.top + 1)
            if dimension < DIMENSIONS and size <= min(MOST_OUTER, each.claim * room / inner):
                self._count(part, member, dimension, each.tally, each.top)
                part.beyond[member, dimension] = each.beyond
                outer, dimension = size, dimension + 1
        rest = [each.tally for each in counters if part.role[each.tally] == IDLE]
        part.role[rest] = LINKED if relaxed else LEFT_OUT + np.arange(len(rest))
        if not relaxed:
            part.left_out[member, : len(rest)], part.left_out_count[member] = rest, len(rest)
        return (inner + LANES - 1) * outer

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
                # Breadth is 0 where only matches add to it.
                broad = not 0 < breadth < model.choice_count[nurse] - 1
                felt = abs(self.multipliers[tally]) * links.cell_weight[tally] / self.small
                claim = 1.0 if broad else min(0.9, _NARROW_SHARE * (1 + 0.5 * felt))
                counters.append(_Counter(tally, claim, *shape))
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
