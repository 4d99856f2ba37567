"""Two-stage variable neighbourhood search (Abdelghany, Yahia and Eltawil)."""

from collections.abc import Callable

from nrpdsl.solving.backend import Backend, Solver

from .parameters import VnsParameters


def _load(notify: Callable[[str], None]) -> Solver[VnsParameters]:
    from .solver import load

    return load(notify)


BACKEND = Backend(
    summary="neighbourhood search for cover, then for the whole cost (Abdelghany et al. 2021)",
    parameters=VnsParameters,
    load=_load,
    iteration="one cycle through the structures of a stage",
)
