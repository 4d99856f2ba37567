"""One tree in each worker."""

import math
from collections.abc import Callable

from nrpdsl.problem import Problem
from nrpdsl.solving.backend import Solver
from nrpdsl.solving.search import Search

from ..kernel.jit import announcing_compilation
from ..kernel.model import Model
from ..kernel.repair import repair
from ..kernel.running import from_fitted_rows, warm_up
from ..kernel.state import State
from . import tree as trees
from .game import Game, new_game
from .parameters import SpMctsParameters
from .play_outs import Rules, play_out
from .tree import BEST_COST, CELLS_PLAYED, NO_COST, PLAY_OUTS, ROOT, SIZE, TERMINAL

_CELLS_A_CALL = 100_000
_REPAIR_ROUNDS = 1000


def load(notify: Callable[[str], None]) -> Solver[SpMctsParameters]:
    with announcing_compilation(notify):
        _work(*warm_up(), Search(iterations=1), SpMctsParameters(nodes=10))
    return solve


def solve(problem: Problem, search: Search, parameters: SpMctsParameters) -> None:
    from_fitted_rows(problem, search, lambda model, state: _work(model, state, search, parameters))


def _work(model: Model, state: State, search: Search, parameters: SpMctsParameters) -> None:
    game = new_game(model, search.stopped)
    if game is not None:
        TreeSearch(model, state, game, search, parameters).run()


class TreeSearch:
    def __init__(
        self, model: Model, state: State, game: Game, search: Search, parameters: SpMctsParameters
    ) -> None:
        self.model, self.state, self.game, self.search = model, state, game, search
        self.patience = parameters.patience
        self.rules = Rules(parameters.c, parameters.d, parameters.soft_score, parameters.redraws)
        self.tree = trees.new_tree(model.nurse_count, model.day_count, parameters.nodes)

    def run(self) -> None:
        search, figures = self.search, self.tree.figures
        if search.start is not None:
            self._restart_from_repair()
        next_repair = self.patience
        while not search.stopped(figures[PLAY_OUTS]):
            left = (search.iterations or math.inf) - figures[PLAY_OUTS]
            self._play(int(min(_CELLS_A_CALL, left)), follow=False)
            if self.tree.nodes[ROOT]["kind"] >= TERMINAL:
                self._conclude()
            elif figures[BEST_COST] == NO_COST and (
                figures[CELLS_PLAYED] >= next_repair or search.stopped(figures[PLAY_OUTS])
            ):
                self._restart_from_repair()
                next_repair += self.patience
        search.count("play_outs", int(figures[PLAY_OUTS]))
        search.count("nodes", int(figures[SIZE]))

    def _play(self, count: int, follow: bool) -> None:
        tree = self.tree
        play_out(self.model, self.state, self.game, tree, self.rules, count, _CELLS_A_CALL, follow)
        if tree.figures[BEST_COST] != NO_COST:
            self.search.offer(tree.best, int(tree.figures[BEST_COST]))

    def _restart_from_repair(self) -> None:
        """Where every score is 0 the tree learns nothing, so it begins again on a feasible path."""
        if repair(self.model, self.state, self.search, _REPAIR_ROUNDS):
            self.search.count("repairs", 1)
            trees.clear(self.tree)
            self._play(1, follow=True)

    def _conclude(self) -> None:
        """Every roster that could be feasible has been played."""
        if self.tree.figures[BEST_COST] == NO_COST:
            self.search.prove_impossible()
        else:
            self.search.raise_bound(int(self.tree.figures[BEST_COST]))
