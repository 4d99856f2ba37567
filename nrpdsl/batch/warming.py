"""Loads a backend, so that of the processes on a machine only one fills an empty kernel cache."""

import logging
import os
import sys
from contextlib import ExitStack, suppress
from functools import cache

from nrpdsl.files.cache import cache_folder
from nrpdsl.solving.registry import find_backend

_log = logging.getLogger(__name__)


@cache
def warm_up(backend: str) -> None:
    """A backend gives its notice just before it compiles, which is the moment to queue."""
    with ExitStack() as held:

        def before_compiling(notice: str) -> None:
            if _goes_first(held):
                _log.warning("%s", notice)

        find_backend(backend).load(before_compiling)


def _goes_first(held: ExitStack) -> bool:
    """Takes the lock on the cache, or else waits until the process that has it is done."""
    if sys.platform != "win32":
        import fcntl

        with suppress(OSError, RuntimeError):
            folder = os.open(cache_folder(), os.O_RDONLY)
            held.callback(os.close, folder)
            try:
                fcntl.flock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                fcntl.flock(folder, fcntl.LOCK_SH)
                return False
    return True
