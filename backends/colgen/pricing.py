"""The pricing problem: each member's cheapest rows at given prices, and a bound on them."""

from typing import NamedTuple

from ..kernel.jit import Array, inline, kernel
from ..kernel.model import Model
from ..kernel.state import State
from .columns import (
    ColumnPool,
    apply_bias,
    describe_column,
    free_column,
    pull_toward_mixture,
    reduced_cost,
)
from .completion import Graph, fill_table, price_values
from .labels import Labels, outlook_of, price_left_out, search_labels, trace
from .linking import Links, proximal_price
from .master import Master, rebalance
from .part import IDLE, INFINITE, Part, Tallying, tally_up, total_cost
from .shortest_path import fill_uncounted

COLUMNS_A_PRICING = 3
# For each cell by which a left-out total misses, its dual moves by this share of the smallest
# weight plus this share of itself. Away from zero it may make up to so many such steps at once.
_DUAL_STEP, _OWN_SHARE, _MOST_STEPS = 0.3, 0.015, 3
# Prices that differ by less are equal.
_TIE = 1e-7


class PricingScratch(NamedTuple):
    """One thread's."""

    graph: Graph
    labels: Labels
    tallying: Tallying
    change: Array
    rng: Array


class Pricing(NamedTuple):
    """What one sweep over the members is to do."""

    members: Array
    # By member: whether to price her. Unless `mixing`, no row of hers is cheaper than `bound`.
    due: Array
    bound: Array
    # The most labels a day. With 1 there is only the table's cheapest row, and no bound.
    width: int
    smallest_weight: float
    # With `mixing`, each member takes up her new columns, and so moves the prices, before the next
    # is priced. Her cells get cheaper by `pull` times their share in her mixture.
    mixing: bool = False
    pull: float = 0.0
    # Above 0, a value is taken out of `part.allowed` if every row with it has a price of at least
    # her `bound`, as given, plus this.
    gap: float = 0.0


@inline
def _steer(
    model: Model,
    links: Links,
    part: Part,
    master: Master,
    member: int,
    scratch: PricingScratch,
    small: float,
) -> float:
    """Takes a subgradient step on the left-out totals' duals, from the table's cheapest row.

    Gives what those totals add to that row's price.
    """
    amount = scratch.tallying.amount
    touched = tally_up(model, part, part.nurses[member], scratch.labels.row, scratch.tallying)
    added = 0.0
    for place in range(part.left_out_count[member]):
        tally = part.left_out[member, place]
        added += outlook_of(links, part, scratch.labels, tally, amount[tally], part.stop)
        if not part.unwatched[tally]:
            total, cell = part.outside[tally] + amount[tally], links.cell_weight[tally]
            old = master.price[tally]
            step = _DUAL_STEP * small / cell + _OWN_SHARE * abs(old)
            new = proximal_price(links.corners, links.curve[tally], old, step / cell, total)
            most = step if abs(new) < abs(old) else _MOST_STEPS * step
            master.dual[tally] = master.price[tally] = max(old - most, min(old + most, new))
    for entry in range(touched):
        amount[scratch.tallying.touched[entry]] = 0
    return added


@inline
def _fixed_cost(model: Model, links: Links, part: Part, nurse: int) -> float:
    """Of her totals that the part cannot change."""
    cost = 0.0
    for tally in range(model.first_own[nurse], model.first_own[nurse + 1]):
        if part.role[tally] == IDLE and model.table_start[tally] >= 0:
            cost += total_cost(model, links, tally, part.outside[tally])
    return cost


@inline
def _cheapest_column(prices: Array, pool: ColumnPool, member: int) -> float:
    cheapest = INFINITE / 2
    for column in range(pool.size[member]):
        pool.reduced_cost[member, column] = reduced_cost(prices, pool, member, column)
        cheapest = min(cheapest, pool.reduced_cost[member, column])
    return cheapest


@inline
def _cheapest_label(finished: Array, count: int) -> int:
    cheapest = 0
    for label in range(count):
        if finished[label]["rank"] < finished[cheapest]["rank"]:
            cheapest = label
    return cheapest


@inline
def _keep_live_values(part: Part, labels: Labels, member: int) -> None:
    for step in range(part.allowed.shape[1]):
        for value in range(part.allowed.shape[2]):
            part.allowed[member, step, value] &= labels.live[step, value]


@kernel
def price_members(
    model: Model,
    links: Links,
    state: State,
    part: Part,
    master: Master,
    pool: ColumnPool,
    scratch: PricingScratch,
    table: Array,
    task: Pricing,
) -> None:
    # One long function, because numba optimises all that a helper calls once more in its caller.
    graph, labels, steps = scratch.graph, scratch.labels, part.stop - part.first
    finished = labels.by_day[steps]
    for member in task.members:
        if task.pull:
            pull_toward_mixture(pool, member, task.pull)
        least, width, exact = INFINITE, 0, False
        outside, cutoff, least_added = 0.0, INFINITE / 2, 0.0
        if task.due[member]:
            outside = price_values(
                model, state, part, member, master.price, pool.bias[member], graph
            )
            outside += _fixed_cost(model, links, part, part.nurses[member])
            if part.tally[member, 0] < 0 and part.tally[member, 1] < 0:
                least = fill_uncounted(model, state, part, member, graph, table)
            else:
                least = fill_table(model, links, state, part, member, graph, table)
        if least < INFINITE / 2:
            least_added, exact = price_left_out(model, links, part, member, master.price, labels)
            # With totals left out, the table's own cheapest row is looked at first.
            width = 1 if part.left_out_count[member] else min(task.width, COLUMNS_A_PRICING)
            if task.gap > 0:
                cutoff, width = task.bound[member] + task.gap - outside, task.width
            elif not task.mixing:
                cutoff = _cheapest_column(master.price, pool, member) - outside - _TIE
        found, missed = 0, INFINITE
        while width:
            limit = cutoff if width > 1 else INFINITE / 2
            found, missed = search_labels(
                model, links, state, part, member, graph, table, labels, width, limit
            )
            if width > 1 or not found or task.width == 1:
                break
            trace(part, labels, steps, 0, steps)
            added = _steer(model, links, part, master, member, scratch, task.smallest_weight)
            width = task.width if added > least_added + _TIE else COLUMNS_A_PRICING
        if task.gap > 0:
            if exact:
                _keep_live_values(part, labels, member)
            continue
        for _ in range(min(found, COLUMNS_A_PRICING)):
            label = _cheapest_label(finished, found)
            missed = min(missed, finished[label]["rank"])
            finished[label]["rank"] = INFINITE
            trace(part, labels, steps, label, steps)
            column = free_column(pool, member, labels.row[part.first : part.stop])
            if column >= 0:
                row, tallying = labels.row, scratch.tallying
                describe_column(
                    model, links, state, part, master.linked, pool, member, column, row, tallying
                )
        if task.mixing:
            apply_bias(pool, member)
            rebalance(links, master, pool, member, scratch.change, True)
        else:
            task.bound[member] = outside + max(least + least_added, missed if exact else -INFINITE)
