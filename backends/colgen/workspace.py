"""What master problems are solved with: the arrays that all share, and each search's scratch."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from ..kernel.jit import Array
from ..kernel.model import BREACH_PER_CELL, SHARED, Model
from ..kernel.rng import generator
from ..kernel.state import State
from ..kernel.weights import Weights
from .columns import ColumnPool
from .completion import new_graph, table_size, twins
from .labels import new_labels
from .linking import Links, make_links
from .master import Master
from .part import Part, new_tallying
from .planning import Planner
from .pricing import Pricing, PricingScratch, price_members
from .restrictions import Restricted, Restrictor

# A hard sum missed by one cell is priced at most this many times the sternest soft rule.
_HARDNESS = 30
# Pricing looks up to see whether it must stop after about this many table entries.
_ENTRIES_A_CALL = 100_000_000


@dataclass(frozen=True)
class Formulation:
    """What all threads share and none changes."""

    model: Model
    weights: Weights
    links: Links
    twin: Array
    # Bounds on the links that one cell feeds through shared tallies, and a row through its own.
    links_a_day: int
    own_links: int

    @classmethod
    def of(cls, model: Model, weights: Weights) -> "Formulation":
        links = make_links(model, _HARDNESS * weights.large / BREACH_PER_CELL)
        return cls(model, weights, links, twins(model), *_link_counts(model))

    def most_entries(self, days: int) -> int:
        """A bound on the links that a row of so many days can feed."""
        return min(days * self.links_a_day + self.own_links, len(self.links.curve))


def _link_counts(model: Model) -> tuple[int, int]:
    # By tally: its own link, and those of the sums and conditions that use it.
    sides = np.cumsum([0, *np.count_nonzero(model.uses[:, 1:], axis=1)])
    links = 1 + np.diff(sides[model.use_start])
    own = np.diff(np.cumsum([0, *links])[model.first_own]).max()
    # Own feeds are numbered from each nurse's first tally, but only shared blocks are looked up.
    by_value = np.diff(np.cumsum([0, *links[model.feeds[:, 0]]])[model.feed_start])
    values = np.unique(model.block[SHARED])[:, None] + np.arange(model.value_count)
    tallies = model.matches["tally"][model.cell_matches]
    matched = np.where(tallies >= model.first_own[-1], links[tallies], 0)
    by_cell = np.diff(np.concatenate([[0], matched.cumsum()])[model.match_start])
    return int(by_value[values].max() + by_cell.max()), int(own)


class Workspace:
    """One search's scratch, and the duals that it carries from part to part."""

    def __init__(
        self,
        formulation: Formulation,
        threads: int,
        *seeds: int,
        stopped: Callable[[], bool] = lambda: False,
    ) -> None:
        model, links = formulation.model, formulation.links
        self.formulation = formulation
        self.duals = np.zeros(len(links.curve))
        self.planner = Planner(model, links, self.duals, formulation.weights.small)
        self.restrictor = Restrictor(model, links)
        self.rng = np.random.default_rng([seed % 2**64 for seed in seeds])
        self.scratches = [
            PricingScratch(
                graph=new_graph(model, formulation.twin),
                labels=new_labels(model, 1, self.planner.longest_match),
                tallying=new_tallying(links),
                change=np.zeros((len(links.curve) + 1, 3)),
                rng=generator(*seeds, thread),
            )
            for thread in range(threads)
        ]
        self.stopped = stopped
        self._helpers = ThreadPoolExecutor(max(1, threads - 1))
        self._tables = [np.empty(0)] * threads

    def price(
        self,
        thread: int,
        restricted: Restricted,
        state: State,
        part: Part,
        master: Master,
        pool: ColumnPool,
        task: Pricing,
    ) -> None:
        """Prices the task's members, or as many as it can before the search must stop."""
        if len(self._tables[thread]) < table_size(part):
            self._tables[thread] = np.zeros(2 * table_size(part))
        scratch = self.scratches[thread]
        if scratch.labels.totals.shape[1] < task.width:
            labels = new_labels(restricted.model, task.width, self.planner.longest_match)
            self.scratches[thread] = scratch = scratch._replace(labels=labels)
        arguments = (*restricted, state, part, master, pool, scratch, self._tables[thread])
        batch = 1 + _ENTRIES_A_CALL // table_size(part)
        for first in range(0, len(task.members), batch):
            if self.stopped():
                return
            price_members(*arguments, task._replace(members=task.members[first : first + batch]))

    def in_threads(self, work: Callable[[int], object]) -> None:
        """Runs `work(thread)` in each."""
        others = self._helpers.map(work, range(1, len(self.scratches)))
        work(0)
        list(others)

    def close(self) -> None:
        """Ends the other threads. The caller's may go on alone."""
        self._helpers.shutdown()
        del self.scratches[1:], self._tables[1:]
