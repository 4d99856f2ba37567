"""What is kept of one run of a benchmark."""

import math
from itertools import pairwise
from typing import Annotated

from pydantic import Field, FiniteFloat

from nrpdsl.batch.job import Key
from nrpdsl.model.base import Frozen
from nrpdsl.solving.result import Progress, Result, Status

_TRACE_POINTS = 200
# A results file may be damaged, and the plot takes logarithms of these.
_Cost = Annotated[int, Field(ge=0, lt=2**63)]
_Seconds = Annotated[float, Field(ge=0, lt=1e12)]


class Record(Frozen):
    key: Key
    status: Status
    cost: _Cost | None
    bound: int | None
    seconds: _Seconds
    # When each better roster came, with its cost. The first and last are always kept.
    trace: tuple[tuple[_Seconds, _Cost], ...]
    statistics: dict[str, FiniteFloat]

    @classmethod
    def of(cls, key: Key, result: Result) -> "Record":
        return cls(
            key=key,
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
