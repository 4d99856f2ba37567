"""Single-player Monte Carlo tree search (Cheng, Carver and Rahimi)."""

from collections.abc import Callable

from nrpdsl.solving.backend import Backend, Solver

from .parameters import SpMctsParameters


def _load(notify: Callable[[str], None]) -> Solver[SpMctsParameters]:
    from .solver import load

    return load(notify)


BACKEND = Backend(
    summary="one search tree over the whole roster, for tiny wards (Cheng et al.)",
    parameters=SpMctsParameters,
    load=_load,
    iteration="one play-out",
)
