"""Pieces of a benchmark file that know their line, so that every complaint has a place."""

import re
from collections.abc import Container, Iterator, Mapping
from datetime import date
from typing import TypeVar

from nrpdsl.errors import Diagnostic, InputError
from nrpdsl.files import TextFile
from nrpdsl.model.base import Origin

T = TypeVar("T")

LARGEST_NUMBER = 999_999_999
DAY_MINUTES = 24 * 60
DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
WEEKDAYS = {name: weekday for weekday, name in enumerate(DAY_NAMES)}
SHORT_WEEKDAYS = {name[:3]: weekday for name, weekday in WEEKDAYS.items()}

_NUMBER = re.compile(r"\+?[0-9]{1,9}|-0")
_LINE = re.compile(r"\S.*")
_CLOCK = re.compile(r"([01]?[0-9]|2[0-3]):([0-5]?[0-9])(?::00?)?")


def fault(origin: Origin, message: str) -> InputError:
    return InputError(Diagnostic(message, origin.file, origin.line))


class Field:
    """A line, a part of one, or the text of an XML element or attribute."""

    __slots__ = ("origin", "text")

    def __init__(self, text: str, origin: Origin) -> None:
        self.text = text.strip()
        self.origin = origin

    @property
    def shown(self) -> str:
        return repr(self.text if len(self.text) <= 40 else self.text[:40] + "…")

    def fault(self, message: str) -> InputError:
        return fault(self.origin, message)

    def expected(self, what: str) -> InputError:
        return self.fault(f"expected {what}, found {self.shown if self.text else 'nothing'}")

    def part(self, text: str) -> "Field":
        return Field(text, self.origin)

    def split(self, separator: str | None = None) -> list["Field"]:
        return [Field(text, self.origin) for text in self.text.split(separator)]

    def items(self, separator: str) -> list["Field"]:
        """The parts of a list that may be empty or end in its separator."""
        return [item for item in self.split(separator) if item.text]

    def record(self, separator: str | None, *names: str, more: bool = False) -> list["Field"]:
        """One part for each name, and with `more` any that follow."""
        parts = self.split(separator)
        if len(parts) < len(names) or (len(parts) > len(names) and not more):
            raise self.expected(f"{len(names)} values ({', '.join(names)})")
        return parts

    def bracketed(self, separator: str, *names: str) -> list["Field"]:
        if not (self.text.startswith("(") and self.text.endswith(")")):
            raise self.expected(f"({separator.join(names)})")
        return self.part(self.text[1:-1]).record(separator, *names)

    def counting(self, items: list[T], what: str) -> list[T]:
        """The items whose number this field announces."""
        if self.number() != len(items):
            raise self.fault(f"{self.text} {what} are announced, but {len(items)} follow")
        return items

    def number(self, least: int = 0, most: int = LARGEST_NUMBER) -> int:
        if not _NUMBER.fullmatch(self.text) or not least <= int(self.text) <= most:
            raise self.expected(f"a whole number from {least} to {most}")
        return int(self.text)

    def date(self) -> date:
        try:
            return date.fromisoformat(self.text)
        except ValueError:
            raise self.expected("a date such as 2027-02-15") from None

    def clock(self) -> int:
        """Minutes from midnight."""
        match = _CLOCK.fullmatch(self.text)
        if not match:
            raise self.expected("a time of day in whole minutes, such as 07:30")
        return int(match[1]) * 60 + int(match[2])

    def choice(self, meanings: Mapping[str, T]) -> T:
        if self.text not in meanings:
            raise self.expected(" or ".join(meanings))
        return meanings[self.text]

    def known(self, names: Container[str], kind: str) -> str:
        if self.text not in names:
            raise self.fault(f"unknown {kind} {self.shown}")
        return self.text

    def new(self, names: Container[str], kind: str) -> str:
        if not self.text or not self.text.isprintable():
            raise self.expected(f"the name of a {kind}")
        if self.text in names:
            raise self.fault(f"{kind} {self.shown} is given twice")
        return self.text

    def label(self) -> str | None:
        """Free text, on one line."""
        return " ".join(self.text.split()) or None


def lines(file: TextFile, comment: str | None = None) -> Iterator[Field]:
    """The lines that are neither blank nor comments."""
    number, position = 1, 0
    # Lazily, as telling a file's format needs only its first line.
    for match in _LINE.finditer(file.text):
        number += file.text.count("\n", position, match.start())
        position = match.end()
        if not (comment and match[0].startswith(comment)):
            yield Field(match[0], Origin(file.name, number))
