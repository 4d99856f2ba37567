"""Tallies as linear expressions, with the constant cells added up in NumPy."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable

import numpy as np

from nrpdsl.compile.sum_arrays import Integers
from nrpdsl.problem import MatchTerm, Problem

from .cells import Cells
from .model import FALSE, TRUE, Linear
from .patterns import step_literals

# A tally that this many sums share is one variable.
_SHARED_USES = 4
# The sums that depend on it alone become one table, if it has at most this many other values.
_MOST_TABLED = 16


class TallyIndex:
    """For each nurse, day and value, the tallies that it adds to. Made once for a problem."""

    def __init__(self, problem: Problem, poll: Callable[[], None]) -> None:
        self.count = len(problem.tallies)
        # A tally that several different sums hold beside others, as `balance` does the ward's.
        sums = {r.parts for each in problem.sums for r in each.ranges if len(r.parts) > 1}
        uses = Counter(tally for parts in sums for tally, _ in parts)
        self.shared = {tally for tally, count in uses.items() if count >= _SHARED_USES}
        allowed = problem.allowed.ravel()
        places, owners, weights = ([np.zeros(0, np.int64)] for _ in range(3))
        matches: dict[MatchTerm, list[tuple[int, int]]] = defaultdict(list)
        for number, tally in enumerate(problem.tallies):
            poll()
            rows = np.array(tally.nurses, np.int64)[:, None] * problem.day_count
            for term in tally.cells:
                weight = np.array(term.weights, np.int64)
                cells = (rows + np.array(term.days, np.int64)).reshape(-1, 1)
                place = (cells * problem.value_count + weight.nonzero()[0]).ravel()
                place = place[allowed[place]]
                places.append(place)
                owners.append(np.full(len(place), number, np.int32))
                weights.append(weight[place % problem.value_count])
            for match in tally.matches:
                matches[match] += [(number, nurse) for nurse in tally.nurses]
        # For each match term, a row of tallies and a row of their nurses.
        self.matches = {
            match: np.array(pairs, np.int64).reshape(-1, 2).T for match, pairs in matches.items()
        }
        place = np.concatenate(places)
        order = np.argsort(place, kind="stable")
        poll()
        self._owners = np.concatenate(owners, dtype=np.int32)[order]
        self._weights = np.concatenate(weights)[order]
        self._starts = np.append(0, np.bincount(place, minlength=allowed.size).cumsum())

    def entries(self, places: Integers) -> tuple[Integers, Integers, Integers]:
        """Each addition that these places make: the position in `places`, tally and weight."""
        counts = self._starts[places + 1] - self._starts[places]
        position = np.repeat(np.arange(len(places)), counts)
        entry = np.arange(len(position)) + (self._starts[places + 1] - counts.cumsum())[position]
        return position, self._owners[entry].astype(np.int64), self._weights[entry]


class Totals:
    """Every tally under one mask: its constant, its bounds and its variables.

    With `drift`, each shared tally must stay within that many duties of the hint's.
    """

    def __init__(self, index: TallyIndex, cells: Cells, drift: int | None = None) -> None:
        self._count, self._shared, self._model = index.count, index.shared, cells.model
        self._changes: dict[int, tuple[int, int, range]] = {}
        _, owner, weight = index.entries(cells.fixed_places)
        self.low = self._by_tally(owner, weight)

        position, owner, weight = index.entries(cells.places)
        cells.model.poll()
        # Terms of one tally may overlap, so first add up the weights of each variable.
        order = np.argsort(owner, kind="stable")
        position, owner, weight = _fold(np.add, position[order], owner[order], weight[order])
        _, *peaks = _fold(np.maximum, cells.places[position] // cells.value_count, owner, weight)
        spread = self._by_tally(*peaks)
        literals, owners, weights = [cells.first + position], [owner], [weight]

        for match, (tallies, nurses) in index.matches.items():
            found = cells.model.all_of(step_literals(cells, match.steps, nurses, match.starts))
            np.add.at(self.low, tallies, (found == TRUE).sum(axis=1))
            row, column = np.nonzero((found != TRUE) & (found != FALSE))
            np.add.at(spread, tallies[row], 1)
            literals.append(found[row, column].astype(np.int64))
            owners.append(tallies[row])
            weights.append(np.ones(len(row), np.int64))
        self.high = self.low + spread

        owner = np.concatenate(owners)
        order = np.argsort(owner, kind="stable")
        cells.model.poll()
        owner, literal = owner[order], np.concatenate(literals)[order]
        weight, negated = np.concatenate(weights)[order], literal < 0
        self._variables = np.where(negated, ~literal, literal)
        self._factors = np.where(negated, -weight, weight)
        self._constant = self.low + self._by_tally(owner[negated], weight[negated])
        hinted = self._factors * np.array(cells.model.hint)[self._variables]
        self.hinted = self._constant + self._by_tally(owner, hinted)
        self._starts = np.searchsorted(owner, np.arange(index.count + 1))
        # The shared tallies that the mask can change, and that take few enough values for a table.
        self.drifting: list[int] = []
        for tally in sorted(self._shared):
            if drift is not None and self.low[tally] < self.high[tally]:
                self._keep_near_hint(tally, drift)

    def linear(self, parts: tuple[tuple[int, int], ...]) -> Linear:
        variables: list[int] = []
        factors: list[int] = []
        constant = low = high = hinted = 0
        for tally, factor in parts:
            terms = slice(self._starts[tally], self._starts[tally + 1])
            if self.low[tally] == self.high[tally]:
                constant += factor * int(self.low[tally])
            elif len(parts) > 1 and tally in self._shared:
                variable, unit, _ = self.change_of(tally)
                variables.append(variable)
                factors.append(factor * unit)
                constant += factor * int(self.hinted[tally])
            else:
                variables += self._variables[terms].tolist()
                factors += (factor * self._factors[terms]).tolist()
                constant += factor * int(self._constant[tally])
            hinted += factor * int(self.hinted[tally])
            ends = factor * int(self.low[tally]), factor * int(self.high[tally])
            low, high = low + min(ends), high + max(ends)
        return Linear(variables, factors, constant, low, high, hinted)

    def _keep_near_hint(self, tally: int, drift: int) -> None:
        total = self.linear(((tally, 1),))
        room = drift * max(map(abs, total.factors), default=0)
        low, high = max(total.low, total.hinted - room), min(total.high, total.hinted + room)
        if (low, high) != (total.low, total.high):
            rest = total.constant
            self._model.linear(total.variables, total.factors, low - rest, high - rest)
            self.low[tally], self.high[tally] = low, high
        if 0 < high - low <= _MOST_TABLED * math.gcd(*total.factors):
            self.drifting.append(tally)

    def change_of(self, tally: int) -> tuple[int, int, range]:
        """A variable for how far the tally is from the hint's, its unit and its values."""
        if tally not in self._changes:
            total = self.linear(((tally, 1),))
            unit = math.gcd(*total.factors) or 1
            low, high = -((total.hinted - total.low) // unit), (total.high - total.hinted) // unit
            variable = self._model.variable(0, high, low)
            rest = total.hinted - total.constant
            self._model.linear([*total.variables, variable], [*total.factors, -unit], rest, rest)
            self._changes[tally] = variable, unit, range(low, high + 1)
        return self._changes[tally]

    def _by_tally(self, owner: Integers, amount: Integers) -> Integers:
        total = np.zeros(self._count, np.int64)
        np.add.at(total, owner, amount)
        return total


def _fold(
    join: np.ufunc, key: Integers, owner: Integers, weight: Integers
) -> tuple[Integers, Integers, Integers]:
    """Joins the weights of neighbours that have the same key and owner."""
    heads = np.flatnonzero(np.diff(key, prepend=-1) | np.diff(owner, prepend=-1))
    return key[heads], owner[heads], join.reduceat(weight, heads)
