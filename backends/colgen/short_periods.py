"""The strategy for a ward that can be priced whole: dives on all of it, and branch and price."""

import itertools
from collections.abc import Iterable
from functools import partial

from .bound import solve_relaxation
from .parts import FIRST_COOLING_SHARE, MELTING, first_roster, part_steps, reheat
from .proving import bounding_steps, is_close
from .restrictions import Ranges
from .steps import Step, take_steps
from .worker import Worker

# A dive on the whole ward has this many times the rounds of one on a part, or this many if it
# holds ward totals. Later ones have so many times as spare rounds.
_WHOLE_ROUNDS, _FIXING_ROUNDS, _SPARE_ROUNDS = 3, 2, 8
# The shares of the time left for the relaxation, the first dive, later ones, and their polish.
_RELAXATION_SHARE, _FIRST_DIVE_SHARE, _DIVE_SHARE, _POLISH_SHARE = 0.15, 0.6, 0.85, 0.5
# A dive's roster is polished by a cooling of so many batches, from this many smallest weights.
_POLISH_BATCHES, _POLISH_HEAT = 50, 0.5
# The steps' shares of the time, where each size of part has 1: as (whole dives, annealing).
# With fairness, dives on parts gain more than those on the whole.
_MOSTLY_DIVES, _FAIR_DIVES, _MOSTLY_ANNEALING = (8, 0.3), (3, 0.7), (0.5, 2)
# Where dives lead, a cooling has this many batches. Otherwise each is longer by so many.
_SHORT, _LONGER = 20, 40
# A fresh start cools for this many batches before its dive.
_FRESH_BATCHES = 10


def search_short_period(worker: Worker, more_steps: Iterable[Step]) -> None:
    first_roster(worker)
    worker.catch_up()
    annealed = worker.energy
    if worker.number == 0 or worker.restrictor.ward_links:
        solve_relaxation(worker, _RELAXATION_SHARE)
    search, began = worker.search, worker.search.elapsed
    dived = _dive_whole(worker, 0, _FIRST_DIVE_SHARE, worker.shared.ward_ranges or {})
    dive_seconds = search.elapsed - began
    dives_lead = _FAIR_DIVES if worker.restrictor.ward_links else _MOSTLY_DIVES
    diving, annealing = dives_lead if dived < annealed else _MOSTLY_ANNEALING
    batches = itertools.count(_LONGER, _LONGER) if diving < annealing else itertools.repeat(_SHORT)

    def is_too_late() -> bool:
        return search.remaining < dive_seconds

    steps = [
        *part_steps(worker),
        Step("annealing", lambda: reheat(worker, next(batches)), annealing),
        Step("whole ward", partial(_dive_again, worker), diving, is_too_late),
        *more_steps,
        *bounding_steps(worker, dive_seconds),
    ]
    take_steps(worker, steps, partial(start_afresh, worker))


def start_afresh(worker: Worker) -> None:
    hottest = MELTING * worker.weights.large
    # Annealing ends on the best roster that it has seen, so the old one must be gone before it.
    worker.annealer.step(hottest)
    worker.anneal(_FRESH_BATCHES, hottest, FIRST_COOLING_SHARE)
    _dive_whole(worker, 0, _FIRST_DIVE_SHARE, _ward_ranges(worker))


def _dive_again(worker: Worker) -> None:
    # Further tries within a dive pay only without fairness, and close to the relaxation.
    tries_again = is_close(worker) and not worker.restrictor.ward_links
    spare_rounds = _SPARE_ROUNDS * worker.parameters.rounds if tries_again else 0
    _dive_whole(worker, spare_rounds, _DIVE_SHARE, _ward_ranges(worker))


def _ward_ranges(worker: Worker) -> Ranges:
    """The roster's, or those that the relaxations favour, or the roster's with one moved along."""
    restrictor, choice = worker.restrictor, worker.rng.integers(3)
    ranges = dict(restrictor.held(worker.state))
    if choice == 1 and worker.shared.ward_ranges:
        return worker.shared.ward_ranges
    if choice == 2 and ranges:
        link = int(worker.rng.choice(restrictor.ward_links))
        beside = max(0, ranges[link][0] - 1) if worker.rng.integers(2) else ranges[link][1] + 1
        ranges[link] = restrictor.around(link, beside)
    return ranges


def _dive_whole(worker: Worker, spare_rounds: int, share: float, ranges: Ranges) -> float:
    """Ends on the dive's own roster, polished. Gives its energy before the polish."""
    shared = worker.shared
    if worker.search.stopped():
        return worker.energy
    if shared.duals is not None:
        worker.workspace.duals[:] = shared.duals
    rounds = (_FIXING_ROUNDS if ranges else _WHOLE_ROUNDS) * worker.parameters.rounds
    dive = worker.new_dive(worker.everyone, worker.period, rounds, spare_rounds, share, ranges)
    dive.keep_to(shared.promising)
    dived = dive.explore(worker.annealer.usual_pressure, fixing=bool(ranges))
    shared.offer(worker.state)
    if not worker.feasible or ranges:
        worker.annealer.reset_pressure()
        worker.anneal(_POLISH_BATCHES, _POLISH_HEAT * worker.weights.small, _POLISH_SHARE)
    return dived
