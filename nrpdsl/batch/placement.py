"""Where jobs run, and how many at once."""

import threading
from collections.abc import Generator, Sequence
from dataclasses import dataclass

from nrpdsl.batch.job import Job, OnRoster, Outcome
from nrpdsl.batch.processes import run_in_processes
from nrpdsl.errors import InputError
from nrpdsl.solving.settings import usable_cores


@dataclass(frozen=True)
class Placement:
    scheduler: str | None
    # Jobs at a time. None leaves that to the scheduler.
    at_once: int | None
    # Threads a job.
    workers: int

    @classmethod
    def checked(
        cls, scheduler: str | None, jobs: int | None, workers: int | None, usual_jobs: int
    ) -> "Placement":
        """Shares out the cores. `usual_jobs` holds if the user has given neither number."""
        if jobs is not None and jobs < 1:
            raise InputError(f"--jobs {jobs}: must be at least 1")
        if scheduler is not None:
            return cls(scheduler, jobs, 1 if workers is None else workers)
        cores = usable_cores()
        if workers is None:
            workers = max(1, cores // (jobs or usual_jobs))
        room = max(1, cores // max(1, workers))
        if jobs is not None and jobs > room:
            raise InputError(
                f"--jobs {jobs} with --workers {workers} needs {jobs * workers} cores, "
                f"and there are {cores}"
            )
        return cls(None, jobs or room, workers)

    def outcomes(
        self,
        jobs: Sequence[Job],
        interrupt: threading.Event,
        on_roster: OnRoster | None = None,
    ) -> Generator[tuple[Job, Outcome], None, None]:
        """Each job once, as it ends. After an interrupt, only those that were under way."""
        if self.scheduler is None or not jobs:
            return run_in_processes(jobs, self.at_once or 1, interrupt, on_roster)
        try:
            from nrpdsl.batch.cluster import run_on_cluster
        except ImportError:
            raise InputError("--scheduler needs Dask: install nrpdsl[cluster]") from None
        return run_on_cluster(jobs, self.scheduler, self.at_once or len(jobs), interrupt, on_roster)
