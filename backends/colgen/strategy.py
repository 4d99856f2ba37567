"""The order of a run's steps: an opening, then mostly the kinds of step that have lately paid."""

import itertools
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass
from functools import partial

import numpy as np

from nrpdsl.problem import Grid, Problem
from nrpdsl.solving.search import Search

from ..kernel.rows import fitted_grid
from ..kernel.running import on_each_worker
from ..kernel.weights import tempered
from .opening import MOSTLY_DIVES, WHOLE_CELLS, Shares, open_search, start_afresh
from .parameters import ColgenParameters
from .pinning import pinned
from .team import Team
from .worker import Worker

# Every step starts as if it had had this long, so that those with small shares wait their turn.
_HEAD_START = 0.2
_PATIENCE = 40


@dataclass
class Step:
    """A kind of step. It gets time in proportion to `share`, and more while it gains."""

    name: str
    take: Callable[[], None]
    share: float = 1.0
    spent: float = 0.0
    gains: float = 0.0


def price_and_dive(
    problem: Problem,
    search: Search,
    parameters: ColgenParameters,
    more_steps: Callable[[Worker], Iterable[Step]] = lambda worker: (),
) -> None:
    problem = pinned(problem)
    team = Team(problem, tempered(problem), search, parameters)
    _run(team, search.start, more_steps)
    if search.best and team.outgrown(search.iterations or 0) and not search.stopped():
        _run(Team(problem, problem, search, parameters), search.best.grid, more_steps)


def _run(team: Team, start: Grid | None, more_steps: Callable[[Worker], Iterable[Step]]) -> None:
    search = team.search
    grid = fitted_grid(team.model, start)
    if grid is None:
        search.prove_impossible()
        return

    def work(number: int, threads: int = 1) -> None:
        worker = Worker(team, grid, number, threads)
        with closing(worker.bench):
            shares = open_search(worker)
            _improve(worker, [*_steps(worker, shares), *more_steps(worker)])

    # On a small ward each core has a search of its own. On a large one they price together.
    if grid.size <= WHOLE_CELLS:
        on_each_worker(search, work)
    else:
        work(0, search.workers)


def _steps(worker: Worker, shares: Shares) -> list[Step]:
    nurses, days = worker.state.grid.shape
    rounds = worker.parameters.rounds
    batches = itertools.count(60, 30)

    def part(count: int, length: int) -> None:
        chosen = np.sort(worker.random.permutation(nurses)[:count])
        spare = int(worker.random.choice((0, 2 * rounds)))
        worker.dive(chosen, worker.random_days(length), rounds, spare, 0.3)

    def anneal() -> None:
        hottest = worker.weights.small * 2 ** worker.random.uniform(-1, 1.5)
        worker.anneal(20 if shares == MOSTLY_DIVES else next(batches), hottest, 0.3)

    sizes = {(8, days if days <= 84 else 56), (16, 28), (24, 56), (nurses, 14), (nurses, 28)}
    sizes = {(min(nurses, count), min(days, length)) for count, length in sizes} - {(nurses, days)}
    steps = [Step("parts", partial(part, n, d)) for n, d in sorted(sizes)]
    steps.append(Step("annealing", anneal, shares.annealing))
    if nurses * days <= WHOLE_CELLS:
        whole = partial(worker.dive, worker.everyone, worker.period, 3 * rounds, 8 * rounds, 0.4)
        steps.append(Step("whole ward", whole, shares.whole_dives))
    return steps


def _improve(worker: Worker, steps: list[Step]) -> None:
    search, team = worker.search, worker.team
    for step in steps:
        step.spent = _HEAD_START / step.share
    iteration = fruitless = 0
    # A search that is stuck starts afresh. Every other one is more patient with the best roster,
    # and goes back to it after each such try.
    is_keeper, exploring = worker.number % 2 == 0, False
    while not (search.stopped(iteration) or team.outgrown(iteration)):
        patience = 2 * _PATIENCE if is_keeper and not exploring else _PATIENCE
        if fruitless >= patience and worker.state.grid.size <= WHOLE_CELLS:
            exploring, fruitless = not (is_keeper and exploring), 0
            if exploring:
                start_afresh(worker)
        if not (exploring and worker.feasible):
            worker.catch_up()
        began = search.elapsed
        if team.best is None:
            worker.find_feasible()
        step = min(steps, key=lambda each: each.spent)
        energy, grid = worker.energy, worker.state.grid.copy()
        step.take()
        gained = worker.energy < energy
        if worker.energy > energy:
            worker.take(grid)
        step.gains = 0.7 * step.gains + gained
        effort = 1.0 if search.iterations is not None else search.elapsed - began
        step.spent += effort / (step.share * (1 + 2 * step.gains))
        search.count(f"gains by {step.name}", int(gained))
        iteration += 1
        fruitless = 0 if gained else fruitless + 1
