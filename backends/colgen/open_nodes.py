"""The nodes of the search tree that are still to be solved. Several workers may take them."""

import heapq
import itertools
import math
import threading
from typing import NamedTuple

from ..kernel.jit import Array
from .branching import Split
from .restrictions import Ranges


class Parent(NamedTuple):
    ranges: Ranges
    # `allowed`, packed into bits.
    cells: Array
    duals: Array
    value: float
    split: Split


class Node(NamedTuple):
    """Nodes are taken by their rounded bound, and of equals the newest first."""

    level: int
    age: int
    bound: float
    parent: Parent
    child: int


class OpenNodes:
    def __init__(self) -> None:
        self._waiting: list[Node] = []
        self._taken: dict[int, Node] = {}
        self._ages = itertools.count(0, -1)
        self._lock = threading.Lock()

    def __len__(self) -> int:
        """Of those that no worker has taken."""
        return len(self._waiting)

    def add(self, level: int, bound: float, parent: Parent, child: int) -> None:
        with self._lock:
            heapq.heappush(self._waiting, Node(level, next(self._ages), bound, parent, child))

    def take(self) -> Node | None:
        """It still holds the bound down until it is closed."""
        with self._lock:
            if not self._waiting:
                return None
            node = heapq.heappop(self._waiting)
            self._taken[node.age] = node
            return node

    def close(self, node: Node) -> float:
        """Its children must have been added. Gives the lowest level that is still open."""
        with self._lock:
            del self._taken[node.age]
            lowest = (*self._waiting[:1], *self._taken.values())
            return min((each.level for each in lowest), default=math.inf)
