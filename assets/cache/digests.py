"""Telling whether a value or a file is what it was."""

import hashlib
import json
import os
from pathlib import Path


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def stamp(path: Path | str) -> object:
    """Differs after any write, even one that a second write has undone."""
    try:
        status = os.stat(path)  # noqa: PTH116  (Making a Path costs more than the call.)
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
