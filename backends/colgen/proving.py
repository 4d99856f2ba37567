"""How much of a short period's time goes to its bound, and by which method."""

from collections.abc import Callable, Iterator
from functools import partial

from .bound import bound_with_linked_shares
from .steps import Step
from .tree import Tree
from .worker import Worker

# The gap is close if it is within so many smallest weights, or this share of the cost.
_CLOSE_WEIGHTS, _CLOSE_SHARE = 5, 0.02
# Otherwise the tree is only grown if there is time for this many dives.
_TREE_IN_DIVES = 8
# The simplex method is slow with columns of more days than this, so there it always needs time for
# this many dives.
_MOST_DAYS, _LONG_TREE_IN_DIVES = 62, 50
# Its share of the time while it makes headway and afterwards, where each size of part has 1.
_EAGER_SHARE, _IDLE_SHARE = 40, 2
# It makes headway if the gap is within so many grains, if the ward has ward totals, or if it
# has narrowed the gap within this share of the whole time.
_LAST_GRAINS, _PATIENCE = 3, 0.08
_ROUNDS_A_TURN = 60
# The other workers give it this share while they help.
_HELPING_SHARE = 15
# The best roster is stale once the search has run this many times as long as it took to find it.
_STALE = 1.5
# With more ward totals than this, their ranges have too many combinations to branch on. The bound
# with linked shares then gets this share of the time left.
_MOST_WARD_TOTALS, _LINKED_SHARE = 4, 0.2


def is_close(worker: Worker) -> bool:
    best, bound = worker.search.best, worker.search.bound or 0
    near = _CLOSE_WEIGHTS * worker.weights.small
    return bool(best and best.objective - bound <= max(near, _CLOSE_SHARE * best.objective))


def bounding_steps(worker: Worker, dive_seconds: float) -> Iterator[Step]:
    search = worker.search
    if worker.number:
        tree = Tree(worker)
        grow = partial(tree.grow, _ROUNDS_A_TURN)
        yield Step(
            "branching", grow, _HELPING_SHARE, lambda: tree.is_idle or not _lacks_proof(worker)
        )
        return
    is_vast = len(worker.restrictor.ward_links) > _MOST_WARD_TOTALS
    is_short = len(worker.period) <= _MOST_DAYS
    dives = _TREE_IN_DIVES if is_short else _LONG_TREE_IN_DIVES
    has_time = search.iterations is not None or search.remaining > dives * dive_seconds
    is_affordable = has_time and not is_vast
    yield _Branching(worker, lambda: is_affordable or (is_short and is_close(worker))).step
    if is_vast:
        yield linked_shares_step(worker)


def _gap(worker: Worker) -> float:
    return worker.shared.cutoff - (worker.search.bound or 0)


def _is_nearly_proven(worker: Worker) -> bool:
    return _gap(worker) < _LAST_GRAINS * worker.weights.grain


def _lacks_proof(worker: Worker) -> bool:
    """Whether a proof is likelier than a better roster, so that the other workers branch too."""
    search, best = worker.search, worker.search.best
    if best is None or search.iterations is not None:
        return False
    return _is_nearly_proven(worker) and search.elapsed > _STALE * best.seconds


def linked_shares_step(worker: Worker) -> Step:
    return Step("linked shares", partial(bound_with_linked_shares, worker, _LINKED_SHARE), turns=1)


class _Branching:
    def __init__(self, worker: Worker, is_worthwhile: Callable[[], bool]) -> None:
        self._worker, self._tree = worker, Tree(worker)
        self._fruitless_seconds = 0.0
        self.step = Step(
            "branching", self._take, _EAGER_SHARE, lambda: self._tree.is_idle or not is_worthwhile()
        )

    def _take(self) -> None:
        worker, search = self._worker, self._worker.search
        began, gap = search.elapsed, _gap(worker)
        self._tree.grow(_ROUNDS_A_TURN)
        self._fruitless_seconds += search.elapsed - began
        if _gap(worker) < gap or search.iterations is not None:
            self._fruitless_seconds = 0
        has_headway = (
            _is_nearly_proven(worker)
            or bool(worker.restrictor.ward_links)
            or self._fruitless_seconds < _PATIENCE * search.time_limit
        )
        self.step.share = _EAGER_SHARE if has_headway else _IDLE_SHARE
