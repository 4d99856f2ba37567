"""The relaxation in which each member of a part takes a mixture of rows."""

from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from ..kernel.chance import generator
from ..kernel.jit import Array
from ..kernel.model import BREACH_PER_CELL, Model
from ..kernel.state import State
from ..kernel.weights import Weights
from . import sweep
from .beam import new_beam
from .links import Links, curves_in_force, make_links
from .mixing import Market, link_cost, mix, recount
from .part import LEFT_OUT, LINKED, Part, new_tallying
from .planning import Planner
from .pool import links_a_day, most_entries, new_pool
from .pricing import new_pricer, table_size, twins

# A hard sum missed by one cell is priced at most this many times the sternest soft rule.
_HARDNESS = 30


@dataclass(frozen=True)
class Setting:
    """What all threads share and none changes."""

    model: Model
    weights: Weights
    links: Links
    twin: Array
    links_a_day: int

    @classmethod
    def of(cls, model: Model, weights: Weights) -> "Setting":
        links = make_links(model, _HARDNESS * weights.large / BREACH_PER_CELL)
        return cls(model, weights, links, twins(model), links_a_day(model))


class Workbench:
    """One search's scratch, and the multipliers that it carries from part to part."""

    def __init__(self, setting: Setting, beam_width: int, threads: int, *seeds: int) -> None:
        model, links = setting.model, setting.links
        self.setting = setting
        self.multipliers = np.zeros(len(links.curve))
        self.planner = Planner(model, links, self.multipliers, setting.weights.small)
        self.random = np.random.default_rng([seed % 2**64 for seed in seeds])
        self.desks = [
            sweep.Desk(
                pricer=new_pricer(model, setting.twin),
                beam=new_beam(model, beam_width, self.planner.longest_match),
                tallying=new_tallying(links),
                change=np.zeros((len(links.curve) + 1, 3)),
                rng=generator(*seeds, thread),
            )
            for thread in range(threads)
        ]
        self.helpers: Executor | None = None
        self._tables = [np.empty(0, np.float32)] * threads

    def table(self, thread: int, part: Part) -> Array:
        if len(self._tables[thread]) < table_size(part):
            self._tables[thread] = np.zeros(2 * table_size(part), np.float32)
        return self._tables[thread]


class Relaxation:
    """Starts with each member wholly on her row in `state`, whose other cells must not change."""

    def __init__(
        self, bench: Workbench, state: State, part: Part, columns: int, rho: float, own_rho: float
    ) -> None:
        self.bench, self.state, self.part = bench, state, part
        self.model, self.links = model, links = bench.setting.model, bench.setting.links
        own = len(part.role)
        curve = curves_in_force(model, links, state)
        linked = (curve[:, 1] > 0) & (links.first_day < part.stop) & (links.last_day >= part.first)
        linked[:own] = part.role == LINKED
        self.priced = linked.copy()
        self.priced[:own] |= part.role >= LEFT_OUT
        anchor = np.where(self.priced, bench.multipliers, 0.0)
        self.stiffness = links.cell_weight**-2
        self.stiffness[:own] *= own_rho
        totals = np.concatenate([state.totals, state.sum_totals.ravel()]).astype(np.float64)
        self.market = market = Market(
            linked=linked,
            active=np.flatnonzero(linked),
            curve=curve,
            rho=rho * self.stiffness,
            total=np.zeros(len(curve)),
            fixed=np.zeros(len(curve)),
            anchor=anchor,
            price=anchor.copy(),
        )
        entries = most_entries(model, part.stop - part.first, bench.setting.links_a_day)
        self.pool = new_pool(model, part, columns, entries)
        self.members = np.arange(len(part.nurses))
        sweep.add_current_rows(model, links, state, part, linked, self.pool, bench.desks[0])
        recount(links, market, self.pool)
        market.fixed[:] = totals - market.total
        recount(links, market, self.pool)

    def set_rho(self, rho: float) -> None:
        self.market.rho[:] = rho * self.stiffness

    @property
    def purity(self) -> Array:
        """Each member's heaviest weight."""
        return np.asarray(self.pool.weight.max(axis=1))

    def step(self, due: Array, pull: float, sweeps: int) -> None:
        """Prices the members who are due, then mixes."""
        bench, market, pool = self.bench, self.market, self.pool
        bench.random.shuffle(self.members)
        threads = len(bench.desks) if bench.helpers else 1

        def work(thread: int) -> None:
            desk, table = bench.desks[thread], bench.table(thread, self.part)
            mine = self.members[thread::threads].copy()
            arguments = (self.model, self.links, self.state, self.part, market, pool, desk, table)
            sweep.offer_rows(*arguments, mine, due, pull, bench.setting.weights.small)

        if bench.helpers:
            others = bench.helpers.map(work, range(1, threads))
            work(0)
            list(others)
            recount(self.links, market, pool)
        else:
            work(0)
        desk = bench.desks[0]
        mix(self.links, market, pool, self.members, sweeps, desk.change, desk.rng)

    def respond(self) -> None:
        """Gives a lone member her best row, pricing each link at what one cell more would cost."""
        market, pool = self.market, self.pool
        pool.weight[:] = 0
        market.fixed[:] += 0.5 * self.links.cell_weight
        self.set_rho(1e3 * self.links.breach_cost)
        recount(self.links, market, pool)
        self.step(np.ones(1, np.bool_), 0.0, 0)
        pool.weight[0, np.argmin(pool.reduced_cost[0, : pool.size[0]])] = 1
        self.round_off()

    def support(self) -> Array:
        """By member, day of the part and value: whether a row in use has it."""
        members, columns = np.nonzero(self.pool.weight > 0)
        used = np.zeros(self.pool.bias.shape, np.bool_)
        used[members[:, None], np.arange(used.shape[1]), self.pool.rows[members, columns]] = True
        return used

    def remember_multipliers(self) -> None:
        self.bench.multipliers[self.priced] = self.market.anchor[self.priced]

    def round_off(self) -> None:
        sweep.round_off(self.model, self.state, self.part, self.pool)

    def value(self, smoothed: bool = True) -> float:
        """The mixture's cost on the part's rows and links: see `link_cost`."""
        rows = np.vdot(self.pool.weight, self.pool.own_cost)
        return float(rows + link_cost(self.links, self.market, smoothed))
