"""One run of a benchmark, and its record."""

import math
import time
from dataclasses import dataclass
from itertools import pairwise

from nrpdsl.model.base import Frozen
from nrpdsl.model.ward import Ward
from nrpdsl.solving.attempt import lingering
from nrpdsl.solving.result import Progress, Status
from nrpdsl.solving.run import POLL_SECONDS, Watcher, run
from nrpdsl.solving.settings import Settings

_TRACE_POINTS = 200


class Key(Frozen):
    """Two runs with one key are the same run."""

    instance: str
    # Of the ward's rules, so that an edited ward is run again.
    digest: str
    settings: Settings


class Record(Frozen):
    key: Key
    status: Status
    cost: int | None
    bound: int | None
    seconds: float
    # When each better roster came, with its cost. The first and last are always kept.
    trace: tuple[tuple[float, int], ...]
    statistics: dict[str, float]

    @property
    def outcome(self) -> str:
        cost = "" if self.cost is None else f", cost {self.cost}"
        return f"{self.status}{cost}, {self.seconds:.1f} s"


@dataclass(frozen=True)
class Job:
    """Holds all that the run needs and can be pickled, so it may run on any machine."""

    key: Key
    ward: Ward

    def __str__(self) -> str:
        return f"{self.key.instance} {self.key.settings.backend} seed {self.key.settings.seed}"

    def run(self, watcher: Watcher | None = None) -> Record:
        watcher = watcher or Watcher()
        # A backend that is still winding down would take cores from this one.
        while lingering() and not watcher.interrupt.is_set():
            time.sleep(POLL_SECONDS)
        result = run(self.ward, self.key.settings, None, watcher)
        return Record(
            key=self.key,
            status=result.status,
            cost=result.cost,
            bound=result.bound,
            seconds=round(result.seconds, 3),
            trace=_trace(result.progress),
            statistics={k: v for k, v in result.statistics.items() if math.isfinite(v)},
        )


def _trace(progress: tuple[Progress, ...]) -> tuple[tuple[float, int], ...]:
    points = [
        (round(now.seconds, 3), now.cost)
        for before, now in pairwise((Progress(0, None, None), *progress))
        if now.cost is not None and now.cost != before.cost
    ]
    return (*points[: -1 : len(points) // _TRACE_POINTS + 1], *points[-1:])
