"""Finds an XML file's depth and a few of its sections, far sooner than a parser reads it."""

import re
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

_NOT_TAGS = re.compile(rb"<(?:!--.*?(?:-->|\Z)|!\[CDATA\[.*?(?:\]\]>|\Z)|\?.*?(?:\?>|\Z))", re.S)


class XmlOutline:
    def __init__(self, text: str) -> None:
        self._content = text.encode(errors="replace")
        self._tags = _NOT_TAGS.sub(lambda match: b" " * len(match[0]), self._content)
        letters = np.frombuffer(self._tags + b" ", np.uint8)
        brackets = np.flatnonzero(letters == ord("<"))
        following = letters[brackets + 1]
        self._starts = brackets[(following != ord("/")) & (following != ord("!"))]
        # A `/>` in text passes for an end, so no level comes out too deep.
        slashes = np.flatnonzero(letters == ord("/"))
        self._ends = slashes[
            (letters[slashes - 1] == ord("<")) | (letters[slashes + 1] == ord(">"))
        ]
        # By start tag. The root's is 1.
        self._levels: NDArray[np.intp] = np.arange(1, len(self._starts) + 1)
        self._levels -= np.searchsorted(self._ends, self._starts)

    def line_deeper_than(self, level: int) -> int | None:
        """Where an element is nested deeper, if one is found."""
        starts = self._starts[self._levels > level]
        return self._content.count(b"\n", 0, starts[0]) + 1 if len(starts) else None

    def with_only(self, sections: Iterable[str]) -> str | None:
        """The file with only these children of its root, on their lines; None if in doubt."""
        children = self._starts[self._levels == 2]
        if len(self._starts) != len(self._ends) or not len(children):
            return None
        bounds = np.append(children, self._ends[-1] - 1)
        position = int(bounds[0])
        pieces = [self._content[:position]]
        for match in re.finditer(rf"<(?:{'|'.join(sections)})[\s>]".encode(), self._tags):
            start, index = match.start(), np.searchsorted(children, match.start())
            if index < len(children) and children[index] == start:
                pieces.append(b"\n" * self._content.count(b"\n", position, start))
                position = int(bounds[index + 1])
                pieces.append(self._content[start:position])
        return b"".join([*pieces, self._content[bounds[-1] :]]).decode(errors="replace")
