"""Finds backends by their entry points, and checks their parameters."""

from collections.abc import Mapping
from importlib.metadata import entry_points
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from nrpdsl.errors import Diagnostic, InputError
from nrpdsl.solving.backend import Backend
from nrpdsl.spelling import did_you_mean

ALIASES = {"exact": "cpsat", "heuristic": "mcts-ils"}
_GROUP = "nrpdsl.backends"
M = TypeVar("M", bound=BaseModel)


def backend_names() -> list[str]:
    return sorted(entry_points(group=_GROUP).names)


def canonical_name(name: str) -> str:
    names = backend_names()
    for spelling in (name, ALIASES.get(name.lower(), name.lower())):
        if spelling in names:
            return spelling
    hint = did_you_mean(name, [*names, *ALIASES]) or f"; choose from {', '.join(names)}"
    raise InputError(f"unknown backend {name}{hint}")


def find_backend(name: str) -> Backend[Any]:
    try:
        backend: Backend[Any] = entry_points(group=_GROUP)[canonical_name(name)].load()
    except (ImportError, AttributeError) as error:
        raise InputError(f"backend {name} cannot be loaded: {error}") from error
    return backend


def validated(model: type[M], values: Mapping[str, object], noun: str) -> M:
    """The model filled in, or an error that names each value at fault as one `noun`."""
    try:
        return model.model_validate(dict(values))
    except ValidationError as error:
        faults = []
        for fault in error.errors():
            name = ".".join(map(str, fault["loc"]))
            if fault["type"] == "extra_forbidden":
                known = ", ".join(model.model_fields) or "none"
                hint = did_you_mean(name, model.model_fields) or f"; there are: {known}"
                faults.append(f"unknown {noun} {name}{hint}")
            else:
                cause = fault["msg"].removeprefix("Input ").removeprefix("Value error, ")
                faults.append(f"{noun} {name}={fault['input']}: {cause}" if name else cause)
        raise InputError(map(Diagnostic, faults)) from None
