"""The one way in which files are read and written."""

from nrpdsl.files.reading import FilePath, TextFile, name_as_text, read_bytes, read_text
from nrpdsl.files.writing import check_writable, write_atomically

__all__ = [
    "FilePath",
    "TextFile",
    "check_writable",
    "name_as_text",
    "read_bytes",
    "read_text",
    "write_atomically",
]
