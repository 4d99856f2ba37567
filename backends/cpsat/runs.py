"""Runs, as patterns over a table that says by nurse and slot whether the slot is on."""

from collections.abc import Sequence

import numpy as np

from nrpdsl.problem import Run

from .cells import Cells
from .model import FALSE, TRUE, Literals, Model


def add_run(cells: Cells, run: Run, hard_runs: Sequence[Run]) -> None:
    cells.model.poll()
    width = max(map(len, run.slots), default=1)
    days = np.array([(slot.start, slot.stop - 1) for slot in run.slots], np.intp).reshape(-1, 2)
    off = [
        ~cells.holds(run.values, run.nurses, np.minimum(days[:, 0] + day, days[:, 1]))
        for day in range(width)
    ]
    on = ~cells.model.all_of(off)
    if run.most is not None:
        _limit_long(cells.model, run, run.most, on, hard_runs)
    if run.least > 1:
        _limit_short(cells.model, run, on)


def _limit_long(model: Model, run: Run, most: int, on: Literals, hard_runs: Sequence[Run]) -> None:
    before = min(run.before, most)
    if before + len(run.slots) <= most:
        return
    on = _padded(on, [FALSE] + [TRUE] * before, [])
    penalty = run.penalty
    if penalty is None or (penalty.shape == "linear" and penalty.weight % penalty.unit == 0):
        # A stretch that is k too long holds k windows that are one too long.
        model.penalise(_windows(on, most + 1), penalty.cost(1) if penalty else None)
        return
    # Follow each stretch from its start, and charge what each further slot adds.
    gap, *inside = _windows(on, most + 2)
    reached = model.all_of([~gap, *inside])
    last = 1 if penalty.shape == "once" else before + longest_stretch(run, hard_runs) - most
    for excess in range(1, last + 1):
        model.penalise([reached], penalty.cost(excess) - penalty.cost(excess - 1))
        if excess == last or (reached == FALSE).all():
            break
        reached = model.all_of([reached[:, :-1], on[:, most + excess + 1 :]])


def longest_stretch(run: Run, hard_runs: Sequence[Run]) -> int:
    """The most slots of the period that the hard runs let one stretch of this run hold."""
    limits = (
        other.most
        for other in hard_runs
        if other.most is not None
        and not run.values & ~other.values
        and set(run.nurses) <= set(other.nurses)
        and run.slots == other.slots
    )
    return min(limits, default=len(run.slots))


def _limit_short(model: Model, run: Run, on: Literals) -> None:
    # An open end is a slot that is on, so no stretch that touches it is closed by a gap.
    lead = [TRUE] if run.open_start else [FALSE] + [TRUE] * min(run.before, run.least)
    lengths = range(1, min(run.least, len(lead) + len(run.slots)))
    tail = [TRUE if run.open_end else FALSE]
    if run.penalty is None:
        # A start forces each of the next slots on: shorter clauses, and a tighter relaxation.
        on = _padded(on, lead, tail * len(lengths))
        for length in lengths:
            model.penalise([~on[:, : -length - 1], on[:, 1:-length], ~on[:, length + 1 :]], None)
        return
    on = _padded(on, lead, tail)
    for length in lengths:
        gap, *inside, end = _windows(on, length + 2)
        stretch = np.array([~gap, *inside, ~end])
        short = run.penalty.cost(run.least - length)
        if run.most is None or length <= run.most:
            model.penalise(list(stretch), short)
            continue
        # Too long as well, and already charged for that: only the larger miss counts.
        waived = 0 if run.open_start else max(0, run.before - run.most)
        for windows, long in ((stretch[:, :, :1], length - waived), (stretch[:, :, 1:], length)):
            model.penalise(list(windows), max(0, short - run.penalty.cost(long - run.most)))


def _padded(on: Literals, lead: list[int], tail: list[int]) -> Literals:
    padded = np.empty((len(on), len(lead) + on.shape[1] + len(tail)), np.int32)
    end = len(lead) + on.shape[1]
    padded[:, : len(lead)], padded[:, len(lead) : end], padded[:, end:] = lead, on, tail
    return padded


def _windows(on: Literals, length: int) -> list[Literals]:
    """For each position in a window of this length, its slot in every window."""
    count = on.shape[1] - length + 1
    return [on[:, position : position + count] for position in range(length)]
