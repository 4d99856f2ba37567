"""Reads INRC-II's text files, whose sections come in a fixed order."""

from collections.abc import Iterator

from nrpdsl.files import TextFile
from nrpdsl.importers.fields import Field, fault, lines
from nrpdsl.model.base import Origin


def first_word(file: TextFile) -> str:
    first = next(lines(file), None)
    return first.text.partition("=")[0].strip() if first else ""


class Cursor:
    def __init__(self, file: TextFile) -> None:
        self._lines = lines(file)
        self._last = Origin(file.name, 1)

    def line(self, what: str) -> Field:
        line = next(self._lines, None)
        if not line:
            raise fault(self._last, f"the file ends where {what} should follow")
        self._last = line.origin
        return line

    def heading(self, word: str) -> Field:
        line = self.line(word)
        if line.text != word:
            raise line.expected(word)
        return line

    def setting(self, word: str, line: Field | None = None) -> Field:
        """The value of `WORD = value`, on the next line unless one is given."""
        line = line or self.line(word)
        key, equals, value = line.text.partition("=")
        if key.strip() != word or not equals:
            raise line.expected(f"{word} = …")
        return line.part(value)

    def section(self, word: str, heading: Field | None = None) -> Iterator[Field]:
        """The lines that `WORD = n` announces."""
        for _ in range(self.setting(word, heading).number()):
            yield self.line(f"another line of {word}")

    def end(self) -> None:
        if line := next(self._lines, None):
            raise line.expected("the end of the file")
