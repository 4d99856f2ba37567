"""The search tree, and the single-player UCT that chooses among a node's children."""

import math
from typing import NamedTuple

import numpy as np

from ..kernel.jit import Array, inline

# A BRANCH may still gain children, and an EXPANDED one has them all. A TERMINAL node has no valid
# move. Below a FULLY_EXPLORED one, every move has been played.
BRANCH, EXPANDED, TERMINAL, FULLY_EXPLORED = range(4)
NODE = np.dtype(
    [
        ("sum", np.float64),
        ("squares", np.float64),
        ("visits", np.uint32),
        # The root is nobody's child or sibling, so 0 stands for none.
        ("child", np.int32),
        ("sibling", np.int32),
        ("value", np.uint8),
        ("kind", np.uint8),
    ],
    align=True,
)
ROOT = 0
SIZE, PLAY_OUTS, CELLS_PLAYED, BEST_COST, FIRST_COST = range(5)
NO_COST = -1


class Tree(NamedTuple):
    nodes: Array
    # Indexed by SIZE, PLAY_OUTS and so on.
    figures: Array
    # The node before each move of the current play-out.
    path: Array
    best: Array


def new_tree(nurse_count: int, day_count: int, most_nodes: int) -> Tree:
    tree = Tree(
        nodes=np.zeros(most_nodes, NODE),
        figures=np.zeros(5, np.int64),
        path=np.zeros(nurse_count * day_count + 1, np.int64),
        best=np.zeros((nurse_count, day_count), np.uint8),
    )
    tree.figures[[BEST_COST, FIRST_COST]] = NO_COST
    clear(tree)
    return tree


def clear(tree: Tree) -> None:
    tree.nodes[: tree.figures[SIZE]] = 0
    tree.figures[SIZE] = 1


@inline
def uct(total: float, squares: float, visits: int, parent_visits: int, c: float, d: float) -> float:
    mean = total / visits
    spread = max(0.0, squares - visits * mean * mean)
    exploration = c * math.sqrt(math.log(parent_visits) / visits)
    return mean + exploration + math.sqrt((spread + d) / visits)


@inline
def best_child(nodes: Array, parent: int, c: float, d: float) -> int:
    """The child with the highest UCT among those with something left to explore, or 0."""
    chosen, highest = 0, -math.inf
    child = int(nodes[parent]["child"])
    while child:
        node = nodes[child]
        if node["kind"] < TERMINAL:
            bound = uct(node["sum"], node["squares"], node["visits"], nodes[parent]["visits"], c, d)
            if bound > highest:
                chosen, highest = child, bound
        child = int(node["sibling"])
    return chosen


@inline
def has_child(nodes: Array, parent: int, value: int) -> bool:
    child = nodes[parent]["child"]
    while child and nodes[child]["value"] != value:
        child = nodes[child]["sibling"]
    return bool(child != 0)


@inline
def add_child(tree: Tree, parent: int, value: int) -> int:
    child = int(tree.figures[SIZE])
    tree.figures[SIZE] += 1
    tree.nodes[child]["value"] = value
    tree.nodes[child]["sibling"] = tree.nodes[parent]["child"]
    tree.nodes[parent]["child"] = child
    return child
