"""The `cpsat` backend: finds a roster, then improves it and bounds it, tier by tier."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from functools import partial
from threading import Event

from nrpdsl.compile.pinning import pinned
from nrpdsl.errors import InputError
from nrpdsl.problem import Grid, Problem
from nrpdsl.solving.search import Search

from .budget import Budget
from .first_roster import find_by_rows, find_first
from .neighbourhoods import Neighbourhoods
from .settings import portfolio
from .stage import Stage
from .strict_start import start_strictly
from .tiers import Held, Tier, holding, joined, tiers_of, with_costs

# The effort of the first exact search of a stage. Each later one has twice as much.
_FIRST_PROOF = 1.0
# With up to this many values for the cells to take, the exact search goes first.
_SMALL = 2000
# With more days than this, feasibility jump is slow to get every row right at once.
_LONG_ROWS = 56
# Patience is how long neighbourhood search may go without a gain before the exact search has a
# turn. Even while it gains, it gives way after so many times that.
_FIRST_PATIENCE, _MOST_PATIENCES = 0.5, 6
# A gap up to the first is close to a proof. Past the second, patience is multiplied.
_CLOSE_GAP, _FAR_GAP, _PATIENCE_IF_FAR = 0.02, 0.5, 4
# So that the lower tiers have their turn even without a time limit.
_LONGEST_STAGE = 60.0


def solve_whole(problem: Problem, search: Search, neighbourhoods: bool) -> None:
    if not problem.allowed.any(axis=2).all():
        search.prove_impossible()
        return
    problem = pinned(problem)
    budgets = [Budget(search, number) for number in range(search.workers if neighbourhoods else 1)]
    if not neighbourhoods:
        _solve_exactly(problem, search, budgets[0])
        return
    hard, ended = with_costs(problem, ()), Event()
    # A roster that was given is kept, and a small ward is left to the exact search.
    is_afresh = search.start is None and problem.allowed.sum() > _SMALL
    if is_afresh and problem.day_count > _LONG_ROWS:
        find_by_rows(hard, problem, search, budgets)
    _until_one_ends(
        [partial(find_first, hard, problem, search, each, ended) for each in budgets], ended
    )
    if is_afresh and search.best:
        start_strictly(problem, search, budgets)
    _settle_tiers(problem, search, budgets)


def _solve_exactly(problem: Problem, search: Search, budget: Budget) -> None:
    outcome = budget.solve(
        problem,
        portfolio(search.workers, neighbourhoods=False),
        math.inf,
        hint=search.start,
        on_solution=search.offer,
        on_bound=search.raise_bound,
    )
    if outcome.proven and outcome.grid is None:
        search.prove_impossible()


def _settle_tiers(problem: Problem, search: Search, budgets: Sequence[Budget]) -> None:
    """Each stage adds a tier. Those above stay in the objective until they can be held."""
    tiers = tiers_of(problem)
    held: list[Held] = []
    open_tiers: list[Tier] = []
    for number, tier in enumerate(tiers):
        if search.best is None or (number and budgets[0].spent()):
            return
        open_tiers.append(tier)
        costs, below = joined(open_tiers), len(tiers) - 1 - number
        stage = Stage(problem, with_costs(problem, costs.pieces), held, search, last=not below)
        # The exact search takes half the workers.
        provers = max(1, len(budgets) // 2)
        jobs = [partial(_lead, stage, budgets[0], provers, len(budgets), 1 / (1 + below))]
        jobs += [partial(_improve, stage, budget) for budget in budgets[provers:]]
        _until_one_ends(jobs, stage.ended)
        # No roster that costs a step more in these tiers can beat the best one.
        if stage.proven and search.best.objective < stage.bound + costs.step:
            held.append(holding(problem, costs, stage.bound - stage.constant))
            open_tiers.clear()


def _lead(stage: Stage, budget: Budget, provers: int, workers: int, share: float) -> None:
    """Searches neighbourhoods until they stop paying, then the whole, and so on in turn."""
    until = math.inf if stage.last else budget.clock + min(share * budget.left, _LONGEST_STAGE)
    neighbourhoods = Neighbourhoods(stage, budget)
    small = stage.problem.allowed.sum() <= _SMALL
    effort, patience = _FIRST_PROOF, 0.0 if small else _FIRST_PATIENCE

    def over() -> bool:
        return stage.over() or budget.spent() or budget.clock >= until

    while not over():
        objective, since = stage.best[1], budget.clock
        latest = since + _MOST_PATIENCES * patience
        while not over() and budget.clock < min(latest, since + patience):
            neighbourhoods.step()
            if stage.best[1] < objective:
                objective, since = stage.best[1], budget.clock
        began = budget.clock
        # Where a proof is in reach and others search the neighbourhoods, this worker only proves.
        only_proves = workers > provers and bool(small or stage.gap <= _CLOSE_GAP)
        try:
            _prove(stage, budget, provers, effort, only_proves, over)
        except InputError:
            # The whole's costs are too large for CP-SAT, but a part's need not be.
            patience = math.inf
            continue
        effort, patience = 2 * effort, 0.0 if only_proves else budget.clock - began
        if stage.gap > _FAR_GAP:
            patience *= _PATIENCE_IF_FAR


def _prove(
    stage: Stage,
    budget: Budget,
    provers: int,
    effort: float,
    open_ended: bool,
    over: Callable[[], bool],
) -> None:
    """If open ended, it goes past its effort until another worker has a better roster for it."""
    grid, known = stage.best
    due = budget.clock + effort if open_ended else math.inf

    def offer(found: Grid, objective: int) -> None:
        nonlocal known
        known = objective
        stage.offer(found, objective)

    budget.solve(
        stage.problem,
        portfolio(provers, neighbourhoods=False),
        math.inf if open_ended else effort,
        # A poor hint holds the search near it, where the relaxation would lead somewhere better.
        hint=grid if stage.gap <= _CLOSE_GAP else None,
        cutoff=known + 1,
        held=stage.held,
        should_stop=lambda: over() or (budget.clock >= due and stage.best[1] < known),
        on_solution=offer,
        on_bound=stage.raise_bound,
    )


def _improve(stage: Stage, budget: Budget) -> None:
    neighbourhoods = Neighbourhoods(stage, budget)
    while not (stage.over() or budget.spent()):
        neighbourhoods.step()


def _until_one_ends(jobs: Sequence[Callable[[], None]], ended: Event) -> None:
    """Sets `ended` for the other jobs as soon as one returns or fails, or on Ctrl-C."""
    with ThreadPoolExecutor(len(jobs)) as pool:
        try:
            running = [pool.submit(job) for job in jobs]
            wait(running, return_when=FIRST_COMPLETED)
        finally:
            ended.set()
    for job in running:
        job.result()
