"""What some soft pieces cost in a roster, for asking often. `evaluate` takes each sum in turn."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from nrpdsl.compile.pieces import Piece, with_pieces
from nrpdsl.compile.sum_arrays import SumArrays
from nrpdsl.problem import Grid, MatchTerm, Problem, members
from nrpdsl.problem_cost import evaluate


class QuickCost:
    def __init__(self, whole: Problem, pieces: Sequence[Piece]) -> None:
        self._problem = problem = with_pieces(whole, pieces)
        self._in_rows = replace(problem, cells=(), tallies=(), sums=(), offset=0)
        self._sums = sums = SumArrays(problem.sums)
        # The terms that count the same cells, or the same matches, are added up together.
        blocks: dict[tuple[tuple[int, ...], ...], list[tuple[int, ...]]] = defaultdict(list)
        matches: dict[MatchTerm, list[tuple[int, int]]] = defaultdict(list)
        for number in np.union1d(sums.ranges.tally, sums.conditions.tally).tolist():
            tally = problem.tallies[number]
            for term in tally.cells:
                blocks[tally.nurses, term.days].append((number, *term.weights))
            for match in tally.matches:
                matches[match] += [(number, nurse) for nurse in tally.nurses]
        self._blocks = [(np.ix_(*cells), np.array(terms)) for cells, terms in blocks.items()]
        self._matches = [
            (match, np.array(pairs).reshape(-1, 2)) for match, pairs in matches.items()
        ]

    def __call__(self, grid: Grid) -> int:
        problem, sums, values = self._problem, self._sums, self._problem.value_count
        tallies = np.zeros(len(problem.tallies), np.int64)
        for cells, terms in self._blocks:
            counts = np.bincount(grid[cells].ravel(), minlength=values)
            np.add.at(tallies, terms[:, 0], terms[:, 1:] @ counts)
        for (starts, steps), pairs in self._matches:
            rows, days = grid[pairs[:, 1]], np.array(starts, np.intp)
            found = [members(step, values)[rows[:, days + k]] for k, step in enumerate(steps)]
            np.add.at(tallies, pairs[:, 0], np.all(found, axis=0).sum(axis=1))
        when = sums.conditions.totals(tallies)
        apply = np.flatnonzero((sums.conditions.least <= when) & (when <= sums.conditions.most))
        cost = sums.cost(apply, sums.ranges.totals(tallies)[apply])
        if problem.cells:
            cost += int(np.take_along_axis(problem.cell_cost, grid[:, :, None], axis=2).sum())
        return cost + evaluate(self._in_rows, grid).objective
