"""The roster that breaks the hard rules least."""

from collections.abc import Collection, Sequence

from nrpdsl.explain.conflict import ConflictSearch
from nrpdsl.explain.judge import Answer, Judge
from nrpdsl.explain.pieces import Piece, softened

# What one duty's worth of a breach costs. Hours cost their share of it.
_DUTY = 60


def least_breach(judge: Judge, search: ConflictSearch, conflict: Collection[int]) -> Answer:
    """Bends the conflict's rules first, since the others seldom need to give."""

    def bending(pieces: Sequence[Piece], rules: Collection[int]) -> list[Piece]:
        return [softened(judge.problem, p, _DUTY) if p.rule in rules else p for p in pieces]

    alone = judge.solve(bending(search.only(search.hard, conflict), conflict), judge.patience / 3)
    floor = alone.objective if alone.proven else 0
    seconds = min(2 * judge.patience, judge.remaining * 0.9)
    near = judge.solve(bending(search.hard, conflict), seconds, search.rows, floor)
    if near.grid is not None and (near.objective == floor or not near.proven):
        return near._replace(proven=near.objective == floor)
    hint = search.rows if near.grid is None else near.grid
    far = judge.solve(bending(search.hard, search.rules), judge.patience, hint, floor)
    if near.grid is None or (far.grid is not None and far.objective < near.objective):
        return far
    return near._replace(proven=far.proven)
