"""Runs commands as a user would, each in a process group of its own, and always ends them."""

import os
import shlex
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

from support.data import ROOT


@contextmanager
def module_process(line, folder, variables=(), **options):
    """`python -m LINE` in the folder. A fake backend installed there is found."""
    with subprocess.Popen(
        [sys.executable, "-m", *shlex.split(line)],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": f"{folder}{os.pathsep}{ROOT}/tests"} | dict(variables),
        text=True,
        start_new_session=True,
        **options,
    ) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)


def nrpdsl_process(line, folder, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return module_process(f"nrpdsl {line}", folder, **pipes, **options)


def eventually(look):
    """What `look` gives, once that is something."""
    for _ in range(1200):
        if found := look():
            return found
        time.sleep(0.05)
    raise TimeoutError
