"""Where things that can be made again are kept."""

import os
from pathlib import Path


def cache_folder() -> Path:
    """Raises OSError if it cannot be made, or RuntimeError if the user has no home."""
    folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "nrpdsl")
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder
