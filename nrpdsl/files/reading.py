"""Reads a user's file, within the size limits."""

import difflib
import os
from pathlib import Path
from typing import NamedTuple

from nrpdsl import limits
from nrpdsl.errors import Diagnostic, InputError
from nrpdsl.files.decoding import decode

FilePath = str | os.PathLike[str]
_MARKS_AND_SPACE = b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n"


class TextFile(NamedTuple):
    """A file's name as the user gave it, and its text, in which every line ends with a line feed."""

    name: str
    text: str


def read_text(path: FilePath) -> TextFile:
    name = os.fspath(path)
    text = decode(read_bytes(name), name)
    return TextFile(name, text.replace("\r\n", "\n").replace("\r", "\n"))


def read_bytes(path: FilePath) -> bytes:
    name = os.fspath(path)
    try:
        with open(name, "rb") as file:
            is_xml = file.peek().lstrip(_MARKS_AND_SPACE).startswith(b"<")
            limit = limits.XML_BYTES if is_xml else limits.TEXT_BYTES
            if os.fstat(file.fileno()).st_size <= limit:
                # A pipe has no size, so the read itself is bounded too.
                content = file.read(limit + 1)
                if len(content) <= limit:
                    return content
            kind = "an XML" if is_xml else "a text"
            cause = f"is larger than {limit // 10**6} MB, the limit for {kind} file"
    except FileNotFoundError:
        cause = "no such file" + _similar_file(Path(name))
    except OSError as error:
        is_folder = os.path.isdir(name)
        cause = "is a folder, not a file" if is_folder else f"cannot be read: {error.strerror}"
    except ValueError:
        cause = "is not a valid file name"
    raise InputError(Diagnostic(cause, name))


def _similar_file(path: Path) -> str:
    try:
        close = difflib.get_close_matches(path.name, os.listdir(path.parent), n=1, cutoff=0.8)
    except OSError:
        return ""
    return f"; did you mean {path.parent / close[0]}?" if close else ""
