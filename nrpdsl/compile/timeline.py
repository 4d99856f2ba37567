"""Where a pattern can lie for one nurse, given her days and her history."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from nrpdsl.compile.bits import between
from nrpdsl.problem import ValueSet

Steps = tuple[ValueSet, ...]


class Timeline(NamedTuple):
    """The days on which a rule binds a nurse, and her values just before the period."""

    present: int
    history: tuple[int, ...] = ()
    # Days of fixed leave that a total allows for, and which add nothing to it.
    away: int = 0

    @property
    def past(self) -> range:
        return range(-len(self.history), 0)

    def held(self, day: int, values: ValueSet) -> bool:
        """Whether history shows one of the values on a day before the period."""
        return day >= -len(self.history) and bool(values >> self.history[day] & 1)

    def room(self, length: int) -> int:
        """The days from which she is present for `length` days."""
        starts = self.present
        for offset in range(1, length):
            starts &= self.present >> offset
        return starts

    def remainder(self, steps: Steps, start: int) -> Steps | None:
        """What the period must hold to complete a match that starts in history, if it can."""
        if not all(self.held(start + i, values) for i, values in enumerate(steps[:-start])):
            return None
        rest = steps[-start:]
        return None if between(0, len(rest)) & ~self.present else rest

    def place(
        self, steps: Steps, starts: int, past_starts: Iterable[int] = ()
    ) -> Iterator[tuple[int, Steps]]:
        """Sets of start days, each with the steps to match. Wholly past matches are left out."""
        if starts := starts & self.room(len(steps)):
            yield starts, steps
        for start in past_starts:
            if rest := self.remainder(steps, start):
                yield 1, rest
