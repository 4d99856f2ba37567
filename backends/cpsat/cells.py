"""One Boolean for each value that a cell may still take."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nrpdsl.problem import Grid, ValueSet, members

from .model import FALSE, TRUE, Literals, Model


class Cells:
    """Every cell of `allowed` must have a value left. A cell with only one is a constant."""

    def __init__(self, model: Model, allowed: NDArray[np.bool_], hint: Grid | None) -> None:
        self.model = model
        self.value_count = allowed.shape[2]
        self._bits = _pack(allowed)
        self.open = np.bitwise_count(self._bits).sum(axis=2) > 1
        self._choices = allowed[self.open]
        # The hint, moved inside the mask.
        self.base: Grid = allowed.argmax(axis=2).astype(np.uint8)
        if hint is not None:
            kept = np.take_along_axis(allowed, hint[:, :, None], axis=2)[:, :, 0]
            self.base[kept] = hint[kept]

        # Places are flat indexes into the mask. The variable of `places[i]` is `first + i`.
        self.first = len(model.hint)
        cell_starts = np.arange(self.open.size).reshape(self.open.shape) * self.value_count
        self.fixed_places = (cell_starts + self.base)[~self.open]
        open_cell, value = np.nonzero(self._choices)
        self.places = cell_starts[self.open][open_cell] + value
        self.literals = np.full(allowed.shape, FALSE, np.int32)
        self.literals.flat[self.fixed_places] = TRUE
        self.literals.flat[self.places] = self.first + np.arange(len(self.places))
        self._unions: dict[tuple[int, ...], int] = {}
        for hinted, *flags in model.rows(np.column_stack((self.base[self.open], self._choices))):
            model.exactly_one([model.variable(v == hinted) for v, on in enumerate(flags) if on])

    def charge(self, cell_cost: NDArray[np.int64]) -> None:
        self.model.offset += int(cell_cost.take(self.fixed_places).sum())
        costs = cell_cost.take(self.places)
        costly = np.flatnonzero(costs)
        for variable, cost in self.model.rows(
            np.column_stack((self.first + costly, costs[costly]))
        ):
            self.model.charge(variable, cost)

    def may_hold(self, values: ValueSet, nurses: ArrayLike, days: ArrayLike) -> NDArray[np.bool_]:
        """By nurse and day, whether one of the values is left."""
        return self._meets(self._bits_at(nurses, days), values)

    def holds(self, values: ValueSet, nurses: ArrayLike, days: ArrayLike) -> Literals:
        """By nurse and day, a literal that is true exactly when the cell has one of the values."""
        nurses, days = np.asarray(nurses, np.intp), np.asarray(days, np.intp)
        bits = self._bits_at(nurses, days)
        inside = self._meets(bits, values)
        result = np.where(inside, np.int32(TRUE), np.int32(FALSE))
        row, column = np.nonzero(inside & self._meets(bits, ~values))
        if len(row):
            wanted = members(values, self.value_count)
            table = self.literals[nurses[row], days[column]]
            ins, outs = table[:, wanted], table[:, ~wanted]
            found = np.where((ins > 0).sum(axis=1) == 1, ins.max(axis=1), ~outs.max(axis=1))
            several = ((ins > 0).sum(axis=1) > 1) & ((outs > 0).sum(axis=1) > 1)
            found[several] = [self._union(choices) for choices in self.model.rows(ins[several])]
            result[row, column] = found
        return result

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

    def _bits_at(self, nurses: ArrayLike, days: ArrayLike) -> NDArray[np.uint64]:
        rows = self._bits.take(np.asarray(nurses, np.intp), axis=0)
        return rows.take(np.asarray(days, np.intp), axis=1)

    @staticmethod
    def _meets(bits: NDArray[np.uint64], values: ValueSet) -> NDArray[np.bool_]:
        met = np.zeros(bits.shape[:2], np.bool_)
        for word in range(bits.shape[2]):
            met |= bits[:, :, word] & np.uint64(values >> 64 * word & 2**64 - 1) != 0
        return met


def _pack(allowed: NDArray[np.bool_]) -> NDArray[np.uint64]:
    """Each cell's values as the bits of a few words."""
    nurses, days, values = allowed.shape
    words = -(-values // 64)
    padded = np.zeros((nurses, days, 64 * words), np.bool_)
    padded[:, :, :values] = allowed
    return np.packbits(padded, bitorder="little").view("<u8").reshape(nurses, days, words)
