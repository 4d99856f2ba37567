"""OR-Tools CP-SAT on the whole problem. Other backends reuse its model through `part`."""

from collections.abc import Callable

from pydantic import Field

from nrpdsl.problem import Problem
from nrpdsl.solving.backend import Backend, Parameters, Solver


class CpSatParameters(Parameters):
    neighbourhoods: bool = Field(
        default=True,
        description="Share the time between the exact search and large neighbourhood search",
    )


def _load(notify: Callable[[str], None]) -> Solver[CpSatParameters]:
    from .whole import solve_whole

    return lambda problem, search, chosen: solve_whole(problem, search, chosen.neighbourhoods)


def _bytes_needed(problem: Problem, workers: int) -> int:
    from .memory import bytes_needed

    return bytes_needed(problem, workers)


BACKEND = Backend(
    summary="OR-Tools CP-SAT: proves small wards optimal or impossible",
    parameters=CpSatParameters,
    load=_load,
    iteration="a hundredth of a second of CP-SAT's deterministic time",
    bytes_needed=_bytes_needed,
)
