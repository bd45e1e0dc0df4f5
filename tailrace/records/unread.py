"""What lies under ``inputs/`` that a run did not read."""

from collections.abc import Iterator, Set
from pathlib import Path

from tailrace.home import INPUT_KINDS, Home, entries_in
from tailrace.records.input_files import is_companion


def unread_inputs(home: Home, read: Set[str]) -> dict[str, str]:
    """Return a message for each file or linked folder that is not among the names `read`."""
    return {
        name: f"{name} was not read: {_reason(home, path)}."
        for path in _candidates(home, home.inputs, read)
        if (name := home.name_of(path)) not in read
    }


def _candidates(home: Home, folder: Path, read: Set[str]) -> Iterator[Path]:
    for path in entries_in(folder):
        # `tailrace add` and `tailrace plants` read the inventory, and say what they pass over.
        if path.relative_to(home.inputs).parts[0] == "inventory":
            continue
        inside = f"{home.name_of(path)}/"
        if path.is_dir() and (
            (path.parent == home.inputs and path.name in INPUT_KINDS)
            or any(name.startswith(inside) for name in read)
        ):
            yield from _candidates(home, path, read)
        else:
            yield path


def _reason(home: Home, path: Path) -> str:
    top, *below = path.relative_to(home.inputs).parts
    if not path.exists():
        return "it is a link to something that is not there"
    if path.is_dir():
        return "it is a link to a folder, which is not followed; copy the folder, or link each file"
    if not below or top not in INPUT_KINDS:
        return f"move it into one of the folders {', '.join(sorted(INPUT_KINDS))}"
    if is_companion(path):
        return "it is taken for a note or a picture; save any data in it as CSV or Excel"
    if top in ("plants", "projects"):
        return "only .toml files are read in that folder"
    if top == "studies":
        return "no study that could be run names it"
    return "no plant that could be loaded has that id or EIA code"
