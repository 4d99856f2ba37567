"""The strategy for a ward that can be priced whole: dives on all of it, and branch and price."""

import itertools
from collections.abc import Iterable
from functools import partial

from .bound import solve_relaxation
from .dive import DiveKind
from .parts import FIRST_COOLING_SHARE, MELTING, first_roster, part_steps, reheat
from .proving import bounding_steps, is_close
from .restrictions import Ranges
from .steps import Step, take_steps
from .worker import Worker

# A dive on the whole ward has this many times the rounds of one on a part, or this many if it
# fixes. One that tries again has so many times as spare rounds.
_WHOLE_ROUNDS, _FIXING_ROUNDS, _SPARE_ROUNDS = 3, 2, 8
# They take this share of the price step of a dive on a part.
_RHO_SHARE = 0.6
# The shares of the time left for the relaxation, the first dive, later ones, and their polish.
_RELAXATION_SHARE, _FIRST_DIVE_SHARE, _DIVE_SHARE, _POLISH_SHARE = 0.15, 0.6, 0.85, 0.5
# A dive's roster is polished by a cooling of so many batches, from this many smallest weights.
_POLISH_BATCHES, _POLISH_HEAT = 50, 0.5
# The steps' shares of the time, where each size of part has 1: as (whole dives, annealing).
# With fairness, dives on parts gain more than those on the whole.
_MOSTLY_DIVES, _FAIR_DIVES, _MOSTLY_ANNEALING = (12, 0.3), (3, 0.7), (0.5, 2)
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
    kinds = _kinds(worker)
    dived = _dive_whole(worker, kinds[0], _FIRST_DIVE_SHARE, worker.shared.ward_ranges or {})
    dive_seconds = search.elapsed - began
    dives_lead = _FAIR_DIVES if worker.restrictor.ward_links else _MOSTLY_DIVES
    diving, annealing = dives_lead if dived < annealed else _MOSTLY_ANNEALING
    batches = itertools.count(_LONGER, _LONGER) if diving < annealing else itertools.repeat(_SHORT)

    def dive(kind: DiveKind) -> None:
        _dive_whole(worker, kind, _DIVE_SHARE, _ward_ranges(worker))

    def is_idle(kind: DiveKind) -> bool:
        # Further tries within a dive pay only where rosters come close to the relaxation.
        return search.remaining < dive_seconds or bool(kind.spare_rounds and not is_close(worker))

    steps = [
        *part_steps(worker),
        Step("annealing", lambda: reheat(worker, next(batches)), annealing),
        *(
            Step("whole ward", partial(dive, kind), diving / len(kinds), partial(is_idle, kind))
            for kind in kinds
        ),
        *more_steps,
        *bounding_steps(worker, dive_seconds),
    ]
    take_steps(worker, steps, partial(start_afresh, worker))


def _kinds(worker: Worker) -> list[DiveKind]:
    """The first is the one to begin with."""
    rounds = worker.parameters.rounds
    fixing = DiveKind(_FIXING_ROUNDS * rounds, fixing=True)
    pulling = DiveKind(_WHOLE_ROUNDS * rounds)
    if worker.restrictor.ward_links:
        return [fixing]
    return [pulling, fixing, pulling._replace(spare_rounds=_SPARE_ROUNDS * rounds)]


def start_afresh(worker: Worker) -> None:
    hottest = MELTING * worker.weights.large
    # Annealing ends on the best roster that it has seen, so the old one must be gone before it.
    worker.annealer.step(hottest)
    worker.anneal(_FRESH_BATCHES, hottest, FIRST_COOLING_SHARE)
    _dive_whole(worker, _kinds(worker)[0], _FIRST_DIVE_SHARE, _ward_ranges(worker))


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


def _dive_whole(worker: Worker, kind: DiveKind, share: float, ranges: Ranges) -> float:
    """Ends on the dive's own roster, polished. Gives its energy before the polish."""
    shared = worker.shared
    if worker.search.stopped():
        return worker.energy
    if shared.duals is not None:
        worker.workspace.duals[:] = shared.duals
    dive = worker.new_dive(worker.everyone, worker.period, kind, share, ranges, _RHO_SHARE)
    dive.keep_to(shared.promising)
    dived = dive.explore(worker.annealer.usual_pressure)
    shared.offer(worker.state)
    if not worker.feasible or ranges:
        worker.annealer.reset_pressure()
        worker.anneal(_POLISH_BATCHES, _POLISH_HEAT * worker.weights.small, _POLISH_SHARE)
    return dived
