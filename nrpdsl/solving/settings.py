"""What a user asks of one run."""

import math
import os
from pathlib import Path

from pydantic import Field

from nrpdsl.model.base import Frozen
from nrpdsl.solving.backend import Parameters
from nrpdsl.solving.registry import canonical_name, find_backend, validated

DEFAULT_SECONDS = 60.0


class Settings(Frozen):
    """Plain values, so that a run can be recorded or sent to another process."""

    backend: str
    # None means no limit.
    time_limit: float | None = Field(ge=0)
    seed: int = Field(0, ge=0, lt=2**31)
    workers: int = Field(ge=1, le=1024)
    iterations: int | None = Field(None, ge=0, lt=2**63)
    parameters: dict[str, object] = Field(default_factory=dict)

    @classmethod
    def checked(
        cls,
        backend: str,
        time_limit: float | None,
        workers: int | None,
        iterations: int | None,
        **others: object,
    ) -> "Settings":
        """Fills in the defaults, and raises InputError for whatever is wrong."""
        if time_limit is None and iterations is None:
            time_limit = DEFAULT_SECONDS
        values = {
            "backend": canonical_name(backend),
            "time_limit": None if time_limit == math.inf else time_limit,
            "workers": usable_cores() if workers is None else workers,
            "iterations": iterations,
        }
        settings = validated(cls, values | others, "setting")
        settings.backend_parameters()
        return settings

    @property
    def seconds(self) -> float:
        return math.inf if self.time_limit is None else self.time_limit

    def lasting(self, seconds: float) -> "Settings":
        """For one stage of a run. A run by iterations stays free of the clock."""
        if self.time_limit is None and self.iterations is not None:
            return self
        return self.model_copy(update={"time_limit": None if seconds == math.inf else seconds})

    def backend_parameters(self) -> Parameters:
        model: type[Parameters] = find_backend(self.backend).parameters
        return validated(model, self.parameters, f"{self.backend} parameter")


def usable_cores() -> int:
    """The cores that this process may run on, within a container's quota."""
    has_affinity = hasattr(os, "sched_getaffinity")
    cores = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    try:
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
    except (OSError, ValueError):
        return cores
    return min(cores, math.ceil(quota / period))
