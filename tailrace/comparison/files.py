"""The files of saved plans: ``plans/<name>.json`` in the home folder."""

import json
from pathlib import Path

from tailrace.comparison.saved import FORMAT_VERSION, SavedPlan
from tailrace.config import check_id, parse
from tailrace.errors import InputError, TailraceError
from tailrace.home import Home


def saved_plans(home: Home) -> dict[str, Path]:
    """Return the file of each saved plan, by its name."""
    return {path.stem: path for path in sorted(home.plans.glob("*.json"))}


def new_plan_path(home: Home, name: str) -> Path:
    """Return where a plan of this name would go. A name that is unsafe or taken is refused."""
    try:
        path = home.plans / f"{check_id(name.lower())}.json"
    except ValueError:
        raise TailraceError(
            f"{name!r} cannot name a plan: use up to 64 letters, digits, _ and -, as in budget-2027"
        ) from None
    if path.exists():
        raise _taken(path)
    return path


def write_plan(home: Home, path: Path, plan: SavedPlan) -> None:
    """Write a plan to a path from `new_plan_path`. No file is ever replaced."""
    with home.writing():
        path.parent.mkdir(exist_ok=True)
    if not home.write_new(path, plan.model_dump_json() + "\n"):
        raise _taken(path)


def read_plan(path: Path) -> SavedPlan:
    """Open a plan that this release or an earlier one saved."""
    try:
        stored = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror})", file=path) from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"is not a saved plan, or is damaged: {error}", file=path) from None
    version = stored.get("format_version") if isinstance(stored, dict) else None
    if not isinstance(version, int):
        raise InputError("is not a saved plan: it has no format_version", file=path)
    if version > FORMAT_VERSION:
        raise InputError(
            f"has format version {version}, and this Tailrace reads up to version "
            f"{FORMAT_VERSION}. Upgrade Tailrace.",
            file=path,
        )
    return parse(SavedPlan, stored, path)


def _taken(path: Path) -> TailraceError:
    return TailraceError(
        f"a plan is already saved as {path.stem!r}: choose another name, or delete {path}"
    )
