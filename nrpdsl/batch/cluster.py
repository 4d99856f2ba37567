"""Runs jobs on a Dask cluster. The scheduler gives a lost worker's job to another."""

import logging
import secrets
import threading
import time
from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from importlib.metadata import version

from distributed import Client, Event, Future, KilledWorker, get_client

from nrpdsl.batch.job import Job, Outcome
from nrpdsl.batch.processes import PARTING_SECONDS
from nrpdsl.errors import InputError
from nrpdsl.solving.run import POLL_SECONDS, Watcher

_log = logging.getLogger(__name__)
_CONNECT_SECONDS = 3
_ASK_SECONDS = 0.25


def run_on_cluster(
    jobs: Sequence[Job], address: str, at_once: int, interrupt: threading.Event
) -> Generator[tuple[Job, Outcome], None, None]:
    waiting = deque(jobs)
    sent: dict[Future, Job] = {}
    batch, ours = f"nrpdsl-{secrets.token_hex(8)}", version("nrpdsl")
    give_up: float | None = None
    with _connect(address) as client:
        stop = Event(batch, client)
        try:
            while sent or (waiting and not interrupt.is_set()):
                if client.status != "running":
                    raise InputError(f"lost the scheduler at {address}; the same command resumes")
                while waiting and len(sent) < at_once and not interrupt.is_set():
                    job = waiting.popleft()
                    key = f"{batch}-{len(waiting)}"
                    sent[client.submit(_work, job, batch, ours, key=key)] = job
                for future in [future for future in sent if future.done()]:
                    job = sent.pop(future)
                    if (outcome := _outcome(future, address)) is not None:
                        yield job, outcome
                if give_up is None and interrupt.is_set():
                    give_up = time.monotonic() + PARTING_SECONDS
                    stop.set()
                elif give_up is not None and time.monotonic() > give_up:
                    return
                time.sleep(POLL_SECONDS)
        finally:
            # Dask cannot cancel a task that has begun.
            if sent and client.status == "running":
                stop.set()


def _connect(address: str) -> Client:
    # What goes wrong is told once, by us.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        if not address.strip():
            raise ValueError("no address")
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except OSError:
        raise InputError(
            f"no scheduler answers at {address}; is `dask scheduler` running there?"
        ) from None
    except Exception as error:
        cause = f"--scheduler {address}: {error}; expected an address such as tcp://HOST:8786"
        raise InputError(cause) from None
    if not client.nthreads():
        _log.warning("the scheduler has no workers yet; waiting for `dask worker %s`", address)
    return client


def _outcome(future: Future, address: str) -> Outcome | None:
    try:
        outcome: Outcome | None = future.result()
    except KilledWorker:
        return InputError("every worker that took it died; did memory run out?")
    except CancelledError:
        raise InputError(f"lost the scheduler at {address}; the same command resumes") from None
    except Exception as error:
        return InputError(f"the cluster could not run it: {error!r}; is nrpdsl on every machine?")
    return outcome


def _work(job: Job, batch: str, senders_version: str) -> Outcome | None:
    """Runs on a worker. Gives None if the batch was stopped before the job began."""
    if (here := version("nrpdsl")) != senders_version:
        return InputError(f"a worker has nrpdsl {here}, and this is {senders_version}")
    stop, watcher, ended = Event(batch, get_client()), Watcher(), threading.Event()
    if stop.is_set():
        return None

    def listen() -> None:
        with suppress(OSError, RuntimeError, CancelledError):
            while not (ended.wait(_ASK_SECONDS) or stop.is_set()):
                pass
            watcher.interrupt.set()

    threading.Thread(target=listen, daemon=True).start()
    try:
        return job.run(watcher)
    finally:
        ended.set()
