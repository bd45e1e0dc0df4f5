"""Which of the files in a home folder hold data, and whose they are."""

import re
from collections.abc import Collection
from pathlib import Path

from tailrace.config import id_from_name
from tailrace.data import bundled
from tailrace.home import Home, files_in

_PACKED = (".gz", ".zip")
_COMPANION = re.compile(
    r"(read_?me.*|notes?|licen[cs]e)(\.\w+)?|.*\.(md|pdf|docx?|pptx?|png|jpe?g|gif|svg|url|lnk)",
    re.I,
)


def is_companion(path: Path) -> bool:
    """Say whether a file is named like the notes and pictures that people keep beside data."""
    return bool(_COMPANION.fullmatch(path.name))


def data_files(home: Home, kind: str) -> list[Path]:
    """List the input files of a kind in rising precedence, less their companions."""
    return [path for path in home.input_files(kind) if not is_companion(path)]


def owner_of(path: Path, home: Home, kind: str) -> str:
    """Return the id that an input file, or its topmost folder, is named for."""
    folder = (home.inputs if path.is_relative_to(home.inputs) else home.fetched) / kind
    top = folder / path.relative_to(folder).parts[0]
    packed = top == path and path.suffix.lower() in _PACKED
    return id_from_name(path.with_suffix("") if packed else top)


def flow_files(home: Home, plant_ids: Collection[str]) -> dict[str, list[Path]]:
    """List the flow files of each owner in rising precedence. They displace a bundled record."""
    data: dict[str, list[Path]] = {}
    # A plant's only file was meant as its record, even if it is a PDF, and so gets an answer.
    last_resort: dict[str, list[Path]] = {}
    for path in home.input_files("flows"):
        owner = owner_of(path, home, "flows")
        if not is_companion(path):
            data.setdefault(owner, []).append(path)
        elif owner in plant_ids and owner == id_from_name(path):
            last_resort[owner] = [path]
    return last_resort | {path.stem: [path] for path in files_in(bundled("flows"))} | data
