"""What goes wrong, and where."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Diagnostic:
    """One fault in a user's file. Line and column count from 1; 0 means unknown."""

    message: str
    file: str = ""
    line: int = 0
    column: int = 0
    source: str = ""
    width: int = 1

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part)
        lines = [f"{place}: {self.message}" if place else self.message]
        if self.source:
            lines.append(f"    {self.source}")
            if self.column:
                lines.append(f"    {' ' * (self.column - 1)}{'^' * self.width}")
        return "\n".join(lines)


class InputError(ValueError):
    """Bad input or usage, with every fault that was found."""

    def __init__(self, faults: str | Diagnostic | Iterable[Diagnostic]) -> None:
        if isinstance(faults, str):
            faults = Diagnostic(faults)
        self.diagnostics = (faults,) if isinstance(faults, Diagnostic) else tuple(faults)
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


class InternalError(RuntimeError):
    """A fault of ours, such as a backend and the scorer disagreeing."""
