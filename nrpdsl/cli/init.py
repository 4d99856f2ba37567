"""`nrpdsl init`."""

import os
import shlex
from typing import Annotated

import typer

from nrpdsl.cli.outcome import Exit, tell
from nrpdsl.errors import Diagnostic, InputError
from nrpdsl.files import write_atomically

_NAME = "ward.nrp"


def init(path: Annotated[str, typer.Argument(metavar="FILE")] = _NAME) -> Exit:
    """Write a commented starter ward."""
    from importlib.resources import files

    if os.path.isdir(path):
        path = os.path.join(path, _NAME)
    if os.path.lexists(path):
        raise InputError(Diagnostic("already exists; choose another name", path))
    write_atomically(path, files("nrpdsl.cli").joinpath("starter.nrp").read_bytes())
    tell(f"wrote {path}; edit it, then run: nrpdsl solve {shlex.quote(path)}")
    return Exit.DONE
