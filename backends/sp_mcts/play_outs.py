"""Selection, expansion, simulation, the second expansion and back propagation."""

from typing import NamedTuple

from ..kernel.drafting import draw_value
from ..kernel.jit import Array, inline, kernel
from ..kernel.local_search import put_block
from ..kernel.model import Model
from ..kernel.state import BREACH, COST, State
from .game import Game, play, take_back
from .tree import (
    BEST_COST,
    BRANCH,
    CELLS_PLAYED,
    EXPANDED,
    FIRST_COST,
    FULLY_EXPLORED,
    NO_COST,
    PLAY_OUTS,
    ROOT,
    SIZE,
    TERMINAL,
    Tree,
    add_child,
    best_child,
    has_child,
)


class Rules(NamedTuple):
    c: float
    d: float
    soft_score: float
    redraws: int


@inline
def _play_random(model: Model, game: Game, tree: Tree, cell: int, node: int, rng: Array) -> bool:
    """Makes a random valid move for which the node (if not -1) has no child yet."""
    tree.figures[CELLS_PLAYED] += 1
    for drawn in range(model.value_count):
        value = draw_value(game.draft, drawn, rng)
        if (node < 0 or not has_child(tree.nodes, node, value)) and play(model, game, cell, value):
            return True
    return False


@inline
def _select_and_expand(model: Model, game: Game, tree: Tree, rules: Rules, rng: Array) -> int:
    """Goes down by UCT and makes a move that is new to the tree. Gives its cell, or -1."""
    nodes, cell = tree.nodes, 0
    while True:
        node = tree.path[cell]
        if nodes[node]["kind"] == BRANCH:
            if cell < game.grid.size and _play_random(model, game, tree, cell, node, rng):
                return cell
            nodes[node]["kind"] = EXPANDED
        child = best_child(nodes, node, rules.c, rules.d)
        if child:
            tree.figures[CELLS_PLAYED] += 1
            play(model, game, cell, nodes[child]["value"])
            cell += 1
            tree.path[cell] = child
            continue
        nodes[node]["kind"] = FULLY_EXPLORED if nodes[node]["child"] else TERMINAL
        if node == ROOT:
            return -1
        cell -= 1
        take_back(model, game, cell)


@inline
def _simulate(model: Model, game: Game, tree: Tree, first: int, redraws: int, rng: Array) -> int:
    """Makes random valid moves from cell `first` for as long as it can. Gives where it ended."""
    cell, stuck_nurse, left = first, -1, 0
    while cell < game.grid.size:
        if _play_random(model, game, tree, cell, -1, rng):
            cell += 1
            continue
        nurse = cell // model.day_count
        if nurse != stuck_nurse:
            stuck_nurse, left = nurse, redraws
        if left == 0:
            break
        left -= 1
        while cell > max(first, nurse * model.day_count):
            cell -= 1
            take_back(model, game, cell)
    return cell


@inline
def _score(model: Model, state: State, game: Game, tree: Tree, end: int, rules: Rules) -> float:
    """0 unless every hard rule holds. The first feasible roster gets half of the soft score."""
    for nurse in range(end // model.day_count):
        put_block(model, state, nurse, 0, game.grid[nurse])
    if end < game.grid.size or state.figures[BREACH]:
        return 0.0
    figures, cost = tree.figures, state.figures[COST]
    if figures[FIRST_COST] == NO_COST:
        figures[FIRST_COST] = max(1, cost)
    if figures[BEST_COST] == NO_COST or cost < figures[BEST_COST]:
        figures[BEST_COST] = cost
        for cell in range(end):
            tree.best.flat[cell] = game.grid.flat[cell]
    return float(1 + rules.soft_score * figures[FIRST_COST] / (figures[FIRST_COST] + cost))


@inline
def _record(game: Game, tree: Tree, first: int, end: int, score: float) -> None:
    """Adds every move of the play-out to the tree while there is room, then propagates back."""
    depth = first
    while depth < end and tree.figures[SIZE] < len(tree.nodes):
        tree.path[depth + 1] = add_child(tree, tree.path[depth], game.grid.flat[depth])
        depth += 1
    if depth == end:
        tree.nodes[tree.path[depth]]["kind"] = TERMINAL
    for step in range(depth + 1):
        node = tree.nodes[tree.path[step]]
        node["visits"] += 1
        node["sum"] += score
        node["squares"] += score * score


@kernel
def play_out(
    model: Model,
    state: State,
    game: Game,
    tree: Tree,
    rules: Rules,
    count: int,
    cells: int,
    follow: bool,
) -> None:
    """Makes `count` play-outs, or fewer once it has played `cells` or explored the whole tree.

    With `follow`, the tree must be empty, and one play-out makes the state's feasible roster.
    """
    stop = tree.figures[CELLS_PLAYED] + cells
    for _ in range(count):
        game.draft.totals[:] = 0
        if follow:
            first, end = 0, game.grid.size
            for cell in range(end):
                game.grid.flat[cell] = state.grid.flat[cell]
        else:
            first = _select_and_expand(model, game, tree, rules, state.rng)
            if first < 0:
                return
            end = _simulate(model, game, tree, first + 1, rules.redraws, state.rng)
        _record(game, tree, first, end, _score(model, state, game, tree, end, rules))
        tree.figures[PLAY_OUTS] += 0 if follow else 1
        if follow or tree.figures[CELLS_PLAYED] >= stop:
            return
