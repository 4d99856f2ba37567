"""From nothing to a good roster and a bound."""

from typing import NamedTuple

from .bound import bound_from_multipliers, solve_relaxation
from .worker import Worker

# Up to this many cells, a dive on the whole ward at once is affordable.
WHOLE_CELLS = 10_000
# Windows that are solved exactly have this many days, and a quick dive this many rounds.
_WINDOW_DAYS = 28
_QUICK_ROUNDS = 16
_FIRST_STAGE_ROUNDS = 40
_MOST_STAGE_ROUNDS = 320


class Shares(NamedTuple):
    """How later steps divide the time, where each size of part gets 1."""

    whole_dives: float
    annealing: float


MOSTLY_DIVES, BOTH, MOSTLY_ANNEALING = Shares(8, 0.3), Shares(6, 6), Shares(1, 15)


def open_search(worker: Worker) -> Shares:
    """Compares the first dive with the short annealing before it."""
    worker.find_feasible()
    cells, hottest = worker.state.grid.size, 0.3 * worker.weights.large
    # A roster that was given is not melted.
    if worker.search.start is None or not worker.feasible:
        worker.anneal(max(30, cells // 1000), hottest, 0.05)
    if cells > WHOLE_CELLS:
        _open_large(worker)
        return MOSTLY_DIVES
    worker.catch_up()
    annealed = worker.energy
    if worker.number == 0:
        solve_relaxation(worker, 0.25)
    if not worker.search.stopped():
        worker.dive(worker.everyone, worker.period, 3 * worker.parameters.rounds, 0, 0.2)
    # Where the bound is far below, a dive that failed says little of the next.
    far = annealed - (worker.search.bound or annealed) > 2 * worker.weights.large
    if far or annealed - worker.energy >= worker.weights.large:
        return MOSTLY_DIVES
    return BOTH if worker.energy < annealed else MOSTLY_ANNEALING


def start_afresh(worker: Worker) -> None:
    hottest = 0.3 * worker.weights.large
    # Annealing ends on the best roster that it has seen, so the old one must be gone before it.
    worker.annealer.step(hottest)
    worker.anneal(10, hottest, 0.05)
    if not worker.search.stopped():
        worker.dive(worker.everyone, worker.period, 3 * worker.parameters.rounds, 0, 0.3)


def _open_large(worker: Worker) -> None:
    """Two quick dives find the multipliers. Then come stages, each twice as long as the last."""
    search = worker.search
    round_seconds = 0.0
    for own_rho in (1.0, 0.5):
        if search.stopped():
            return
        began = search.elapsed
        worker.redistribute(_WINDOW_DAYS, 8, own_rho, 0.15)
        round_seconds = (search.elapsed - began) / 10
    # The first stage may take most of the run, and has no roster to show before it ends.
    unmended = worker.state.grid.copy()
    worker.offer_mended()
    worker.take(unmended)
    rounds = _FIRST_STAGE_ROUNDS
    while not search.stopped():
        last = search.iterations is not None or rounds >= _MOST_STAGE_ROUNDS
        if not last:
            # The windows' exact dives take about as long as 40 of these rounds.
            affordable = 0.8 * search.remaining / round_seconds - 40
            last = affordable < 3 * rounds + 40
            rounds = int(min(_MOST_STAGE_ROUNDS, max(20, affordable))) if last else rounds
        _stage(worker, rounds)
        if last:
            return
        rounds *= 2


def _stage(worker: Worker, rounds: int) -> None:
    """Redistributes the nurses' totals over the period, then makes each window keep them."""
    multipliers = worker.redistribute(max(_WINDOW_DAYS, rounds), rounds, 0.3, 0.7)
    if not worker.search.stopped():
        bound_from_multipliers(worker, multipliers)
    worker.sweep_windows(_WINDOW_DAYS, _QUICK_ROUNDS, 0.85)
    worker.offer_mended()
