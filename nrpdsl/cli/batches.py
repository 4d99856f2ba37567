"""What the commands that run many jobs share."""

from collections.abc import Iterator, Sequence
from contextlib import closing

from nrpdsl.batch.job import Job, OnRoster
from nrpdsl.batch.placement import Placement
from nrpdsl.cli.outcome import Exit, tell
from nrpdsl.cli.watching import interruptible
from nrpdsl.errors import InputError, InternalError
from nrpdsl.solving.result import Result

_LEAST_TO_MOST_GRAVE = (Exit.DONE, Exit.UNFINISHED, Exit.IMPOSSIBLE, Exit.BAD_INPUT, Exit.OUR_FAULT)


class Batch:
    """Tells of each fault as it comes, goes on, and keeps the gravest for the exit status."""

    def __init__(self, placement: Placement) -> None:
        self._placement = placement
        self.status = Exit.DONE
        self.failed: list[Job] = []

    def note(self, status: Exit) -> None:
        self.status = max(self.status, status, key=_LEAST_TO_MOST_GRAVE.index)

    def fail(self, error: InputError | InternalError, job: Job | None = None) -> None:
        is_input = isinstance(error, InputError)
        tell(f"{f'{job}: ' if job else ''}{'' if is_input else 'internal error: '}{error}")
        self.failed += [job] if job else []
        self.note(Exit.BAD_INPUT if is_input else Exit.OUR_FAULT)

    def results(
        self, jobs: Sequence[Job], on_roster: OnRoster | None = None
    ) -> Iterator[tuple[Job, Result]]:
        with (
            interruptible() as interrupt,
            closing(self._placement.outcomes(jobs, interrupt, on_roster)) as outcomes,
        ):
            for job, outcome in outcomes:
                if isinstance(outcome, Result):
                    yield job, outcome
                else:
                    self.fail(outcome, job)
        if interrupt.is_set():
            tell("interrupted; the same command resumes")
            self.note(Exit.UNFINISHED)
