"""Time and memory to refuse input past each limit, in huge files or wards, under a 1 GB cap.

Run `python docs/measure/limits.py [CASE...]` on Linux. Times include starting the command.
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2] / "tests"))
from support.oversize import CASES, command_for

BULK = 19_000_000


def cap() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
    resource.setrlimit(resource.RLIMIT_CPU, (6, 6))


def measure(case: str, folder: str, arguments: list[str]) -> str:
    began = time.perf_counter()
    command = [sys.executable, "-m", "nrpdsl", *arguments]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, preexec_fn=cap) as process:
        said = process.stderr.read().decode()
        _, status, used = os.wait4(process.pid, 0)
    named = os.waitstatus_to_exitcode(status) == 2 and CASES[case][0] in said
    figures = f"{time.perf_counter() - began:7.2f} {used.ru_maxrss / 1024:5.0f}"
    return f"{case:22}{figures}  {'' if named else 'NOT NAMED: ' + said[-300:]}"


if __name__ == "__main__":
    print(f"{'limit':22}seconds    MB")
    # A child starts with its parent's peak, so the files are made in another process.
    with ProcessPoolExecutor(1) as maker:
        for case in sys.argv[1:] or CASES:
            with tempfile.TemporaryDirectory() as folder:
                arguments = maker.submit(command_for, case, BULK, Path(folder)).result()
                print(measure(case, folder, arguments), flush=True)
