"""The memory that the whole model would take, judged before it is built."""

import numpy as np

from nrpdsl.problem import Problem

from .patterns import is_succession, widest_successions
from .runs import longest_stretch

# Peak use for the model and its presolve, and again for each worker.
_BYTES_A_VARIABLE = 1500
_BYTES_A_TERM = 100


def bytes_needed(problem: Problem, workers: int) -> int:
    variables = int(np.count_nonzero(problem.allowed))
    share = variables / max(1, problem.allowed.size)
    terms = variables + share * sum(
        len(nurses) * len(starts) * (first.bit_count() + second.bit_count())
        for nurses, starts, first, second in widest_successions(problem)
    )
    for pattern in problem.patterns:
        if not is_succession(pattern):
            matches = len(pattern.nurses) * len(pattern.starts)
            variables += matches * (pattern.cost is not None)
            terms += matches * len(pattern.steps)
    hard_runs = [run for run in problem.runs if run.penalty is None]
    for run in problem.runs:
        slots = len(run.nurses) * len(run.slots)
        terms += slots * min(len(run.slots), 3 * run.least + (run.most or 0))
        if run.penalty:
            variables += slots * min(len(run.slots), max(1, run.least))
            if run.most is not None and run.penalty.shape == "squared":
                variables += slots * max(0, longest_stretch(run, hard_runs) - run.most) // 2
    sizes = [
        len(tally.nurses)
        * (
            share * sum(len(t.days) * (len(t.weights) - t.weights.count(0)) for t in tally.cells)
            + sum(len(term.starts) for term in tally.matches)
        )
        for tally in problem.tallies
    ]
    rows = {bounds.parts for each in problem.sums for bounds in (each.range, each.when) if bounds}
    terms += sum(sizes[tally] for parts in rows for tally, _ in parts)
    return int((1 + workers) * (variables * _BYTES_A_VARIABLE + terms * _BYTES_A_TERM))
