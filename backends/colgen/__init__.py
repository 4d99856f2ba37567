"""Price and dive: column generation without a linear-programming solver."""

from collections.abc import Callable

from nrpdsl.solving.backend import Backend, Solver

from .memory import bytes_needed
from .parameters import ColgenParameters


def _load(notify: Callable[[str], None]) -> Solver[ColgenParameters]:
    from .compiling import compile_kernels
    from .strategy import price_and_dive

    compile_kernels(notify)
    return price_and_dive


BACKEND = Backend(
    summary="price and dive, with annealing: near-optimal rosters and a lower bound",
    parameters=ColgenParameters,
    load=_load,
    iteration="one dive or one cooling, after the opening",
    bytes_needed=bytes_needed,
)
