"""Peak memory: the kernel's, and each worker's pools of rows and links."""

from nrpdsl.problem import Problem
from nrpdsl.solving.memory import array_bytes


def bytes_needed(problem: Problem, workers: int) -> int:
    pools = 100 * problem.nurse_count * problem.day_count + 1000 * len(problem.sums)
    return array_bytes(problem, workers) + workers * pools
