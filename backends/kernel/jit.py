"""How kernels are compiled and cached.

Kernels allocate nothing: without reference counting, a named tuple of arrays is free to pass.
"""

import hashlib
import inspect
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numpy.typing import NDArray

Array = NDArray[Any]
F = TypeVar("F", bound=Callable[..., Any])

_COMPILED = re.compile(rb"^@(kernel|inline|subroutine)\b", re.MULTILINE)
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Compiles a function that Python calls. It is cached on disk and releases the GIL."""
    folder = _cache_folder(Path(inspect.getfile(function)).parent)
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = folder or usual
    try:
        return cast(F, numba.njit(cache=bool(folder), nogil=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = usual


def inline(function: F) -> F:
    """Compiles a function into the kernels that call it."""
    return cast(F, _internal(function, forceinline=True))


def subroutine(function: F) -> F:
    """Compiles a function that only kernels call, and that is too long to copy into each."""
    return cast(F, _internal(function, forceinline=False))


def _internal(function: Callable[..., Any], forceinline: bool) -> Any:
    """Takes every integer as an int64. Numba would compile it again for each width and literal."""
    dispatcher = numba.njit(forceinline=forceinline, no_cpython_wrapper=True, **_OPTIONS)(function)
    template = dispatcher.get_call_template

    def widened(arguments: Any, keywords: Any) -> Any:
        wide = (numba.int64 if isinstance(a, numba.types.Integer) else a for a in arguments)
        return template(tuple(wide), keywords)

    dispatcher.get_call_template = widened
    return dispatcher


@cache
def _cache_folder(package: Path) -> str | None:
    """Numba misses a change to a function in another file, so the folder is named after them all.

    Types and constants that kernels use must therefore stand in files that hold one.
    """
    digest = hashlib.sha256(Path(__file__).read_bytes() + str(numba.config.BOUNDSCHECK).encode())
    for path in sorted({*package.glob("*.py"), *Path(__file__).parent.glob("*.py")}):
        source = path.read_bytes()
        if _COMPILED.search(source):
            digest.update(source)
    try:
        caches = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
        folder = Path(numba.config.CACHE_DIR or caches, "nrpdsl", digest.hexdigest()[:16])
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return None
    return str(folder) if os.access(folder, os.W_OK) else None


@contextmanager
def announcing_compilation(notify: Callable[[str], None]) -> Iterator[None]:
    """Tells the user, once, if a kernel called inside is not in the cache."""
    is_kept = _cache_folder(Path(__file__).parent) is not None
    when = "once" if is_kept else "on every run, as no cache can be written,"
    notices = [f"compiling the solver; this happens {when} and takes up to a minute"]

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            if notices:
                notify(notices.pop())

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
