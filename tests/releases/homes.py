"""The home folders that releases left."""

import tarfile
from pathlib import Path

from tailrace.home import Home


def stored(version, folder):
    """Return the home folder as the release of that format left it."""
    return unpacked(f"home-format-{version}", folder)


def unpacked(name, folder):
    with tarfile.open(Path(__file__).with_name(f"{name}.tar.xz")) as tar:
        tar.extraction_filter = getattr(tarfile, "data_filter", None)  # New in Python 3.11.4.
        tar.extractall(folder)
    return Home(folder)
