"""Completion bounds for a nurse none of whose totals is counted: a plain shortest path.

It fills in the same nodes and table as `completion.fill_table`, several times as fast.
"""

import numpy as np

from ..kernel.jit import Array, subroutine
from ..kernel.model import Model, arc_index
from ..kernel.state import State
from .completion import Graph, follow, onward
from .part import INFINITE, Part


@subroutine
def fill_uncounted(
    model: Model, state: State, part: Part, member: int, graph: Graph, table: Array
) -> float:
    """Gives the cheapest row's price, after `price_values`."""
    nurse, steps = part.nurses[member], part.stop - part.first
    widths = model.layer_width[model.automaton[nurse], part.first :]
    first = later = 0
    for step in range(steps, -1, -1):
        # A barred arc leads to state -1, so that the loop needs no test for it.
        table[first] = INFINITE
        for here in range(widths[step]):
            if step == steps:
                least = part.end_cost[member, here]
            else:
                least, arcs = INFINITE, arc_index(model, nurse, part.first + step, here, 0)
                for kind in range(np.uint64(graph.kind_count[step])):
                    value = graph.kinds[step, kind]
                    cost = follow(model, graph, step, arcs + value, value)[0]
                    target = model.arc_target[np.uint64(arcs + value)]
                    least = min(least, cost + table[np.uint64(later + 1 + target)])
            node = graph.nodes[step, here]
            node["low"], node["high"], node["start"] = 0, 0, first + 1 + here
            table[first + 1 + here] = least
        first, later = first + 1 + widths[step], first
    return onward(graph, table, 0, state.before[nurse, part.first], 0, 0)
