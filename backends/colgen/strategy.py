"""The order of a run's steps: an opening, then whichever kind of step has lately paid best."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np

from nrpdsl.problem import Problem
from nrpdsl.solving.search import Search

from ..kernel.jit import announcing_compilation
from ..kernel.rows import fitted_grid
from ..kernel.running import SAMPLE, on_each_worker, warm_up
from .parameters import ColgenParameters
from .team import Team
from .worker import Worker

# Up to this many cells, a dive on the whole ward is affordable.
_WHOLE_CELLS = 10_000
# Up to this many nurse-day-values, each core has a search of its own. Beyond, they price together.
_SEPARATE_SIZE = 50_000


@dataclass
class Step:
    """A kind of step. It gets time in proportion to `share`, and more while it gains."""

    name: str
    take: Callable[[], None]
    share: float = 1.0
    spent: float = 0.0
    gains: float = 0.0
    stats: tuple = (0, 0, 0, 0)


def price_and_dive(
    problem: Problem,
    search: Search,
    parameters: ColgenParameters,
    more_steps: Callable[[Worker, int], Iterable[Step]] = lambda worker, number: (),
) -> None:
    team = Team(problem, search, parameters)
    grid = fitted_grid(team.model, search.start)
    if grid is None:
        search.prove_impossible()
        return

    def work(number: int, threads: int = 1) -> None:
        worker = Worker(team, grid, number, threads)
        with ThreadPoolExecutor(max(1, threads - 1)) as helpers:
            worker.bench.helpers = helpers if threads > 1 else None
            _open(worker, number)
            _improve(worker, [*_steps(worker), *more_steps(worker, number)])

    if problem.allowed.size <= _SEPARATE_SIZE:
        on_each_worker(search, work)
    else:
        work(0, search.workers)


def _open(worker: Worker, number: int) -> None:
    cells, rounds = worker.state.grid.size, worker.parameters.rounds

    def log(what):
        if worker.parameters.log:
            print("  ", what, worker.state.figures[:3], f"{worker.search.elapsed:.1f}", flush=True)

    worker.find_feasible(30)
    log("feasible")
    hottest = 0.3 * worker.weights.large
    if cells <= _WHOLE_CELLS:
        worker.anneal(30, hottest, 0.1)
        log("annealed")
        if number == 0:
            worker.bound(0.25)
        worker.dive(worker.everyone, worker.period, 2 * rounds, 0, 0.4)
        log("dived")
    else:
        worker.anneal(cells // 50, hottest, 0.3)
        log("annealed")


def _steps(worker: Worker) -> list[Step]:
    nurses, days = worker.state.grid.shape
    rounds = worker.parameters.rounds

    def part(most_nurses: int, length: int) -> None:
        chosen = worker.random.permutation(nurses)[:most_nurses]
        worker.dive(np.sort(chosen), worker.random_days(length), rounds, int(worker.parameters.x), 0.2)

    steps = [Step("anneal", partial(worker.anneal, 20, 2 * worker.weights.small, 0.05), 0.5)]
    if nurses * days <= _WHOLE_CELLS:
        whole = partial(worker.dive, worker.everyone, worker.period, 3 * rounds, 8 * rounds, 0.4)
        steps.append(Step("whole", whole, 2))
    sizes = {
        (min(nurses, count), min(days, length))
        for count in (8, 16, 32, nurses)
        for length in (14, 28, 56)
    }
    steps += [Step(f"{n}x{d}", partial(part, n, d)) for n, d in sorted(sizes - {(nurses, days)})]
    if worker.parameters.only:
        steps = [s for s in steps if s.name in worker.parameters.only.split("+")]
    return steps


def _improve(worker: Worker, steps: list[Step]) -> None:
    search, team = worker.search, worker.team
    iteration = 0
    while not search.stopped(iteration):
        worker.catch_up()
        if team.best is None:
            worker.find_feasible(30)
        step = min(steps, key=lambda each: each.spent)
        began, energy, grid = search.elapsed, worker.energy, worker.state.grid.copy()
        step.take()
        if worker.energy > energy:
            from ..kernel.state import load

            load(worker.model, worker.state, grid)
        gained = worker.energy < energy
        step.gains = 0.7 * step.gains + gained
        effort = 1.0 if search.iterations is not None else search.elapsed - began
        step.spent += effort / (step.share * (1 + 2 * step.gains))
        n, t, g, w = step.stats
        step.stats = (n + 1, t + effort, g + energy - worker.energy, w + gained)
        iteration += 1
    if worker.parameters.log:
        print(
            "  ",
            " | ".join(
                f"{s.name} n{s.stats[0]} {s.stats[1]:.1f}s g{s.stats[2]:.0f}/{s.stats[3]}"
                for s in steps
            ),
        )


def compile_kernels(notify: Callable[[str], None]) -> None:
    with announcing_compilation(notify):
        _, state = warm_up()
        worker = Worker(Team(SAMPLE, Search(), ColgenParameters()), state.grid, 0, 1)
        worker.bound(1.0)
        worker.relax(worker.everyone, worker.period, 1.0, 100).round_off()
