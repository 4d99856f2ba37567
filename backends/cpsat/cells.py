"""One Boolean for each value that a cell may still take."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nrpdsl.problem import Grid, ValueSet, members

from .model import FALSE, TRUE, Literals, Model

_UNMADE = np.int32(2**31 - 1)
# The tables of value sets that are kept have this many cells in all.
_KEPT_CELLS = 10_000_000


class Cells:
    """Every cell of `allowed` must have a value left. A cell with only one is a constant."""

    def __init__(self, model: Model, allowed: NDArray[np.bool_], hint: Grid | None) -> None:
        self.model = model
        self.value_count = allowed.shape[2]
        self.open = np.count_nonzero(allowed, axis=2) > 1
        choices = allowed[self.open]
        # The hint, moved inside the mask.
        self.base: Grid = allowed.argmax(axis=2).astype(np.uint8)
        if hint is not None:
            kept = np.take_along_axis(allowed, hint[:, :, None], axis=2)[:, :, 0]
            self.base[kept] = hint[kept]

        # Places are flat indexes into the mask. The variable of `places[i]` is `first + i`.
        self.first = len(model.hint)
        cell_starts = np.arange(self.open.size).reshape(self.open.shape) * self.value_count
        self.fixed_places = (cell_starts + self.base)[~self.open]
        open_cell, value = np.nonzero(choices)
        self.places = cell_starts[self.open][open_cell] + value
        self.literals = np.full(allowed.shape, FALSE, np.int32)
        self.literals.flat[self.fixed_places] = TRUE
        self.literals.flat[self.places] = self.first + np.arange(len(self.places))
        self._choices = self.literals[self.open]
        self._tables: dict[ValueSet, Literals] = {}
        self._unions: dict[tuple[int, ...], int] = {}
        for hinted, *flags in model.rows(np.column_stack((self.base[self.open], choices))):
            model.exactly_one([model.variable(v == hinted) for v, on in enumerate(flags) if on])

    def charge(self, cell_cost: NDArray[np.int64]) -> None:
        self.model.offset += int(cell_cost.take(self.fixed_places).sum())
        costs = cell_cost.take(self.places)
        costly = np.flatnonzero(costs)
        for variable, cost in self.model.rows(
            np.column_stack((self.first + costly, costs[costly]))
        ):
            self.model.charge(variable, cost)

    def holds(self, values: ValueSet, nurses: ArrayLike, days: ArrayLike) -> Literals:
        """By nurse and day, a literal that is true exactly when the cell has one of the values."""
        nurses, days = np.asarray(nurses, np.intp), np.asarray(days, np.intp)
        table = self._holding(values)
        found = table.take(nurses, axis=0).take(days, axis=1)
        row, column = np.nonzero(found == _UNMADE)
        if len(row):
            cells = nurses[row], days[column]
            choices = self.literals[cells][:, members(values, self.value_count)]
            table[cells] = found[row, column] = list(map(self._union, self.model.rows(choices)))
        return found

    def may_hold(self, values: ValueSet, nurses: ArrayLike, days: ArrayLike) -> NDArray[np.bool_]:
        """By nurse and day, whether one of the values is left."""
        rows = self._holding(values).take(np.asarray(nurses, np.intp), axis=0)
        return np.not_equal(rows.take(np.asarray(days, np.intp), axis=1), FALSE)

    def _holding(self, values: ValueSet) -> Literals:
        """`holds` for every cell, but for the unions, which are made when they are asked for."""
        if values in self._tables:
            return self._tables[values]
        if len(self._tables) * self.open.size > _KEPT_CELLS:
            self._tables.clear()
        wanted = members(values, self.value_count)
        table = np.where(wanted, np.int32(TRUE), np.int32(FALSE))[self.base]
        ins, outs = self._choices[:, wanted], self._choices[:, ~wanted]
        inside, outside = (ins != FALSE).sum(axis=1), (outs != FALSE).sum(axis=1)
        found = np.where(outside == 1, ~outs.max(axis=1, initial=FALSE), _UNMADE)
        found = np.where(inside <= 1, ins.max(axis=1, initial=FALSE), found)
        table[self.open] = np.where(outside, found, TRUE)
        self._tables[values] = table
        return table

    def grid(self, solution: NDArray[np.int64]) -> Grid:
        chosen = self.places[solution[self.first : self.first + len(self.places)] == 1]
        grid = self.base.copy()
        grid.flat[chosen // self.value_count] = chosen % self.value_count
        return grid

    def _union(self, choices: list[int]) -> int:
        key = tuple(literal for literal in choices if literal != FALSE)
        if key not in self._unions:
            self._unions[key] = self.model.variable(any(map(self.model.hinted, key)))
            self.model.exactly_one([*key, ~self._unions[key]])
        return self._unions[key]
