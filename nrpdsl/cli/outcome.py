"""How a command ends: exit statuses, notices and errors."""

import functools
import json
import logging
import sys
from collections.abc import Callable
from enum import IntEnum
from typing import ParamSpec

import typer

from nrpdsl.errors import InputError, InternalError
from nrpdsl.reports.text import printable

P = ParamSpec("P")


class Exit(IntEnum):
    DONE = 0
    NO_GOOD_ROSTER = UNTIDY = UNFINISHED = 1
    BAD_INPUT = 2
    IMPOSSIBLE = 3
    OUR_FAULT = 70


def reporting(command: Callable[P, Exit]) -> Callable[P, None]:
    """Shows the command's notices and errors on standard error, and exits with its status."""

    @functools.wraps(command)
    def run(*args: P.args, **options: P.kwargs) -> None:
        logger, notices = logging.getLogger("nrpdsl"), _Notices()
        logger.addHandler(notices)
        try:
            status = command(*args, **options)
        except (InputError, InternalError) as error:
            is_input = isinstance(error, InputError)
            status = Exit.BAD_INPUT if is_input else Exit.OUR_FAULT
            tell(str(error) if is_input else f"internal error, not a fault in your files: {error}")
            if options.get("as_json"):
                print_json({"status": "error", "errors": _error_records(error)})
        finally:
            logger.removeHandler(notices)
        raise typer.Exit(status)

    return run


def tell(message: str) -> None:
    """Writes to standard error in one piece, since a batch's processes share it."""
    lines = "".join(f"{printable(line)}\n" for line in message.split("\n"))
    print(lines, end="", file=sys.stderr, flush=True)


def print_json(record: dict[str, object]) -> None:
    print(json.dumps(record))


def _error_records(error: Exception) -> list[dict[str, object]]:
    faults = (error if isinstance(error, InputError) else InputError(str(error))).diagnostics
    return [
        {"message": fault.message, "file": fault.file, "line": fault.line, "column": fault.column}
        for fault in faults
    ]


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(record.getMessage())
