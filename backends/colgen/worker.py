"""One search: a roster, and the ways of changing it."""

import numpy as np

from ..kernel.annealing import Annealer
from ..kernel.jit import Array
from ..kernel.repair import repair
from ..kernel.state import BEST_COST, BREACH, COST, NO_BEST, breaches, forget_best, load, new_state
from .dive import Dive, DiveKind, plan_dive
from .part import Part
from .planning import ALL_LABELLED
from .relaxation import OWN_RHO, Relaxation
from .restrictions import Ranges, Restricted
from .shared import SharedSearch
from .workspace import Workspace

# The price step grows with this power of the largest weight over the smallest. A weight further
# above the smallest than the widest spread is in effect a hard rule, and sets no step size.
_SPREAD_POWER, _WIDEST_SPREAD = 0.75, 400
# Each dive's price step is drawn from within this many doublings of the usual one.
_RHO_DOUBLINGS = 0.7
# The noise of a dive, in smallest weights, is drawn from these. One without spare rounds has no
# second try, and takes one of the first two.
_NOISES = (0, 0.02, 0.05, 0.1)
# With more members or days than this, their tables share what so many would have.
_FULL_TABLES, _FULL_DAYS = 50, 84
# With fairness the labels have totals to count anyway, and this share of the table is as good.
_FAIR_TABLE = 0.2
# A pool grows by its usual size for each so many days, up to so many times.
_DAYS_A_POOL, _MOST_POOL_GROWTH = 50, 3
# The pools of one relaxation hold at most this many entries of 8 bytes, but this many columns each.
_POOL_ENTRIES, _FEWEST_COLUMNS = 60_000_000, 8
# A row that misses its own sums is priced over this many days, in up to so many windows in turn.
_MENDED_DAYS, _MENDING_TRIES = 84, 5
# The search for a first roster mends rows so many times, after so many rounds of moves each.
_REPAIR_TRIES, _REPAIR_ROUNDS = 3, 10
# Annealing ends at this temperature, in smallest weights.
_COLDEST = 0.15
# The pressure on a missed hard sum rises by the first factor a batch, and by the second once so
# much of the cooling is done. At so many times the usual, the row is stuck and is priced instead.
_PRESSING, _HARD_PRESSING, _LATE, _STUCK = 1.05, 1.3, 0.8, 3


