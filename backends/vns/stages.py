"""The first stage lowers the cover penalty, and the second the whole cost."""

import math

import numpy as np

from nrpdsl.solving.search import Search

from ..kernel.model import Model
from ..kernel.running import offer_best
from ..kernel.state import State, load
from ..kernel.trial import ALWAYS
from .cover import fill, short_shifts
from .parameters import VnsParameters
from .swaps import Structure, try_swaps

_SWAPS_A_CALL = 200_000
_CELLS_A_CALL = 1_000_000
_SATURDAY = 5


def structures(
    day_count: int, first_weekday: int, vertical: bool, parameters: VnsParameters
) -> list[Structure]:
    """Blocks of one day, two days and so on, and then weekends."""
    found = [
        Structure(vertical, length, np.arange(day_count - length + 1))
        for length in range(1, min(day_count, parameters.longest_block) + 1)
    ]
    saturdays = np.arange((_SATURDAY - first_weekday) % 7, day_count - 1, 7)
    if parameters.weekend_swaps and len(saturdays):
        found.append(Structure(vertical, 2, saturdays))
    return found


class Stages:
    def __init__(
        self,
        model: Model,
        state: State,
        search: Search,
        parameters: VnsParameters,
        first_weekday: int,
    ) -> None:
        self.model, self.state, self.search, self.parameters = model, state, search, parameters
        self.vertical = structures(model.day_count, first_weekday, True, parameters)
        self.horizontal = structures(model.day_count, first_weekday, False, parameters)
        self.gain = 0 if parameters.ties else -1

    def run(self) -> None:
        search, cycles = self.search, 0

        def in_first_stage() -> bool:
            due = search.fraction_spent(cycles) < self.parameters.first_stage
            return due and not search.stopped(cycles)

        while in_first_stage() and self.fill_cover():
            pass
        while in_first_stage():
            self.cover_cycle()
            cycles += 1
        load(self.model, self.state, self.state.best.copy())
        while not search.stopped(cycles):
            self.cost_cycle()
            cycles += 1
        search.count("iterations", cycles)

    def cover_cycle(self) -> None:
        for structure in self.vertical:
            self._swap(structure, ALWAYS, cover_only=False)
            self.fill_cover()
        for structure in self.horizontal:
            self._swap(structure, self.gain, cover_only=True)
        self.fill_cover()

    def cost_cycle(self) -> None:
        for structure in self.vertical + self.horizontal:
            self._swap(structure, self.gain, cover_only=False)
        self.fill_cover()

    def fill_cover(self) -> int:
        """HWCF.1 and then HWCF.2. Gives the number of shifts filled."""
        batch = max(1, _CELLS_A_CALL // self.state.grid.size)
        filled = 0
        for from_surplus in (False, True):
            shifts = short_shifts(self.model, self.state)
            if from_surplus and self.parameters.drop_surplus:
                days_off = np.arange(self.model.day_count) * self.model.value_count
                shifts = np.concatenate((shifts, days_off))
            for first in range(0, len(shifts), batch):
                if self.search.stopped():
                    break
                filled += fill(self.model, self.state, shifts[first : first + batch], from_surplus)
        offer_best(self.search, self.state)
        return filled

    def _swap(self, structure: Structure, most: int, cover_only: bool) -> None:
        p = self.parameters
        rate = p.vertical_swaps if structure.vertical else p.horizontal_swaps
        left = math.ceil(rate * self.model.nurse_count * len(structure.starts) / structure.length)
        while left > 0 and not self.search.stopped():
            count = min(left, _SWAPS_A_CALL // structure.length)
            try_swaps(self.model, self.state, structure, count, most, cover_only)
            left -= count
