"""The steps that every ward gets: dives on some nurses and days, and annealing."""

from functools import partial

from .dive import DiveKind
from .steps import Step
from .worker import Worker

# The parts that dives solve again, as (nurses, days). None stands for all.
_PART_SIZES = ((16, 28), (24, 56), (None, 14), (None, 21), (None, 35))
# The chances that a dive fixes, that it only pulls, and that it pulls and tries again.
_KIND_CHANCES = (0.5, 0.3, 0.2)
# A few nurses are solved for the whole period up to this many days, and otherwise for a window.
_FEW_NURSES, _LONGEST_WHOLE, _WINDOW = 8, 84, 56
# The shares of the time left that one dive and one cooling may take.
_DIVE_SHARE, _COOLING_SHARE = 0.8, 0.5
# Coolings from a good roster start between these powers of two, in smallest weights.
_REHEATING = (-1, 1.5)
# The first cooling starts at this temperature, in largest weights. It has a batch of moves for so
# many cells, at least so many batches, and at most this share of the time.
MELTING = 0.3
_CELLS_A_BATCH, _FEWEST_BATCHES, FIRST_COOLING_SHARE = 1000, 30, 0.05


def first_roster(worker: Worker) -> None:
    worker.find_feasible()
    # A roster that was given is not melted.
    if worker.search.start is None or not worker.feasible:
        batches = max(_FEWEST_BATCHES, worker.state.grid.size // _CELLS_A_BATCH)
        worker.anneal(batches, MELTING * worker.weights.large, FIRST_COOLING_SHARE)


def reheat(worker: Worker, batches: int) -> None:
    hottest = worker.weights.small * 2 ** worker.rng.uniform(*_REHEATING)
    worker.anneal(batches, hottest, _COOLING_SHARE)


def part_steps(worker: Worker) -> list[Step]:
    nurses, days = worker.state.grid.shape
    rounds = worker.parameters.rounds
    kinds = (DiveKind(rounds, fixing=True), DiveKind(rounds), DiveKind(rounds, 2 * rounds))

    def dive(count: int, length: int) -> None:
        kind = kinds[worker.rng.choice(len(kinds), p=_KIND_CHANCES)]
        worker.dive(worker.random_nurses(count), worker.random_days(length), kind, _DIVE_SHARE)

    wanted = {(_FEW_NURSES, days if days <= _LONGEST_WHOLE else _WINDOW), *_PART_SIZES}
    sizes = {(min(nurses, count or nurses), min(days, length)) for count, length in wanted}
    return [Step("parts", partial(dive, *size)) for size in sorted(sizes - {(nurses, days)})]
