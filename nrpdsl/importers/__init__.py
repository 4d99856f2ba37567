"""Turns public benchmark files, recognised by their content, into wards."""

from collections.abc import Sequence

from nrpdsl.files import TextFile
from nrpdsl.importers import curtois
from nrpdsl.model.ward import Ward


def import_ward(files: Sequence[TextFile]) -> Ward | None:
    """The ward that the files describe, or None if they are not a benchmark's."""
    if not curtois.recognises(files[0]):
        return None
    return curtois.read(files[0])
