"""One search: a roster, and the ways of changing it."""

from itertools import pairwise

import numpy as np

from ..kernel.annealing import Annealer
from ..kernel.jit import Array
from ..kernel.repair import repair
from ..kernel.state import BEST_COST, BREACH, COST, NO_BEST, breaches, forget_best, load, new_state
from .dive import Dive, Schedule
from .part import Part
from .relaxation import Relaxation
from .team import Team
from .workbench import Workbench

_MENDED_DAYS = 84
# A weight further than this above the smallest is in effect a hard rule, and sets no step size.
_WIDEST_SPREAD = 400
# A row's own totals are held this firmly, against links that span nurses, when they are linked.
OWN_RHO = 0.5
# A pool grows by its usual size for each so many days, up to three times.
_DAYS_A_POOL = 50
_LEAN_COUNTS = 40
# The pools of one relaxation hold at most this many entries, of 8 bytes each.
_POOL_ENTRIES = 60_000_000


class Worker:
    def __init__(self, team: Team, grid: Array, number: int, threads: int) -> None:
        self.team, self.search, self.parameters = team, team.search, team.parameters
        self.model, self.weights = team.model, team.setting.weights
        self.number = number
        self.state = new_state(self.model, grid, self.search.seed, number)
        seeds, beam = (self.search.seed, number), self.parameters.beam
        self.bench = Workbench(team.setting, beam, threads, *seeds, stopped=self.search.stopped)
        self.random = self.bench.random
        self.annealer = Annealer(self.model, self.state, self.weights)
        self.everyone, self.period = np.arange(self.model.nurse_count), range(self.model.day_count)
        spread = min(_WIDEST_SPREAD, self.weights.large / self.weights.small)
        self.rho = self.parameters.rho * self.weights.small * spread**0.75

    @property
    def energy(self) -> float:
        cost, breach = self.state.figures[[COST, BREACH]]
        return float(cost + self.team.setting.links.breach_cost * breach)

    @property
    def feasible(self) -> bool:
        return bool(self.state.figures[BREACH] == 0)

    def take(self, grid: Array) -> None:
        load(self.model, self.state, grid)

    def catch_up(self) -> None:
        """Takes the team's roster, unless this one is as good."""
        best = self.team.best
        if best and (not self.feasible or best[0] < self.state.figures[COST]):
            self.take(best[1])

    def find_feasible(self) -> None:
        """Tries for a while, ignoring costs."""
        for _ in range(3):
            if repair(self.model, self.state, self.search, 10):
                break
            self.mend()
        self.annealer.reset_pressure()
        self.team.offer(self.state)

    def mend(self, missed: Array | None = None) -> None:
        """Prices the rows whose own sums are missed: small moves leave them stuck just short."""
        first_own = self.model.first_own
        missed = breaches(self.model, self.state) if missed is None else missed
        owners = np.searchsorted(first_own, np.flatnonzero(missed[: first_own[-1]]), "right") - 1
        for nurse in np.unique(owners):
            if not self.search.stopped():
                self.relax(np.array([nurse]), self.random_days(_MENDED_DAYS), self.rho).respond()

    def offer_mended(self) -> None:
        for _ in range(5):
            self.mend()
        self.team.offer(self.state)

    def anneal(self, batches: int, hottest: float, share: float) -> None:
        """Cools from `hottest` over so many batches, or faster to keep to a share of the time."""
        annealer, state, spent = self.annealer, self.state, self.team.allowance(share)
        coldest = min(hottest, 0.15 * self.weights.small)
        done = 0
        forget_best(state)
        while (progress := max(done / batches, spent())) < 1:
            temperature = hottest * (coldest / hottest) ** progress
            missed = annealer.step(temperature, 1.3 if progress > 0.8 else 1.05)
            stuck = missed & (state.pressure > 3 * annealer.usual_pressure)
            stuck[self.model.first_own[-1] :] = False
            self.mend(stuck)
            state.pressure[stuck] = 2 * annealer.usual_pressure
            self.team.offer(state)
            done += 1
        self.offer_mended()
        if state.figures[BEST_COST] < min(NO_BEST, self.energy):
            self.take(state.best)

    def random_days(self, length: int) -> range:
        """The days at the ends of the period are drawn about as often as the others."""
        length = min(length, len(self.period))
        last = len(self.period) - length
        first = int(np.clip(self.random.integers(-length // 3, last + length // 3 + 1), 0, last))
        return range(first, first + length)

    def random_edges(self, length: int) -> list[int]:
        """Cuts the period into pieces of about this many days."""
        days, margin = len(self.period), max(length // 4, self.bench.planner.longest_match)
        inner = range(int(self.random.integers(length)), days, max(length, 2 * margin))
        return [0, *(edge for edge in inner if margin <= edge <= days - margin), days]

    def relax(self, nurses: Array, days: range, rho: float, relaxed: bool = False) -> Relaxation:
        table = self.parameters.table * len(days) * min(1.0, 50 / len(nurses)) * (1 + relaxed)
        part = self.bench.planner.plan(self.state, nurses, days, table, relaxed)
        columns = self._columns(len(nurses), len(days), 1)
        return Relaxation(self.bench, self.state, [part], columns, rho, OWN_RHO)

    def lean_whole(self) -> Part:
        """The whole ward, counting only totals that stay small, such as weekends."""
        table = _LEAN_COUNTS * int(self.model.layer_width.sum(axis=1).max())
        return self.bench.planner.plan(self.state, self.everyone, self.period, table, True)

    def _columns(self, nurses: int, days: int, tiles: int) -> int:
        entries = nurses * tiles * self.team.setting.most_entries(days)
        wanted = self.parameters.columns * min(3, 1 + days // _DAYS_A_POOL)
        return max(8, min(wanted, _POOL_ENTRIES // max(1, entries)))

    def _schedule(self, rounds: int, spare_rounds: int, noise: float, least_rho: float) -> Schedule:
        small = self.weights.small
        return Schedule(
            warm_rounds=max(3, rounds // 6),
            rounds=rounds,
            spare_rounds=spare_rounds,
            first_pull=small * float(np.clip(30 / rounds**1.35, 0.03, 1.0)),
            last_pull=2 * self.rho + 8 * small,
            noise=noise * small,
            least_rho=least_rho,
            sweeps=self.parameters.sweeps,
        )

    def dive(
        self, nurses: Array, days: range, rounds: int, spare_rounds: int, share: float
    ) -> None:
        """Solves some nurses' days again. The roster gets no worse."""
        noise = self.random.choice((0, 0.02, 0.05, 0.1) if spare_rounds else (0, 0.02))
        if len(nurses) * len(days) == self.state.grid.size and self.team.multipliers is not None:
            self.bench.multipliers[:] = self.team.multipliers
        relaxation = self.relax(nurses, days, self.rho * 2 ** self.random.uniform(-0.7, 0.7))
        least_rho = relaxation.rho * min(1.0, max(0.1, 12 / rounds))
        schedule = self._schedule(rounds, spare_rounds, float(noise), least_rho)
        Dive(relaxation, schedule, self.team.allowance(share)).run()
        self.team.offer(self.state)

    def sweep_windows(self, length: int, rounds: int, share: float) -> None:
        """Dives on each window of a random cut in turn."""
        windows = list(pairwise(self.random_edges(length)))
        for done, index in enumerate(self.random.permutation(len(windows))):
            if not self.search.stopped():
                each = share / (len(windows) - share * done)
                self.dive(self.everyone, range(*windows[index]), rounds, 0, each)

    def redistribute(self, length: int, rounds: int, own_rho: float, share: float) -> Array:
        """Dives on all windows at once, so that hours and weekends can move between them.

        The nurses' own totals are only priced, so some end slightly missed.
        Gives the multipliers.
        """
        if length >= 0.75 * len(self.period):
            parts = [self.lean_whole()]
        else:
            parts = self.bench.planner.tiles(self.state, self.everyone, self.random_edges(length))
        longest = max(part.stop - part.first for part in parts)
        columns = self._columns(len(self.everyone), longest, len(parts))
        relaxation = Relaxation(self.bench, self.state, parts, columns, self.rho, own_rho)
        schedule = self._schedule(rounds, 0, 0.0, self.rho * min(1.0, max(0.2, 20 / rounds)))
        schedule = schedule._replace(last_pull=0.5 * schedule.last_pull, sweeps=16)
        multipliers = Dive(relaxation, schedule, self.team.allowance(share)).run_through()
        self.team.offer(self.state)
        return multipliers
