"""Monte Carlo tree search, then iterated local search (Goh, Sze, Sabar, Abdullah and Kendall)."""

from collections.abc import Callable

from nrpdsl.solving.backend import Backend, Solver

from .parameters import MctsIlsParameters


def _load(notify: Callable[[str], None]) -> Solver[MctsIlsParameters]:
    from .solver import load

    return load(notify)


BACKEND = Backend(
    summary="tree search for each nurse's row, then iterated local search (Goh et al. 2022)",
    parameters=MctsIlsParameters,
    load=_load,
    iteration="one descent and one perturbation",
)
