"""From a valid ward to the primitives that backends solve."""

from nrpdsl.compile.compiled import Compiled, Source
from nrpdsl.compile.passes import compile_ward

__all__ = ["Compiled", "Source", "compile_ward"]
