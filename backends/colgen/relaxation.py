"""The relaxation in which each member takes a mixture of rows."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ..kernel.jit import Array
from ..kernel.state import State
from . import sweep
from .links import curves_in_force
from .mixing import ANCHOR_STEP, Market, add_up, link_cost, mix, reprice
from .part import LEFT_OUT, LINKED, Part
from .pool import Pool, new_pool
from .workbench import Workbench


class Tile(NamedTuple):
    part: Part
    pool: Pool
    # The market, with only those links active that no other tile feeds.
    market: Market


class Relaxation:
    """Starts with each member wholly on her row in `state`, whose other cells must not change.

    Several parts are the same nurses' consecutive days: see `Planner.tiles`.
    """

    def __init__(
        self,
        bench: Workbench,
        state: State,
        parts: Sequence[Part],
        columns: int,
        rho: float,
        own_rho: float,
    ) -> None:
        self.bench, self.state = bench, state
        self.model, self.links = model, links = bench.setting.model, bench.setting.links
        self.nurses, self.days = parts[0].nurses, slice(parts[0].first, parts[-1].stop)
        role = parts[0].role
        curve = curves_in_force(model, links, state)
        fed = [(links.first_day < part.stop) & (links.last_day >= part.first) for part in parts]
        feeders = np.sum(fed, axis=0)
        linked = (curve[:, 1] > 0) & (feeders > 0)
        linked[: len(role)] = role == LINKED
        self.priced = linked.copy()
        self.priced[: len(role)] |= role >= LEFT_OUT
        anchor = np.where(self.priced, bench.multipliers, 0.0)
        self._stiffness = stiffness = links.cell_weight**-2
        stiffness[: len(role)] *= own_rho
        self.rho = rho
        self.market = market = Market(
            linked=linked,
            active=np.flatnonzero(linked),
            curve=curve,
            rho=rho * stiffness,
            total=np.zeros(len(curve)),
            anchor=anchor,
            price=anchor.copy(),
        )
        self._spanning = market._replace(active=np.flatnonzero(linked & (feeders > 1)))
        self.tiles = []
        for part, mine in zip(parts, fed, strict=True):
            entries = bench.setting.most_entries(part.stop - part.first)
            pool = new_pool(model, part, columns, entries)
            sweep.add_current_rows(model, links, state, part, linked, pool, bench.desks[0])
            add_up(market, pool)
            active = np.flatnonzero(linked & mine & (feeders == 1))
            self.tiles.append(Tile(part, pool, market._replace(active=active)))
        self._outside = np.concatenate([state.totals, state.sum_totals.ravel()]) - market.total
        self._recount()

    def _recount(self) -> None:
        """Also clears the errors that threads leave, since they update the totals without locks."""
        self.market.total[:] = self._outside
        for tile in self.tiles:
            add_up(self.market, tile.pool)
        reprice(self.links, self.market, 0.0)

    def soften(self, rho: float) -> None:
        """Sets the price step of the links that span nurses."""
        shared = slice(self.model.first_own[-1], None)
        self.market.rho[shared] = rho * self._stiffness[shared]

    @property
    def purity(self) -> Array:
        """By tile and member: the heaviest weight."""
        return np.array([tile.pool.weight.max(axis=1) for tile in self.tiles])

    def step(self, due: Array | None, pull: float, sweeps: int) -> None:
        """Prices the members who are due, by tile and member, or else all; then mixes."""
        bench, tiles, threads = self.bench, self.tiles, len(self.bench.desks)
        members = bench.random.permutation(len(self.nurses))
        order = bench.random.permutation(len(tiles)).tolist()
        chosen = np.ones((len(tiles), len(members)), np.bool_) if due is None else due

        def offer(thread: int) -> None:
            mine, first = members[thread::threads].copy(), thread * len(order) // threads
            for index in order[first:] + order[:first]:
                part, pool, market = tiles[index]
                desk, table = bench.desks[thread], bench.table(thread, part)
                arguments = (self.model, self.links, self.state, part, market, pool, desk, table)
                if not bench.stopped():
                    sweep.offer_rows(
                        *arguments, mine, chosen[index], pull, bench.setting.weights.small
                    )

        bench.in_threads(offer)
        if threads > 1:
            self._recount()
        if len(tiles) == 1:
            self._mix(members, range(sweeps), 0)
            return
        for first in range(0, sweeps, 4):
            bench.in_threads(partial(self._mix, members, range(first, first + 4)))
            # Each tile has moved the multipliers of its own links, and left those that span tiles.
            reprice(self.links, self._spanning, ANCHOR_STEP)

    def _mix(self, members: Array, sweeps: range, thread: int) -> None:
        desk, order = self.bench.desks[thread], members.copy()
        for _, pool, market in self.tiles[thread :: len(self.bench.desks)]:
            mix(self.links, market, pool, order, sweeps.start, sweeps.stop, desk.change, desk.rng)

    def respond(self) -> None:
        """Gives a lone member her best row, pricing each link at what one cell more would cost."""
        pool = self.tiles[0].pool
        pool.weight[:] = 0
        self._outside += 0.5 * self.links.cell_weight
        self.market.rho[:] *= 1e9
        self._recount()
        self.step(None, 0.0, 0)
        pool.weight[0, np.argmin(pool.reduced_cost[0, : pool.size[0]])] = 1
        self.round_off()

    def support(self) -> Array:
        """By member, day and value: whether a row in use has it."""
        used = [np.zeros(tile.pool.bias.shape, np.bool_) for tile in self.tiles]
        for (_, pool, _), cells in zip(self.tiles, used, strict=True):
            members, columns = np.argwhere(pool.weight > 0).T
            cells[members[:, None], np.arange(pool.rows.shape[2]), pool.rows[members, columns]] = (
                True
            )
        return np.concatenate(used, axis=1)

    def set_multipliers(self, multipliers: Array) -> None:
        self.market.anchor[:] = multipliers
        self._recount()

    def remember_multipliers(self) -> None:
        self.bench.multipliers[self.priced] = self.market.anchor[self.priced]

    def round_off(self) -> None:
        for part, pool, _ in self.tiles:
            sweep.round_off(self.model, self.state, part, pool)

    def value(self, smoothed: bool = True) -> float:
        """The mixture's cost on its rows and links: see `link_cost`."""
        rows = sum(float((pool.weight * pool.own_cost).sum()) for _, pool, _ in self.tiles)
        return rows + link_cost(self.links, self.market, smoothed)
