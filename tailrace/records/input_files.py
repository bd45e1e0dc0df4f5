"""Which of the files in a home folder hold data, and whose they are."""

import re
from collections.abc import Mapping
from pathlib import Path

from tailrace.config import id_from_name
from tailrace.data import bundled
from tailrace.home import Home, files_in
from tailrace.plants.plant import Plant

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


def flow_files(home: Home, plants: Mapping[str, Plant]) -> dict[str, list[Path]]:
    """List the flow files of each owner in rising precedence. They displace a bundled record.

    A file named for an EIA code is that of each plant that has the code.
    """
    by_code: dict[str, list[str]] = {}
    for plant in plants.values():
        for code in plant.eia_codes:
            by_code.setdefault(str(code), []).append(plant.id)
    data: dict[str, list[Path]] = {}
    # A plant's only file was meant as its record, even if it is a PDF, and so gets an answer.
    last_resort: dict[str, list[Path]] = {}
    for path in home.input_files("flows"):
        name = owner_of(path, home, "flows")
        for owner in [name] if name in plants else by_code.get(name.lstrip("0"), [name]):
            if not is_companion(path):
                data.setdefault(owner, []).append(path)
            elif owner in plants and name == id_from_name(path):
                last_resort[owner] = [path]
    bundled_files = {p.stem: [p] for p in files_in(bundled("flows")) if p.stem in plants}
    return last_resort | bundled_files | data
