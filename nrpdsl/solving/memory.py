"""How much memory there is, and how much a search over the problem's arrays takes."""

import os
import sys
from contextlib import suppress
from pathlib import Path

from nrpdsl.problem import Problem

_sharers = 1


def share_among(processes: int) -> None:
    """From now on this process counts on only its share of the machine's memory."""
    global _sharers
    _sharers = processes


def array_bytes(problem: Problem, workers: int) -> int:
    """Peak use for the problem's arrays and the kernel's, and a state for each worker."""
    nurses, days, values = problem.shape
    sums = len(problem.sums)
    return nurses * days * (15 * values + 80 + 5 * workers) + sums * (800 + 50 * workers)


def bytes_available() -> int | None:
    """What the machine, the container and the process's limit leave to this process, if known."""
    if sys.platform == "win32":
        return None
    import resource

    page = os.sysconf("SC_PAGE_SIZE")
    mapped = resident = 0
    with suppress(OSError):
        mapped, resident = (page * int(n) for n in Path("/proc/self/statm").read_text().split()[:2])
    room = [os.sysconf("SC_PHYS_PAGES") * page // _sharers - resident]
    if (cap := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
        room.append(cap - mapped)
    with suppress(OSError, ValueError):
        room.append(int(Path("/sys/fs/cgroup/memory.max").read_text()) // _sharers - resident)
    return max(1, min(room))
