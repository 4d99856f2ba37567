"""Harmony search as a hyper-heuristic (Anwar, Awadallah, Khader and Al-Betar)."""

from collections.abc import Callable

from nrpdsl.solving.backend import Backend, Solver

from .parameters import HarmonyParameters


def _load(notify: Callable[[str], None]) -> Solver[HarmonyParameters]:
    from .solver import load

    return load(notify)


BACKEND = Backend(
    summary="harmony search over sequences of swaps; keeps its first cover (Anwar et al.)",
    parameters=HarmonyParameters,
    load=_load,
    iteration="one new sequence of heuristics, applied to one roster",
)
