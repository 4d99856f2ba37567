"""One search: a roster, and the steps that improve it."""


from collections.abc import Callable

import numpy as np

from ..kernel.annealing import Annealer
from ..kernel.jit import Array
from ..kernel.repair import repair
from ..kernel.state import BREACH, COST, breaches, load, new_state
from .bound import lagrangian_bound
from .dive import Dive, Schedule
from .relaxation import Relaxation, Workbench
from .team import Team

_MENDED_DAYS = 84
_BOUND_ROUNDS = 120
_BOUND_ATTEMPTS = 2


class Worker:
    def __init__(self, team: Team, grid: Array, number: int, threads: int) -> None:
        self.team, self.search, self.parameters = team, team.search, team.parameters
        self.model, self.weights = team.model, team.setting.weights
        self.state = new_state(self.model, grid, self.search.seed, number)
        self.bench = Workbench(
            team.setting, self.parameters.beam, threads, self.search.seed, number
        )
        self.random = self.bench.random
        self.annealer = Annealer(self.model, self.state, self.weights)
        self.everyone, self.period = np.arange(self.model.nurse_count), range(self.model.day_count)
        self.rho = self.parameters.rho * self.weights.small**0.25 * self.weights.large**0.75

    @property
    def energy(self) -> float:
        cost, breach = self.state.figures[[COST, BREACH]]
        return float(cost + self.team.setting.links.breach_cost * breach)

    @property
    def feasible(self) -> bool:
        return bool(self.state.figures[BREACH] == 0)

    def catch_up(self) -> None:
        """Takes the team's roster, unless this one is as good."""
        best = self.team.best
        if best and (not self.feasible or best[0] < self.state.figures[COST]):
            load(self.model, self.state, best[1])

    def find_feasible(self, rounds: int) -> None:
        for _ in range(0, rounds, 10):
            if repair(self.model, self.state, self.search, 10) or self.search.stopped():
                break
            self.mend(self._nurses_missing(breaches(self.model, self.state) > 0))
        self.annealer.reset_pressure()
        self.team.offer(self.state)

    def _nurses_missing(self, missed: Array) -> Array:
        first_own = self.model.first_own
        tallies = np.flatnonzero(missed[: first_own[-1]])
        return np.unique(np.searchsorted(first_own, tallies, side="right") - 1)

    def mend(self, nurses: Array) -> None:
        """Small moves leave rows stuck just short of their limits; the pricing table does not."""
        for nurse in nurses:
            if self.search.stopped():
                return
            days = self.random_days(_MENDED_DAYS)
            self.relax(np.array([nurse]), days, self.rho, 4 * self.parameters.table).respond()

    def anneal(self, batches: int, hottest: float, share: float) -> None:
        """Cools from `hottest`, and ends on its best roster."""
        annealer, state, spent = self.annealer, self.state, self.team.allowance(share)
        coldest = min(hottest, 0.3 * self.weights.small)
        done = 0
        while (progress := max(done / batches, spent())) < 1:
            temperature = hottest * (coldest / hottest) ** progress
            missed = annealer.step(temperature, 1.3 if progress > 0.9 else 1.05)
            stuck = missed & (state.pressure > 3 * annealer.usual_pressure)
            if progress < 0.9 or not self.feasible:
                self.mend(self._nurses_missing(stuck))
                stuck[self.model.first_own[-1] :] = False
                state.pressure[stuck] = 2 * annealer.usual_pressure
            self.team.offer(state)
            done += 1
        for _ in range(10):
            self.mend(self._nurses_missing(breaches(self.model, state) > 0))
        self.team.offer(state)

    def random_days(self, length: int) -> range:
        """Days near the ends of the period are drawn as often as the others."""
        days = self.model.day_count
        length = min(length, days)
        first = int(
            np.clip(
                self.random.integers(-length // 3, days - length * 2 // 3 + 1), 0, days - length
            )
        )
        return range(first, first + length)

    def relax(
        self, nurses: Array, days: range, rho: float, table: float, relaxed: bool = False
    ) -> Relaxation:
        part = self.bench.planner.plan(self.state, nurses, days, table, relaxed)
        columns = self.parameters.columns * (1 + len(days) // 43)
        return Relaxation(self.bench, self.state, part, columns, rho, self.parameters.own_rho)

    def dive(self, nurses: Array, days: range, rounds: int, spare: int, share: float) -> None:
        rho = self.rho * 2 ** self.random.uniform(-1, 1)
        weights, whole = self.weights, len(nurses) * len(days) == self.state.grid.size
        schedule = Schedule(
            warm_rounds=max(1, rounds // 6),
            rounds=rounds,
            spare_rounds=spare,
            noise=weights.small * float(self.random.choice((0, 0.05, 0.1, 0.2) if spare else (0, 0.05))),
            first_pull=(0.1 if whole else 0.3) * weights.small,
            last_pull=2 * self.rho + 8 * weights.small,
            sweeps=self.parameters.sweeps,
        )
        relaxation = self.relax(nurses, days, rho, self.parameters.table)
        Dive(relaxation, schedule, self.team.allowance(share)).run()
        self.team.offer(self.state)

    def bound(self, share: float) -> None:
        """Solves the relaxation of the whole ward; again, if its multipliers show that totals which
        were left out matter."""
        team, spent = self.team, self.team.allowance(share)
        roles = None
        for _ in range(_BOUND_ATTEMPTS):
            relaxation = self.relax(self.everyone, self.period, self.rho, self.parameters.table, True)
            if spent() >= 1 or np.array_equal(roles, relaxation.part.role):
                return
            roles = relaxation.part.role
            self._converge(relaxation, spent)
            relaxation.remember_multipliers()
            team.multipliers, team.support = self.bench.multipliers.copy(), relaxation.support()

    def _converge(self, relaxation: Relaxation, spent: Callable[[], float]) -> None:
        due = np.ones(len(self.everyone), np.bool_)
        for done in range(1, _BOUND_ROUNDS + 1):
            relaxation.step(due, 0.0, self.parameters.sweeps)
            ending = spent() >= 1
            if self.search.stopped():
                return
            if done % 10 == 0 or ending:
                prices = relaxation.market.anchor
                bound = lagrangian_bound(self.bench, self.state, relaxation.part, prices)
                self.team.report_bound(bound)
                value = self.model.offset + relaxation.value()
                if ending or (done > 20 and value - bound < 0.15 * self.weights.grain):
                    break
        if self.parameters.log:
            print(f"   bound {bound:.2f} value {value:.2f} rounds {done} t {self.search.elapsed:.1f}", relaxation.part.table_size)
