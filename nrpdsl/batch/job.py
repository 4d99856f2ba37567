"""One run among many."""

import hashlib
import time
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from nrpdsl.batch.warming import warm_up
from nrpdsl.errors import InputError, InternalError
from nrpdsl.files import name_as_text
from nrpdsl.language import dumps
from nrpdsl.model.base import Frozen
from nrpdsl.model.ward import Ward
from nrpdsl.solving.attempt import lingering
from nrpdsl.solving.result import Result
from nrpdsl.solving.run import POLL_SECONDS, Watcher, run
from nrpdsl.solving.settings import Settings

Outcome = Result | InputError | InternalError
# Is given the best roster of a long run now and then.
OnRoster = Callable[["Job", Result], object]


class Key(Frozen):
    """Two runs with one key are the same run."""

    instance: str
    # Of the ward's rules, so that an edited ward is run again.
    digest: str
    settings: Settings


@dataclass(frozen=True, eq=False)
class Job:
    """Holds all that the run needs and can be pickled, so it may run on any machine."""

    key: Key
    ward: Ward

    def __str__(self) -> str:
        return f"{self.key.instance} {self.key.settings.backend} seed {self.key.settings.seed}"

    def run(self, watcher: Watcher) -> Outcome:
        try:
            warm_up(self.key.settings.backend)
            # A backend that is still winding down would take cores from this one.
            while lingering() and not watcher.interrupt.is_set():
                time.sleep(POLL_SECONDS)
            return run(self.ward, self.key.settings, None, watcher)
        except (InputError, InternalError) as error:
            return error
        except Exception as error:
            return InternalError(repr(error))


def parting_seconds(jobs: Iterable[Job]) -> float:
    """How long interrupted jobs have to hand in their best rosters, which they score first."""
    cells = (len(job.ward.nurses) * job.ward.period.days for job in jobs)
    return 2 + max(cells, default=0) / 10_000


def jobs_for(instance: str, ward: Ward, runs: list[Settings]) -> list[Job]:
    digest = hashlib.sha256(dumps(ward).encode()).hexdigest()[:16]
    return [Job(Key(instance=instance, digest=digest, settings=each), ward) for each in runs]


def instances(files: list[str]) -> dict[str, str]:
    """Each file by its name without folder or extension, unless two would share that."""
    stems = Counter(Path(file).stem for file in set(files))
    names = (Path(file).stem if stems[Path(file).stem] == 1 else file for file in files)
    return dict(zip(map(name_as_text, names), files, strict=True))
