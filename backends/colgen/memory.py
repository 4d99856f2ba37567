"""Peak memory: the kernel's, and each worker's pools of rows and links."""

from nrpdsl.problem import Problem
from nrpdsl.solving.memory import array_bytes


def bytes_needed(problem: Problem, workers: int) -> int:
    pools = 100 * problem.nurse_count * problem.day_count + 1000 * len(problem.sums)
    # In a sum over a ward's total, such as `balance`, every nurse's rows have an entry.
    teams = [len(tally.nurses) for tally in problem.tallies]
    compared = [each.range.parts for each in problem.sums if len(each.range.parts) > 1]
    pools += 64 * sum(max(teams[tally] for tally, _ in parts) for parts in compared)
    return array_bytes(problem, workers) + workers * pools
