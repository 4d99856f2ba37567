"""What a local process does: it takes jobs from a pipe and answers on it."""

import gc
import logging
import os
import signal
import threading
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import NamedTuple

from nrpdsl.batch.job import Job
from nrpdsl.solving.memory import share_among
from nrpdsl.solving.result import Result
from nrpdsl.solving.run import Watcher


class BestSoFar(NamedTuple):
    result: Result


def serve(pipe: Connection, with_rosters: bool, sharers: int) -> None:
    """Receives jobs, and None to interrupt. Sends notices, rosters so far and outcomes."""
    # The parent decides when to stop, so that it gets the best roster first.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    gc.set_threshold(200_000)
    share_among(sharers)
    jobs: SimpleQueue[Job] = SimpleQueue()
    sending = threading.Lock()
    watcher = Watcher()

    def send(message: object) -> None:
        with sending:
            try:
                pipe.send(message)
            except OSError:
                os._exit(1)

    def listen() -> None:
        try:
            while (job := pipe.recv()) is not None:
                jobs.put(job)
            watcher.interrupt.set()
            pipe.recv()
        finally:
            # The parent is gone.
            os._exit(1)

    class Notices(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            send(record.getMessage())

    logging.getLogger("nrpdsl").addHandler(Notices())
    if with_rosters:
        watcher.on_roster = lambda result: send(BestSoFar(result))
    threading.Thread(target=listen, daemon=True).start()
    while True:
        send(jobs.get().run(watcher))
