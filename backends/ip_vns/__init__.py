"""Variable neighbourhood search with integer programming (Rahimian, Akartunali and Levine)."""

from collections.abc import Callable

from nrpdsl.solving.backend import Backend, Solver

from .parameters import IpVnsParameters


def _load(notify: Callable[[str], None]) -> Solver[IpVnsParameters]:
    from .solver import load

    return load(notify)


BACKEND = Backend(
    summary="descent, then ruin and recreate by CP-SAT (Rahimian et al. 2017)",
    parameters=IpVnsParameters,
    load=_load,
    iteration="one descent, then one ruin and recreate by each setting",
)
