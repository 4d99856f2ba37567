"""Rostering as a game for one player. Move k fills cell k, nurse by nurse and day by day.

A move is valid unless it certainly leads to a broken hard rule, so a tree that has been fully
explored has missed no roster.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..kernel.drafting import Draft, count_day, new_draft
from ..kernel.jit import Array, inline, kernel, subroutine
from ..kernel.model import BARRED, OWN, SHARED, Model, cell_cost, feed_rows
from ..kernel.rows import fit_row, viability_table, viable_target


class Game(NamedTuple):
    draft: Draft
    # By nurse, `fit_row`'s table.
    viable: Array
    # After cell c, each (tally, least) of needs[need_end[c + 1]:need_end[c]] must be met, or
    # the cells that are left cannot lift the tally to its floor.
    need_end: Array
    needs: Array
    # The moves so far, and the automaton's state after each.
    grid: Array
    after: Array


def new_game(model: Model, stopped: Callable[[], bool]) -> Game | None:
    """None if it was stopped. Every nurse must have a row."""
    draft, table = new_draft(model), viability_table(model)
    grid = np.zeros((model.nurse_count, model.day_count), np.uint8)
    viable = np.zeros((model.nurse_count, *table.shape), np.bool_)
    for nurse in range(model.nurse_count):
        if stopped():
            return None
        fit_row(model, nurse, grid[nurse], viable[nurse])
    floor = draft.floor.copy()
    # Matches are not counted ahead, so their floors wait for the finished roster.
    floor[model.matches["tally"]] = 0
    need_end, no_room = np.zeros(grid.size + 1, np.int64), np.zeros((0, 2), np.int64)
    _list_needs(model, floor.copy(), np.zeros_like(floor), need_end, no_room)
    needs = np.zeros((need_end[0], 2), np.int64)
    _list_needs(model, floor, np.zeros_like(floor), need_end, needs)
    return Game(draft, viable, need_end, needs, grid, np.zeros(grid.shape, np.int64))


@kernel
def _list_needs(model: Model, owed: Array, most: Array, need_end: Array, needs: Array) -> None:
    """From the last cell back, takes the most that each can add off what its tallies are owed.

    It only counts the needs that it has no room for.
    """
    count = 0
    for cell in range(model.nurse_count * model.day_count - 1, -1, -1):
        nurse, day = divmod(cell, model.day_count)
        for measuring in (True, False):
            for kind in range(OWN, SHARED + 1):
                base = model.first_own[nurse] if kind == OWN else 0
                for value in range(model.value_count):
                    if cell_cost(model, nurse, day, value) == BARRED:
                        continue
                    for feed in feed_rows(model, kind, nurse, day, value):
                        tally = base + model.feeds[feed, 0]
                        if measuring and owed[tally] > 0:
                            most[tally] = max(most[tally], model.feeds[feed, 1])
                        elif most[tally]:
                            if count < len(needs):
                                needs[count, 0], needs[count, 1] = tally, owed[tally]
                            count += 1
                            owed[tally] -= most[tally]
                            most[tally] = 0
        need_end[cell] = count


@inline
def take_back(model: Model, game: Game, cell: int) -> None:
    nurse, day = divmod(cell, model.day_count)
    count_day(model, game.draft, game.grid[nurse], nurse, day, -1)


@subroutine
def play(model: Model, game: Game, cell: int, value: int) -> bool:
    """Makes the move if it is valid."""
    nurse, day = divmod(cell, model.day_count)
    state = game.after[nurse, day - 1] if day else 0
    target = viable_target(model, game.viable[nurse], nurse, day, state, value)
    if target < 0:
        return False
    game.grid[nurse, day], game.after[nurse, day] = value, target
    valid = count_day(model, game.draft, game.grid[nurse], nurse, day, 1)
    for need in range(game.need_end[cell + 1], game.need_end[cell]):
        valid &= game.draft.totals[game.needs[need, 0]] >= game.needs[need, 1]
    if not valid:
        take_back(model, game, cell)
    return valid
