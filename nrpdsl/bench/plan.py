"""From what the user asked for to the settings of each run."""

import re
from collections.abc import Iterable, Mapping

from nrpdsl.errors import InputError
from nrpdsl.solving.registry import canonical_name, find_backend, validated
from nrpdsl.solving.settings import Settings

_MOST_SEEDS = 10_000


def settings(
    backends: Iterable[str],
    seeds: str,
    time_limit: float | None,
    workers: int | None,
    iterations: int | None,
    parameters: Mapping[str, object],
) -> list[Settings]:
    """One for each backend and seed. A parameter goes to the backends that have it."""
    names = [canonical_name(name.strip()) for text in backends for name in text.split(",")]
    fields = {name: find_backend(name).parameters.model_fields for name in names}
    unknown = set(parameters).difference(*fields.values())
    by_backend = [
        Settings.checked(
            name,
            time_limit,
            workers,
            iterations,
            parameters={k: v for k, v in sorted(parameters.items()) if k in own or k in unknown},
        )
        for name, own in fields.items()
    ]
    return [
        validated(Settings, dict(each, seed=seed), "setting")
        for each in by_backend
        for seed in _seeds(seeds)
    ]


def _seeds(text: str) -> list[int]:
    seeds: list[int] = []
    for part in text.split(","):
        match = re.fullmatch(r"(\d{1,10})(?:(?:-|\.\.)(\d{1,10}))?", part.strip())
        if match and match[1] == text:
            span = range(max(1, int(text)))
        else:
            span = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
        if not 0 < len(span) <= _MOST_SEEDS:
            raise InputError(
                f"--seeds {text}: expected a count such as 5, or a list such as 1,4,7-9"
            )
        seeds += span
    return list(dict.fromkeys(seeds))
