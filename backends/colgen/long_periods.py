"""The strategy for a ward too large to price whole: passes over all of it, and then parts."""

import math
from collections.abc import Iterable, Iterator
from functools import partial

from .ascent import DualAscent
from .parts import first_roster, part_steps, reheat
from .passes import PriceSteps, dive_jointly, take_pass
from .proving import linked_shares_step
from .steps import Step, take_steps
from .worker import Worker

# The share of the time left for the first duals and bound: in the last stage, and in one before,
# whose bound is worth more than its roster.
_ASCENT_SHARE, _EARLY_ASCENT_SHARE = 0.25, 0.85
# The first joint dives only mend the roster and its duals. Each has so many rounds, and this share
# of the time left. Their warm rounds take about as long as this many others.
_SCOUTING_STEPS = (PriceSteps(1, 1), PriceSteps(1, 0.5))
_SCOUTING_ROUNDS, _SCOUTING_SHARE, _SCOUTING_WARM_ROUNDS = 8, 0.15, 2
# Passes take small steps from the duals of an ascent. With fairness there is none before them.
_PASS_STEPS, _FAIR_STEPS = PriceSteps(0.5, 0.15), PriceSteps(1, 0.3)
# They have at least, at first and at most so many rounds, and this share of the time left.
_FEWEST_ROUNDS, _FIRST_ROUNDS, _MOST_ROUNDS, _PASSES_SHARE = 20, 40, 320, 0.6
# The windows' exact dives after a pass take about as long as this many of its rounds.
_WINDOWS_IN_ROUNDS = 40
# Afterwards, the shares of the time for annealing and the bound, where each size of part has 1.
_COOLING_SHARE, _BOUNDING_SHARE = 0.3, 1
_COOLING_BATCHES = 20
# With fairness the opening's passes have at most this many rounds, and further ones get this share
# of the time. Each moves a ward total with this chance.
_MOST_FAIR_ROUNDS, _PASSES_AGAIN_SHARE, _MOVING_CHANCE = 80, 3, 0.4
# With more nurses, a relaxation that links each one's shares to all the others is too slow.
_MOST_LINKED_NURSES = 100


def open_long_period(worker: Worker) -> list[Step]:
    """Finds a good roster and its duals. Gives the steps that go on with the bound."""
    first_roster(worker)
    if not worker.restrictor.ward_links:
        ascent = DualAscent(worker)
        share = _ASCENT_SHARE if worker.shared.is_last_stage else _EARLY_ASCENT_SHARE
        ascent.settle(worker.shared.allowance(share))
        _take_passes(worker, _PASS_STEPS, _MOST_ROUNDS)
        return [_bounding(ascent)]
    _take_passes(worker, _FAIR_STEPS, _MOST_FAIR_ROUNDS)
    if worker.number or worker.search.stopped():
        return []
    is_small = len(worker.everyone) <= _MOST_LINKED_NURSES
    return [_bounding(DualAscent(worker)), *([linked_shares_step(worker)] if is_small else [])]


def _bounding(ascent: DualAscent) -> Step:
    return Step("bounding", ascent.advance, _BOUNDING_SHARE, ascent.is_over)


def improve_long_period(worker: Worker, more_steps: Iterable[Step]) -> None:
    take_steps(worker, [*_steps(worker), *more_steps], None)


def _steps(worker: Worker) -> Iterator[Step]:
    yield from part_steps(worker)
    yield Step("annealing", partial(reheat, worker, _COOLING_BATCHES), _COOLING_SHARE)
    if worker.restrictor.ward_links:
        yield Step("passes", partial(_pass_again, worker), _PASSES_AGAIN_SHARE)


def _pass_again(worker: Worker) -> None:
    """From ward totals nearby whose shares come closer to what the nurses can work."""
    restrictor = worker.restrictor
    totals = worker.state.sum_totals[: len(restrictor.ward_links), 0].tolist()
    ranges = dict(restrictor.held(worker.state))
    for link, total in zip(restrictor.ward_links, totals, strict=True):
        if worker.rng.random() < _MOVING_CHANCE:
            ranges[link] = restrictor.around(link, restrictor.most_divisible(link, total))
    take_pass(worker, _FIRST_ROUNDS, _FAIR_STEPS, ranges)
    reheat(worker, _COOLING_BATCHES)


def _take_passes(worker: Worker, steps: PriceSteps, most_rounds: int) -> None:
    """After the scouting, each pass is twice as long as the last."""
    search = worker.search
    round_seconds = 0.0
    for scouting in _SCOUTING_STEPS:
        if search.stopped():
            return
        began = search.elapsed
        dive_jointly(worker, _SCOUTING_ROUNDS, scouting, _SCOUTING_SHARE)
        round_seconds = (search.elapsed - began) / (_SCOUTING_ROUNDS + _SCOUTING_WARM_ROUNDS)
    # The first pass may take most of the run, and has no roster to show before it ends.
    unmended = worker.state.grid.copy()
    worker.offer_mended()
    worker.take(unmended)
    rounds, reserve = _FIRST_ROUNDS, (1 - _PASSES_SHARE) * search.remaining
    while not search.stopped():
        last = search.iterations is not None or rounds >= most_rounds
        if not last and search.remaining < math.inf:
            affordable = (search.remaining - reserve) / round_seconds - _WINDOWS_IN_ROUNDS
            last = affordable < rounds + 2 * rounds + _WINDOWS_IN_ROUNDS
            rounds = int(min(most_rounds, max(_FEWEST_ROUNDS, affordable))) if last else rounds
        take_pass(worker, rounds, steps)
        worker.offer_mended()
        if last:
            return
        rounds *= 2
