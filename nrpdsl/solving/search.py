"""One run of a backend: what it may spend, and the best that it has found."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from nrpdsl.problem import Grid


class Incumbent(NamedTuple):
    """A grid that breaks no hard rule."""

    grid: Grid
    objective: int
    seconds: float


@dataclass
class Search:
    """Shared by a backend's threads. The clock starts when it is made.

    With `iterations`, each worker does that many of its backend's steps, and the clock must not
    steer it, so that one worker and one seed always give one roster.
    """

    time_limit: float = math.inf
    iterations: int | None = None
    seed: int = 0
    workers: int = 1
    # A roster to start from. It may break hard rules.
    start: Grid | None = None
    # Called, from any thread, after the best roster or the bound has improved.
    on_progress: Callable[["Search"], None] | None = None
    interrupt: threading.Event = field(default_factory=threading.Event)

    best: Incumbent | None = field(default=None, init=False)
    # No roster has a lower objective. None until a backend has proved one.
    bound: int | None = field(default=None, init=False)
    impossible: bool = field(default=False, init=False)
    # Counts that a researcher may want, such as proposals.
    statistics: dict[str, float] = field(default_factory=dict, init=False)
    _began: float = field(default_factory=time.monotonic, init=False)
    _lock: threading.RLock = field(default_factory=threading.RLock, init=False)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    @property
    def remaining(self) -> float:
        return max(0.0, self.time_limit - self.elapsed)

    @property
    def optimal(self) -> bool:
        return self.best is not None and self.best.objective <= (self.bound or 0)

    def stopped(self, iteration: int = 0) -> bool:
        """Whether a worker that has done this many steps must return. Ask every half second."""
        spent = self.iterations is not None and iteration >= self.iterations
        settled = self.optimal or self.impossible
        return spent or settled or self.interrupt.is_set() or self.remaining == 0

    def fraction_spent(self, iteration: int) -> float:
        """From 0 to 1, for schedules."""
        if self.iterations is not None:
            return min(1.0, iteration / max(1, self.iterations))
        return min(1.0, self.elapsed / self.time_limit) if self.time_limit else 1.0

    def offer(self, grid: Grid, objective: int) -> bool:
        """Keeps a copy of a grid that breaks no hard rule, if it is the best so far."""
        with self._lock:
            if self.best is not None and objective >= self.best.objective:
                return False
            self.best = Incumbent(grid.copy(), int(objective), self.elapsed)
            self._report()
            return True

    def raise_bound(self, bound: int) -> None:
        with self._lock:
            if self.bound is None or bound > self.bound:
                self.bound = int(bound)
                self._report()

    def prove_impossible(self) -> None:
        self.impossible = True

    def count(self, name: str, amount: float) -> None:
        with self._lock:
            self.statistics[name] = self.statistics.get(name, 0) + amount

    def _report(self) -> None:
        if self.on_progress:
            self.on_progress(self)
