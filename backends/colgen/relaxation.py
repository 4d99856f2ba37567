"""Column generation with the augmented Lagrangian master: each member takes a mixture of rows."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ..kernel.jit import Array
from ..kernel.state import State
from .columns import ColumnPool, new_pool
from .linking import curves_in_force
from .master import DUAL_STEP, SWEEPS_A_DUAL_STEP, Master, add_up, link_cost, mix, reprice
from .part import LEFT_OUT, Part
from .pricing import Pricing
from .restrictions import Restricted
from .rosters import review, round_off
from .workspace import Workspace

# With rho this many times as large, a price is simply its curve's slope.
_RIGID = 1e9
# A nurse's own totals are held this firmly, against links that span nurses, when they are linked.
OWN_RHO = 0.5


class Tile(NamedTuple):
    part: Part
    pool: ColumnPool
    # The master, with only those links active that no other tile feeds.
    master: Master


class Relaxation:
    """Starts with each member wholly on her row in `state`, whose other cells must not change.

    Several parts are the same nurses' consecutive days: see `Planner.tiles`.
    """

    def __init__(
        self,
        workspace: Workspace,
        restricted: Restricted,
        state: State,
        parts: Sequence[Part],
        columns: int,
        rho: float,
        own_rho: float,
        width: int,
        conditions_held: bool = True,
    ) -> None:
        self.workspace, self.state = workspace, state
        self.model, self.links = model, links = restricted
        self.restricted, self._width = restricted, width
        self.nurses, self.days = parts[0].nurses, slice(parts[0].first, parts[-1].stop)
        role = parts[0].role
        curve = curves_in_force(model, links, state if conditions_held else None)
        fed = [(links.first_day < part.stop) & (links.last_day >= part.first) for part in parts]
        feeders = np.sum(fed, axis=0)
        linked = parts[0].linked((curve[:, 1] > 0) & (feeders > 0))
        self.priced = linked.copy()
        self.priced[: len(role)] |= role >= LEFT_OUT
        dual = np.where(self.priced, workspace.duals, 0.0)
        self._stiffness = stiffness = links.cell_weight**-2
        stiffness[: len(role)] *= own_rho
        self.rho = rho
        self.master = master = Master(
            linked=linked,
            active=np.flatnonzero(linked),
            curve=curve,
            rho=rho * stiffness,
            total=np.zeros(len(curve)),
            dual=dual,
            price=dual.copy(),
        )
        self._spanning = master._replace(active=np.flatnonzero(linked & (feeders > 1)))
        # By member: whether she is held to one column.
        self.fixed = np.zeros(len(self.nurses), np.bool_)
        self.tiles = []
        for part, mine in zip(parts, fed, strict=True):
            entries = workspace.formulation.most_entries(part.stop - part.first)
            pool = new_pool(model, part, columns, entries)
            pool.rows[:, 0] = state.grid[part.nurses, part.first : part.stop]
            pool.size[:], pool.weight[:, 0] = 1, 1
            members = np.arange(len(part.nurses))
            review(restricted, state, part, linked, pool, members, workspace.scratches[0])
            add_up(master, pool)
            active = np.flatnonzero(linked & mine & (feeders == 1))
            self.tiles.append(Tile(part, pool, master._replace(active=active)))
        self._outside = np.concatenate([state.totals, state.sum_totals.ravel()]) - master.total
        self._recount()

    def _recount(self) -> None:
        """Also clears the errors that threads leave, since they update the totals without locks."""
        self.master.total[:] = self._outside
        for tile in self.tiles:
            add_up(self.master, tile.pool)
        reprice(self.links, self.master, 0.0)

    def start_from(self, other: ColumnPool) -> None:
        """Takes over the rows and weights of a pool of the same size, for the same part."""
        [(part, pool, _)] = self.tiles
        pool.size[:], pool.rows[:], pool.weight[:] = other.size, other.rows, other.weight.clip(0)
        arguments = (self.restricted, self.state, part, self.master.linked, pool)
        review(*arguments, np.arange(len(part.nurses)), self.workspace.scratches[0])
        self._recount()

    def set_rho(self, rho: float) -> None:
        """Sets the price step of every link."""
        self.rho, self.master.rho[:] = rho, rho * self._stiffness

    def soften(self, rho: float) -> None:
        """Sets the price step of the links that span nurses."""
        shared = slice(self.model.first_own[-1], None)
        self.master.rho[shared] = rho * self._stiffness[shared]

    @property
    def purity(self) -> Array:
        """By tile and member: the heaviest weight."""
        return np.array([tile.pool.weight.max(axis=1) for tile in self.tiles])

    def step(self, due: Array | None, pull: float, sweeps: int) -> None:
        """Prices the members who are due, by tile and member, or else all; then mixes."""
        workspace, tiles, threads = self.workspace, self.tiles, len(self.workspace.scratches)
        members = workspace.rng.permutation(np.flatnonzero(~self.fixed))
        order = workspace.rng.permutation(len(tiles)).tolist()
        chosen = np.ones((len(tiles), len(self.nurses)), np.bool_) if due is None else due

        small, unused = workspace.formulation.weights.small, np.zeros(len(self.nurses))

        def offer(thread: int) -> None:
            mine, first = members[thread::threads].copy(), thread * len(order) // threads
            for index in order[first:] + order[:first]:
                part, pool, master = tiles[index]
                task = Pricing(mine, chosen[index], unused, self._width, small, True, pull)
                workspace.price(thread, self.restricted, self.state, part, master, pool, task)

        workspace.in_threads(offer)
        if threads > 1:
            self._recount()
        if len(tiles) == threads == 1:
            self._mix(members, range(sweeps), 0)
            return
        for first in range(0, sweeps, SWEEPS_A_DUAL_STEP):
            some = range(first, first + SWEEPS_A_DUAL_STEP)
            workspace.in_threads(partial(self._mix, members, some))
            # Each tile has moved the duals of its own links, and left those that span tiles.
            reprice(self.links, self._spanning, DUAL_STEP)

    def _mix(self, members: Array, sweeps: range, thread: int) -> None:
        scratch, order = self.workspace.scratches[thread], members.copy()
        threads = len(self.workspace.scratches)
        tiles = self.tiles[thread::threads]
        if len(self.tiles) == 1:
            # The threads share the members, and only the first moves the duals.
            [tile], order = self.tiles, members[thread::threads].copy()
            tiles = [tile._replace(master=self._spanning) if thread else tile]
        for _, pool, master in tiles:
            mix(
                self.links,
                master,
                pool,
                order,
                sweeps.start,
                sweeps.stop,
                scratch.change,
                scratch.rng,
            )

    def fix(self, members: Array) -> None:
        """Holds each of them to her heaviest column."""
        self.fixed[members] = True
        for _, pool, _ in self.tiles:
            heaviest = pool.weight[members].argmax(axis=1)
            pool.weight[members] = 0
            pool.weight[members, heaviest] = 1
        self._recount()

    def respond(self) -> None:
        """Gives a lone member her best row, pricing each link at what one cell more would cost."""
        pool = self.tiles[0].pool
        pool.weight[:] = 0
        self._outside += 0.5 * self.links.cell_weight
        self.master.rho[:] *= _RIGID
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

    def set_duals(self, duals: Array) -> None:
        self.master.dual[:] = duals
        self._recount()

    def remember_duals(self) -> None:
        self.workspace.duals[self.priced] = self.master.dual[self.priced]

    def round_off(self) -> None:
        for part, pool, _ in self.tiles:
            round_off(self.workspace.formulation.model, self.state, part, pool)

    def value(self, smoothed: bool = True) -> float:
        """The mixture's cost on its rows and links: see `link_cost`."""
        rows = sum(float((pool.weight * pool.own_cost).sum()) for _, pool, _ in self.tiles)
        return rows + link_cost(self.links, self.master, smoothed)
