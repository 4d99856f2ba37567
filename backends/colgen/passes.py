"""Dives on all windows of a long period at once, and then on each alone.

Windows alone stall, because hours and weekends cannot move between them.
"""

from itertools import pairwise
from typing import NamedTuple

from .dive import Dive, DiveKind, plan_dive
from .restrictions import Ranges
from .worker import Worker

# Windows that are solved exactly have this many days, and a quick dive on one this many rounds.
_WINDOW_DAYS, _QUICK_ROUNDS = 28, 16
# A pass's tiles have as many days as it has rounds, from a window's up to this.
_LONGEST_TILE = 120
# The shares of the time left for a joint dive, and for the windows after it.
_JOINT_SHARE, _WINDOWS_SHARE = 0.7, 0.85
# A joint dive need not settle, so it has this share of the usual last pull, and so many sweeps.
_JOINT_PULL, _JOINT_SWEEPS = 0.5, 16
# Its price step falls no lower than this share, or so many rounds over its own.
_JOINT_SOFTEST, _JOINT_SOFT_ROUNDS = 0.2, 20
# The windows are swept up to so many times, until no total is missed.
_MOST_SWEEPS = 2


class PriceSteps(NamedTuple):
    """The links' as a share of the usual step, and the nurses' own totals' as a share of that."""

    links: float
    own: float


def take_pass(worker: Worker, rounds: int, steps: PriceSteps, ranges: Ranges | None = None) -> None:
    length = min(_LONGEST_TILE, max(_WINDOW_DAYS, rounds))
    dive_jointly(worker, rounds, steps, _JOINT_SHARE, length, ranges)
    for _ in range(_MOST_SWEEPS):
        _sweep_windows(worker)
        if worker.feasible:
            break


def dive_jointly(
    worker: Worker,
    rounds: int,
    steps: PriceSteps,
    share: float,
    length: int = _WINDOW_DAYS,
    ranges: Ranges | None = None,
) -> None:
    """On tiles of this length. The nurses' own totals are only priced, so some end missed."""
    restricted = worker.restrictor.restricted(ranges or worker.restrictor.held(worker.state), False)
    edges, rho = _random_edges(worker, length), steps.links * worker.rho
    tiles = worker.workspace.planner.tiles(restricted.model, worker.state, worker.everyone, edges)
    relaxation = worker.relax_tiles(restricted, tiles, rho, steps.own)
    plan = plan_dive(worker.weights.small, rho, DiveKind(rounds), 0.0, _JOINT_SWEEPS)
    softest = min(1.0, max(_JOINT_SOFTEST, _JOINT_SOFT_ROUNDS / rounds))
    plan = plan._replace(last_pull=_JOINT_PULL * plan.last_pull, softest=softest)
    Dive(relaxation, plan, worker.shared.allowance(share)).run_through()
    worker.shared.offer(worker.state)


def _random_edges(worker: Worker, length: int) -> list[int]:
    """Cuts the period into pieces of about this many days, and none under a quarter of that."""
    days, margin = len(worker.period), max(length // 4, worker.workspace.planner.longest_match)
    inner = range(int(worker.rng.integers(length)), days, max(length, 2 * margin))
    return [0, *(edge for edge in inner if margin <= edge <= days - margin), days]


def _sweep_windows(worker: Worker) -> None:
    """Dives on each window of a random cut in turn."""
    windows = list(pairwise(_random_edges(worker, _WINDOW_DAYS)))
    for done, index in enumerate(worker.rng.permutation(len(windows))):
        if not worker.search.stopped():
            share = _WINDOWS_SHARE / (len(windows) - _WINDOWS_SHARE * done)
            worker.dive(worker.everyone, range(*windows[index]), DiveKind(_QUICK_ROUNDS), share)
