"""Writes a file so that a full disk or a kill leaves the previous one whole."""

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from nrpdsl.errors import Diagnostic, InputError
from nrpdsl.files.reading import FilePath


def write_atomically(path: FilePath, content: bytes) -> None:
    with _draft_for(path) as (draft, target):
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)


def check_writable(path: FilePath, inputs: Iterable[FilePath] = ()) -> None:
    """Refuses, before any long work, a path that cannot be written or is one of the inputs."""
    with _draft_for(path) as (_, target):
        if any(_same_file(target, Path(each)) for each in inputs):
            raise _refusal(path, "it is an input; choose another name for the output")


def _same_file(target: Path, other: Path) -> bool:
    if os.path.exists(target) and os.path.exists(other):
        return target.samefile(other)
    return str(target) == os.path.realpath(other)


@contextmanager
def _draft_for(path: FilePath) -> Iterator[tuple[Path, Path]]:
    """An empty file beside the target, which is what a link at `path` points to."""
    try:
        target = Path(os.path.realpath(path))
        if target.exists() and not target.is_file():
            raise _refusal(path, "it is a folder" if target.is_dir() else "it is not a plain file")
        if not target.parent.is_dir():
            raise _refusal(path, f"there is no folder {Path(path).parent}")
        if target.exists() and not os.access(target, os.W_OK):
            raise _refusal(path, "it is read-only")
        draft = target.with_name(f".nrpdsl-{secrets.token_hex(6)}.tmp")
        draft.touch(exist_ok=False)
        try:
            yield draft, target
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _refusal(path, error.strerror or str(error)) from None


def _refusal(path: FilePath, cause: str) -> InputError:
    return InputError(Diagnostic(f"cannot be written: {cause}", os.fspath(path)))
