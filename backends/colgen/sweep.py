"""The passes over a part's members: offering new rows, bounding, and rounding."""

from typing import NamedTuple

import numpy as np

from ..kernel.jit import Array, inline, kernel
from ..kernel.local_search import put_block
from ..kernel.model import Model
from ..kernel.state import State
from .beam import Beam, search_beam, trace
from .links import Links, proximal_price
from .mixing import Market, rebalance
from .part import INFINITE, Part, Tallying, tally_up, weighed
from .pool import Pool, add_row, apply_bias, pull_toward_mixture
from .pricing import Pricer, fill_table, price_values

_ROWS_A_PRICING = 3
# A left-out total's multiplier moves by this share of the smallest weight for each cell of excess.
_MULTIPLIER_STEP = 0.3


class Desk(NamedTuple):
    """One thread's scratch."""

    pricer: Pricer
    beam: Beam
    tallying: Tallying
    change: Array
    rng: Array


@kernel
def add_current_rows(
    model: Model, links: Links, state: State, part: Part, linked: Array, pool: Pool, desk: Desk
) -> None:
    for member, nurse in enumerate(part.nurses):
        add_row(model, links, state, part, linked, pool, member, state.grid[nurse], desk.tallying)
        pool.weight[member, 0] = 1


@inline
def _steer(
    model: Model, links: Links, part: Part, market: Market, member: int, desk: Desk, small: float
) -> bool:
    """Moves the multipliers by the excess of the beam's row. True if it has an excess."""
    amount = desk.tallying.amount
    touched = tally_up(model, part, part.nurses[member], desk.beam.row, desk.tallying)
    excessive = False
    for place in range(part.left_out_count[member]):
        tally = part.left_out[member, place]
        total, cell = part.outside[tally] + amount[tally], links.cell_weight[tally]
        ideal = max(part.ideal[tally], part.outside[tally])
        excessive |= weighed(model, links, tally, total) > weighed(model, links, tally, ideal)
        old = market.price[tally]
        step = _MULTIPLIER_STEP * (small / cell + 0.05 * abs(old))
        new = proximal_price(links.corners, links.curve[tally], old, step / cell, total)
        most = step if abs(new) < abs(old) else 3 * step
        market.anchor[tally] = market.price[tally] = max(old - most, min(old + most, new))
    for entry in range(touched):
        amount[desk.tallying.touched[entry]] = 0
    return excessive


@kernel
def offer_rows(
    model: Model,
    links: Links,
    state: State,
    part: Part,
    market: Market,
    pool: Pool,
    desk: Desk,
    table: Array,
    members: Array,
    due: Array,
    pull: float,
    small: float,
) -> None:
    """Prices each member who is `due`, and lets her take up the new rows before the next one."""
    beam, steps = desk.beam, part.stop - part.first
    for member in members:
        if pull:
            pull_toward_mixture(pool, member, pull)
        if due[member]:
            price_values(model, state, part, member, market.price, pool.bias[member], desk.pricer)
            possible = (
                fill_table(model, links, state, part, member, desk.pricer, table) < INFINITE / 2
            )
            width = 1 if possible and part.left_out_count[member] else _ROWS_A_PRICING * possible
            while width:
                found = search_beam(
                    model, links, state, part, member, desk.pricer, table, beam, width
                )
                rows, wider = min(found, _ROWS_A_PRICING), 0
                if width == 1 and found:
                    trace(part, beam, steps, 0, steps)
                    excessive = _steer(model, links, part, market, member, desk, small)
                    rows, wider = (0, beam.entries.shape[1]) if excessive else (0, _ROWS_A_PRICING)
                for entry in range(rows):
                    trace(part, beam, steps, entry, steps)
                    add_row(
                        model,
                        links,
                        state,
                        part,
                        market.linked,
                        pool,
                        member,
                        beam.row,
                        desk.tallying,
                    )
                width = wider
        apply_bias(pool, member)
        rebalance(links, market, pool, member, desk.change, True)


@kernel
def cheapest_row(
    model: Model,
    links: Links,
    state: State,
    part: Part,
    member: int,
    prices: Array,
    no_bias: Array,
    pricer: Pricer,
    table: Array,
) -> float:
    """No row of the member has a lower price."""
    unwatched = price_values(model, state, part, member, prices, no_bias, pricer)
    return unwatched + fill_table(model, links, state, part, member, pricer, table)


@kernel
def round_off(model: Model, state: State, part: Part, pool: Pool) -> None:
    """Puts each member's heaviest row into the roster."""
    for member, nurse in enumerate(part.nurses):
        row = pool.rows[member, np.argmax(pool.weight[member])]
        put_block(model, state, nurse, part.first, row)
