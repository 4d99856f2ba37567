"""A backend whose behaviour a test scripts, installed the way a third party's would be."""

import os
import signal
import sys
import time
from pathlib import Path

import numpy as np
from pydantic import Field

from nrpdsl.problem_cost import evaluate
from nrpdsl.solving.backend import Backend, Parameters

# All on D costs 0, all off costs 6, and N is barred.
WARD = """period 2027-02-01 to 2027-02-03
shift D 08:00-16:00
shift N 22:00-06:00
nurse Ana, Ben
at most 0 N
cover D at least 2 weight 1
"""


class Script(Parameters):
    steps: str = Field("off", description="what to do, in order")
    patience: float = Field(3, gt=0, description="seconds for which `hang` ignores a stop")


def _solve(problem, search, script):
    def offer(value, error=0):
        grid = np.full(problem.shape[:2], value, np.uint8)
        search.offer(grid, evaluate(problem, grid).objective + error)

    def wait(until=bool):
        while not (search.stopped() or until()):
            time.sleep(0.01)

    actions = {
        "off": lambda: offer(0),
        "best": lambda: offer(1),
        "barred": lambda: offer(2),
        "lie": lambda: offer(0, -1),
        "bound": lambda: search.raise_bound(3),
        "overbound": lambda: search.raise_bound(7),
        "impossible": search.prove_impossible,
        "crash": lambda: 1 / 0,
        "count": lambda: search.count("proposals", 5),
        "announce": lambda: print("searching\n", end="", file=sys.stderr, flush=True),
        "wait": wait,
        "die-of-three": lambda: problem.nurse_count == 3 and os.kill(os.getpid(), signal.SIGKILL),
        # A test that sees the file `began` knows where the run is, and ends it by making `go`.
        "gate": lambda: (Path("began").touch(), wait(Path("go").exists)),
        "hang": lambda: time.sleep(script.patience),
    }
    for step in script.steps.split():
        actions[step]()


def _load(notify):
    notify("compiling the fake")
    return _solve


def _bytes_needed(problem, workers):
    """What a test has put in FAKE_BYTES_<nurses>, else little."""
    return int(os.environ.get(f"FAKE_BYTES_{problem.nurse_count}", 1000))


BACKEND = Backend("Does as it is told.", Script, _load, "nothing", _bytes_needed)


def install(folder):
    """Registers the backend as `fake` for any Python that has the folder on its path."""
    info = folder / "fake_backend-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: fake-backend\nVersion: 1\n")
    (info / "entry_points.txt").write_text(f"[nrpdsl.backends]\nfake = {__name__}:BACKEND\n")
