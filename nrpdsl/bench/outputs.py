"""The files that a benchmark leaves beside its results."""

from collections.abc import Sequence
from pathlib import Path

from nrpdsl.bench.plot import svg
from nrpdsl.bench.summary import Group, markdown
from nrpdsl.errors import Diagnostic, InputError
from nrpdsl.files import check_writable, write_atomically

_WRITERS = {".md": markdown, ".svg": svg}


def check_outputs(paths: Sequence[str], inputs: Sequence[str]) -> None:
    for path in paths:
        if Path(path).suffix.lower() not in _WRITERS:
            cause = "must end with .md or .svg; the runs themselves go to --results"
            raise InputError(Diagnostic(cause, path))
        check_writable(path, inputs)


def save_outputs(groups: Sequence[Group], paths: Sequence[str]) -> None:
    for path in paths:
        write_atomically(path, _WRITERS[Path(path).suffix.lower()](groups).encode())