class Worker:
    def __init__(self, shared: SharedSearch, grid: Array, number: int, threads: int) -> None:
        self.shared, self.search, self.parameters = shared, shared.search, shared.parameters
        self.model, self.weights = shared.model, shared.formulation.weights
        self.number = number
        seeds = (self.search.seed, number)
        self.state = new_state(self.model, grid, *seeds)
        self.workspace = Workspace(shared.formulation, threads, *seeds, stopped=self.search.stopped)
        self.rng, self.restrictor = self.workspace.rng, self.workspace.restrictor
        self.annealer = Annealer(self.model, self.state, self.weights)
        self.everyone, self.period = np.arange(self.model.nurse_count), range(self.model.day_count)
        spread = min(_WIDEST_SPREAD, self.weights.large / self.weights.small)
        self.rho = self.parameters.rho * self.weights.small * spread**_SPREAD_POWER

    @property
    def energy(self) -> float:
        cost, breach = self.state.figures[[COST, BREACH]]
        return float(cost + self.shared.formulation.links.breach_cost * breach)

    @property
    def feasible(self) -> bool:
        return bool(self.state.figures[BREACH] == 0)

    def take(self, grid: Array) -> None:
        load(self.model, self.state, grid)

    def catch_up(self) -> None:
        """Takes the best roster of all workers, unless this one is as good."""
        best = self.search.best
        if best and (not self.feasible or best.objective < self.state.figures[COST]):
            self.take(best.grid)

    def find_feasible(self) -> None:
        """Tries for a while, ignoring costs."""
        for _ in range(_REPAIR_TRIES):
            if repair(self.model, self.state, self.search, _REPAIR_ROUNDS):
                break
            self.mend()
        self.annealer.reset_pressure()
        self.shared.offer(self.state)

    def mend(self, missed: Array | None = None) -> None:
        """Prices the rows whose own sums are missed: small moves leave them stuck just short."""
        first_own = self.model.first_own
        missed = breaches(self.model, self.state) if missed is None else missed
        owners = np.searchsorted(first_own, np.flatnonzero(missed[: first_own[-1]]), "right") - 1
        restricted = self.held(enforced=False) if len(owners) else None
        for nurse in np.unique(owners):
            if restricted and not self.search.stopped():
                days = self.random_days(_MENDED_DAYS)
                self.relax(restricted, np.array([nurse]), days, self.rho).respond()

    def offer_mended(self) -> None:
        for _ in range(_MENDING_TRIES):
            self.mend()
        self.shared.offer(self.state)

    def anneal(self, batches: int, hottest: float, share: float) -> None:
        """Cools from `hottest` over so many batches, or faster to keep to a share of the time."""
        annealer, state, spent = self.annealer, self.state, self.shared.allowance(share)
        coldest = min(hottest, _COLDEST * self.weights.small)
        done = 0
        forget_best(state)
        while (progress := max(done / batches, spent())) < 1:
            temperature = hottest * (coldest / hottest) ** progress
            missed = annealer.step(temperature, _HARD_PRESSING if progress > _LATE else _PRESSING)
            stuck = missed & (state.pressure > _STUCK * annealer.usual_pressure)
            stuck[self.model.first_own[-1] :] = False
            self.mend(stuck)
            state.pressure[stuck] = (_STUCK - 1) * annealer.usual_pressure
            self.shared.offer(state)
            done += 1
        self.offer_mended()
        if state.figures[BEST_COST] < min(NO_BEST, self.energy):
            self.take(state.best)

    def random_nurses(self, count: int) -> Array:
        return np.sort(self.rng.permutation(len(self.everyone))[:count])

    def random_days(self, length: int) -> range:
        """The days at the ends of the period are drawn about as often as the others."""
        length = min(length, len(self.period))
        last, overhang = len(self.period) - length, length // 3
        first = int(np.clip(self.rng.integers(-overhang, last + overhang + 1), 0, last))
        return range(first, first + length)

    def held(self, enforced: bool = True) -> Restricted:
        """With the ward totals held where the roster has them."""
        return self.restrictor.restricted(self.restrictor.held(self.state), enforced)

    def table_budget(self, nurses: int, days: int) -> float:
        table = self.parameters.table * (_FAIR_TABLE if self.restrictor.ward_links else 1)
        return table * min(days, _FULL_DAYS) * min(1.0, _FULL_TABLES / nurses)

    def relax(self, restricted: Restricted, nurses: Array, days: range, rho: float) -> Relaxation:
        budget = self.table_budget(len(nurses), len(days))
        planner = self.workspace.planner
        part = planner.plan(restricted.model, self.state, nurses, days, budget, ALL_LABELLED)
        return self.relax_parts(restricted, [part], rho, OWN_RHO)

    def relax_parts(
        self,
        restricted: Restricted,
        parts: list[Part],
        rho: float,
        own_rho: float,
        held: bool = True,
        width: int | None = None,
    ) -> Relaxation:
        days = max(part.stop - part.first for part in parts)
        entries = len(parts[0].nurses) * len(parts) * self.shared.formulation.most_entries(days)
        wanted = self.parameters.columns * min(_MOST_POOL_GROWTH, 1 + days // _DAYS_A_POOL)
        columns = max(_FEWEST_COLUMNS, min(wanted, _POOL_ENTRIES // max(1, entries)))
        sizes = (columns, rho, own_rho, width or self.parameters.beam)
        return Relaxation(self.workspace, restricted, self.state, parts, *sizes, held)

    def relax_tiles(
        self,
        restricted: Restricted,
        tiles: list[Part],
        rho: float,
        own_rho: float,
        held: bool = True,
    ) -> Relaxation:
        """Pricing counts no total in a tile, and its rows after the cheapest differ too little."""
        return self.relax_parts(restricted, tiles, rho, own_rho, held, width=1)

    def new_dive(
        self,
        nurses: Array,
        days: range,
        kind: DiveKind,
        share: float,
        ranges: Ranges,
        rho_share: float = 1.0,
    ) -> Dive:
        noise = float(self.rng.choice(_NOISES if kind.spare_rounds else _NOISES[:2]))
        rho = rho_share * self.rho * 2 ** self.rng.uniform(-_RHO_DOUBLINGS, _RHO_DOUBLINGS)
        relaxation = self.relax(self.restrictor.restricted(ranges), nurses, days, rho)
        plan = plan_dive(self.weights.small, self.rho, kind, noise, self.parameters.sweeps)
        return Dive(relaxation, plan, self.shared.allowance(share))

    def dive(self, nurses: Array, days: range, kind: DiveKind, share: float) -> None:
        """Solves some nurses' days again. The roster gets no worse."""
        self.new_dive(nurses, days, kind, share, self.restrictor.held(self.state)).improve()
        self.shared.offer(self.state)
